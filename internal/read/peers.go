package read

import (
	"cmp"
	"context"
	"runtime"
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/boolean"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/jsonscan"
	"github.com/bcaret/bcaret/internal/read/moped"
	"github.com/bcaret/bcaret/internal/read/pdaaal"
	"github.com/bcaret/bcaret/internal/read/rsm"
)

// This file is the way into the front ends for other tools' files.

func (r *Result) readPeer(ctx context.Context, kind textKind, text *input.Text, request Request) (err error) {
	var peer *format.Result
	jobs := cmp.Or(request.Jobs, runtime.GOMAXPROCS(0))
	switch kind {
	case mopedText:
		peer, err = moped.Read(ctx, text, jobs, request.Defines)
	case booleanText:
		peer, err = boolean.Read(ctx, text, boolean.Options{MopedSteps: slices.ContainsFunc(request.Moped, moped.CountsSteps)})
	default:
		peer, err = readJSON(ctx, text, jobs, request)
	}
	if err != nil {
		return err
	}
	r.Format, r.Model, r.dialect = peer.Format, peer.Model, peer.Dialect
	r.Warnings, r.peer = append(text.Warnings(), peer.Warnings...), *peer
	if peer.NoStart != nil && len(request.From) == 0 && !request.hasChecks() {
		r.Warnings = append(r.Warnings, source.Warning{File: peer.NoStart.File, Message: peer.NoStart.Message})
	}
	return nil
}

// readJSON reads a model of RSMCheck or a file of PDAAAL, whichever its keys show.
func readJSON(ctx context.Context, text *input.Text, jobs int, request Request) (*format.Result, error) {
	key, err := jsonscan.FirstKey(ctx, text, slices.Concat(pdaaal.Keys, rsm.Keys)...)
	switch {
	case err != nil:
		return nil, err
	case !slices.Contains(pdaaal.Keys, key):
		return rsm.Read(ctx, text)
	}
	options := pdaaal.Options{Jobs: jobs, Lightest: request.Lightest}
	for _, part := range []struct {
		file File
		text **input.Text
	}{{request.Initial, &options.Initial}, {request.Final, &options.Final}} {
		if part.file.Name == "" {
			continue
		}
		stream, err := part.file.open(ctx, request.Stdin)
		if err != nil {
			return nil, err
		}
		defer stream.Close()
		if *part.text, err = stream.Text(); err != nil {
			return nil, err
		}
	}
	return pdaaal.Read(ctx, text, options)
}

// addPeerChecks adds the queries as Moped takes them or, if there is no check at all, the file's own question.
func (r *Result) addPeerChecks(ctx context.Context, request Request) error {
	for i, text := range request.Moped {
		file, err := argument("query", i, len(request.Moped), text)
		if err != nil {
			return err
		}
		check, err := r.peer.Query(ctx, file)
		if err != nil {
			return err
		}
		r.Checks = append(r.Checks, check)
	}
	if len(r.Checks) == 0 && r.peer.Question != nil {
		r.Checks = []logic.Check{*r.peer.Question}
	}
	if len(r.Checks) > 0 && len(request.From) == 0 {
		return r.refuseWithoutStart()
	}
	return nil
}

// refuseWithoutStart keeps a formula from holding only because the initial configurations were not given.
func (r *Result) refuseWithoutStart() error {
	if r.peer.NoStart != nil {
		return r.peer.NoStart
	}
	return nil
}
