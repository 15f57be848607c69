// Package moped reads the pushdown systems of Moped and PuMoC.
package moped

import (
	"bytes"
	"context"
	"io"
	"sync"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/input"
)

// A chunk is a run of whole statements, parsed into a small model of its own.
// Its tables stay in the processor's cache, and only its distinct names have to
// be looked up in those of the whole model.
type chunk struct {
	parser
	err    error
	parsed sync.WaitGroup
}

type reader struct {
	text  *input.Text
	guard *limit.Guard
	model *pds.Model
	atoms atomLines

	rest          []byte // read, but in no chunk yet
	lines, merged int    // lines and bytes of the chunks merged so far
}

// Read reads the pushdown systems of Moped and PuMoC. It parses up to
// jobs chunks at once and merges them in order, so the model is always the same.
func Read(ctx context.Context, text *input.Text, jobs int) (result *format.Result, err error) {
	defer limit.Catch(&err)
	r := &reader{text: text, guard: limit.NewGuard(ctx), model: &pds.Model{File: text.Name, Undeclared: pds.UndeclaredIsFalse}}
	var running []*chunk
	for first := true; err == nil; first = false {
		c := &chunk{}
		if len(running) >= max(jobs, 1) {
			c, running = running[0], running[1:]
			if err := r.merge(c); err != nil {
				return nil, err
			}
		}
		if err = r.fill(c); err == nil || err == io.EOF {
			c.parsed.Go(func() { c.err = c.parse(ctx, text.Name, first) })
			running = append(running, c)
		}
	}
	for _, c := range running {
		if err := r.merge(c); err != nil {
			return nil, err
		}
	}
	if err != io.EOF {
		return nil, err
	}
	warnings := r.atoms.declare(r.model, r.guard)
	return &format.Result{Format: format.Moped, Model: r.model, Warnings: warnings}, nil
}

// fill gives c the text up to some line that starts a statement. That line is
// in both chunks, so that a statement broken off before it fails as it would without chunks.
func (r *reader) fill(c *chunk) (err error) {
	c.text = append(c.text[:0], r.rest...)
	for {
		searched := len(c.text)
		r.guard.Reserve(cap(c.text))
		if c.text, err = r.text.Append(c.text); err != nil {
			c.end = len(c.text)
			return err
		}
		lineEnd := searched + bytes.LastIndexByte(c.text[searched:], '\n')
		for lineEnd > searched {
			before := bytes.LastIndexByte(c.text[searched:lineEnd], '\n')
			if before < 0 {
				break
			}
			start := searched + before + 1
			if indent, ok := startsStatement(c.text[start:lineEnd]); ok {
				r.rest = append(r.rest[:0], c.text[start:]...)
				c.text, c.end = c.text[:lineEnd+1], start+indent
				return nil
			}
			lineEnd = start - 1
		}
	}
}

func (r *reader) merge(c *chunk) error {
	c.parsed.Wait()
	if c.err != nil {
		return shiftLines(c.err, r.lines)
	}
	r.merged += c.end
	format.MakeRoom(r.model, len(c.model.Rules), float64(r.text.Size())/float64(r.merged), r.guard)
	r.guard.Spend(c.end)
	r.model.Append(&c.model, int32(r.lines))
	r.model.Init = append(r.model.Init, c.model.Init...) // of the first chunk, whose ids stay
	r.atoms.append(&c.atoms, int32(r.lines))
	r.lines += int(c.line) - 1
	return nil
}
