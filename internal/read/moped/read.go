// Package moped reads the pushdown systems of Moped and PuMoC.
package moped

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/relation"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/native"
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
	*declarations
	mentioned map[string]bool

	rest          []byte // read, but in no chunk yet
	lines, merged int    // lines and bytes of the chunks merged so far
}

// Read reads a model. The defines replace the file's constants, or add to them.
func Read(ctx context.Context, text *input.Text, jobs int, defines map[string]string) (result *format.Result, err error) {
	defer limit.Catch(&err)
	given := map[string]int64{}
	for _, name := range slices.Sorted(maps.Keys(defines)) {
		if given[name], err = strconv.ParseInt(strings.TrimSpace(defines[name]), 10, 32); err != nil {
			return nil, &source.Error{File: text.Name, Message: fmt.Sprintf("-D %s=%s: a constant of Moped is a whole number of 32 bits", name, defines[name])}
		}
	}
	r := &reader{
		text: text, guard: limit.NewGuard(ctx), model: &pds.Model{File: text.Name, Undeclared: pds.UndeclaredIsFalse},
		declarations: newDeclarations(given), mentioned: map[string]bool{},
	}
	if startsWithDeclaration(text) {
		err = r.readWhole(ctx)
	} else {
		err = r.readChunks(ctx, jobs)
	}
	if err != nil {
		return nil, err
	}
	result = &format.Result{Format: format.Moped, Model: r.model, Warnings: r.atoms.declare(r.model, r.guard)}
	for _, name := range slices.Sorted(maps.Keys(defines)) {
		if !r.mentioned[name] {
			return nil, &source.Error{File: text.Name, Message: fmt.Sprintf("-D %s: the model has no constant of this name", name)}
		}
	}
	if !r.None() {
		r.declareProcedures()
		result.Dialect = &native.Dialect{Scope: newFormulaScope(r.declarations)}
	}
	result.Query = (&system{r.model, r.declarations, &r.atoms}).query
	return result, nil
}

// declareProcedures lets the name of a block hold at its symbols, unless it means something else.
func (r *reader) declareProcedures() {
	m := r.model
	for _, name := range slices.Sorted(maps.Keys(r.procedures)) {
		if m.States.Has(name) || m.Symbols.Has(name) || m.PropsNamed(name) != nil {
			continue
		}
		prop := m.Declare(name)
		for _, symbolName := range r.procedures[name] {
			if symbol, ok := m.Symbols.Lookup(symbolName); ok {
				prop.Symbols = append(prop.Symbols, symbol)
			}
		}
	}
}

// startsWithDeclaration reports whether something other than comments comes before the initial configuration.
func startsWithDeclaration(text *input.Text) bool {
	for size := 4096; ; size *= 2 {
		p := &parser{text: []byte(text.Peek(size))}
		if p.skip(); p.pos+utf8.UTFMax < len(p.text) || len(p.text) < size {
			return p.peek() != '('
		}
	}
}

// readWhole reads a text that starts with declarations, which all its rules depend on.
func (r *reader) readWhole(ctx context.Context) error {
	file, err := r.text.File()
	if err != nil {
		return err
	}
	r.guard.Reserve(2 * len(file.Text))
	p := &parser{text: []byte(file.Text), end: len(file.Text), declarations: r.declarations}
	if err := p.parse(ctx, file.Name, true); err != nil {
		return err
	}
	p.model.File, p.model.Undeclared = r.model.File, r.model.Undeclared
	r.model, r.atoms, r.mentioned = &p.model, p.atoms, p.mentioned
	if !r.None() {
		r.model = (&relation.System{File: file, Variables: r.Variables, BlockOf: r.blockOf, Outline: &p.model, Guards: p.guards, Start: p.start}).Model()
	}
	return nil
}

// readChunks parses up to jobs chunks at once and merges them in order, so the model is always the same.
func (r *reader) readChunks(ctx context.Context, jobs int) (err error) {
	var running []*chunk
	for first := true; err == nil; first = false {
		c := &chunk{parser: parser{declarations: r.declarations}}
		if len(running) >= max(jobs, 1) {
			c, running = running[0], running[1:]
			if err := r.merge(c); err != nil {
				return err
			}
		}
		if err = r.fill(c); err == nil || err == io.EOF {
			c.parsed.Go(func() { c.err = c.parse(ctx, r.text.Name, first) })
			running = append(running, c)
		}
	}
	for _, c := range running {
		if err := r.merge(c); err != nil {
			return err
		}
	}
	if err != io.EOF {
		return err
	}
	return nil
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
	maps.Copy(r.mentioned, c.mentioned)
	r.lines += int(c.line) - 1
	return nil
}
