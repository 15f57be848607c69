package read

import (
	"context"
	"fmt"

	"github.com/bcaret/bcaret/internal/model/alternating"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/abpds"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/pe"
	"github.com/bcaret/bcaret/internal/read/program"
)

func (r *Result) readModel(ctx context.Context, request Request) error {
	stream, err := request.Model.open(ctx, request.Stdin)
	if err != nil {
		return err
	}
	defer stream.Close()
	if pe.IsProgram(stream.Prefix()) {
		return r.readWindows(ctx, stream)
	}
	text, err := stream.Text()
	if err != nil {
		return err
	}
	switch opening := openingOf(text); opening.kind {
	case jsonText, mopedText, booleanText:
		return r.readPeer(ctx, opening.kind, text, request)
	case foreignText:
		return opening.refusal
	}
	return r.readNative(ctx, text, request)
}

func (r *Result) readWindows(ctx context.Context, stream *input.Stream) error {
	data, err := stream.Bytes()
	if err != nil {
		return err
	}
	executable, err := pe.Load(ctx, stream.Name, data)
	if err != nil {
		return fmt.Errorf("%s: %w", stream.Name, err)
	}
	r.setProgram(executable)
	if executable.Partial != "" {
		r.Warnings = append(r.Warnings, source.Warning{File: stream.Name, Message: "the model lacks some of the program's code: " + executable.Partial})
	}
	return nil
}

func (r *Result) readNative(ctx context.Context, text *input.Text, request Request) error {
	file, err := text.File()
	if err != nil {
		return err
	}
	r.Warnings = text.Warnings()
	if program.Recognise(file) {
		return r.readProg(ctx, file, request)
	}
	if !request.hasChecks() && namedAlternating(file.Name) {
		if _, err := abpds.Parse(ctx, file); err == nil {
			return r.readSystem(ctx, file, request)
		}
	}
	doc, err := native.Parse(file)
	switch {
	case err == nil:
		r.Format, r.documents = Native, []*native.Document{doc}
		r.Model, err = doc.Model()
	case abpds.Recognise(file):
		err = r.readSystem(ctx, file, request)
	case isFormulaList(file):
		err = &source.Error{File: file.Name, Message: "this is a list of formulas, not a model; name the model first, then the files of checks"}
	}
	return err
}

func (r *Result) readProg(ctx context.Context, file *source.File, request Request) error {
	read, err := program.Read(ctx, file, request.Defines)
	if err != nil {
		return err
	}
	r.Format, r.Model, r.dialect, r.documents = Prog, read.Model, read.Dialect, []*native.Document{read.Document}
	r.Warnings = append(r.Warnings, read.Warnings...)
	return nil
}

func (r *Result) readSystem(ctx context.Context, file *source.File, request Request) error {
	if request.hasChecks() {
		return &source.Error{File: file.Name, Message: "this is an alternating Büchi pushdown system, " +
			"which takes no formulas: the question is whether it accepts its initial configurations"}
	}
	system, err := abpds.Parse(ctx, file)
	if err != nil {
		return err
	}
	if doubt := system.Warning; doubt != nil {
		r.Warnings = append(r.Warnings, source.Warning{Message: doubt.Error()})
	}
	if r.Format, r.System = ABPDS, system; len(request.From) > 0 {
		system.Init, err = parseConfigs(request.From, func(file *source.File) (alternating.Config, error) { return abpds.ParseConfig(file, system) })
	}
	return err
}
