package moped

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/relation"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
)

// This file says what the names in a query mean to Moped, in a pushdown system and in a Boolean program.

// A system is the vocabulary of a pushdown system.
type system struct {
	model *pds.Model
	*declarations
	atoms *atomLines
}

func (s *system) query(ctx context.Context, query *source.File) (logic.Check, error) {
	return readQuery(ctx, query, s)
}

func (s *system) target(q *queryParser) *logic.Formula {
	state, symbol, isTarget := strings.Cut(q.text, ":")
	if !isTarget {
		return nil
	}
	// A state of PuMoC may have a colon of its own.
	for more := true; more && !s.model.States.Has(state); {
		var part, rest string
		if part, rest, more = strings.Cut(symbol, ":"); more {
			state, symbol = state+":"+part, rest
		}
	}
	for _, name := range []string{state, symbol} {
		if name == "" || strings.ContainsFunc(name, func(r rune) bool { return !isWordRune(r) && r != ':' }) {
			q.fail(0, "a target is a control state and a stack symbol, as in q:error, and cannot stand in a formula")
		}
	}
	switch {
	case !s.model.States.Has(state):
		return q.nowhere("the target holds nowhere: the model has no control state %s", format.Quote(state))
	case !s.model.Symbols.Has(symbol):
		return q.nowhere("the target holds nowhere: the model has no stack symbol %s", format.Quote(symbol))
	}
	return compose(logic.And, among(logic.State, state), among(logic.Top, symbol))
}

// among returns state(names…) or top(names…).
func among(op logic.Op, names ...string) *logic.Formula {
	f := &logic.Formula{Op: op}
	for _, name := range names {
		f.Args = append(f.Args, logic.Term{Name: name})
	}
	return f
}

// atom returns a formula that holds in the state and at the symbol of a name, and
// at the symbols that have it as an atom, or else as the name of their procedure.
func (s *system) atom(q *queryParser, name string) *logic.Formula {
	listed := s.atoms.symbolsWith(name)
	if listed == nil {
		listed = s.procedures[name]
	}
	var meaning pds.Prop
	if state, ok := s.model.States.Lookup(name); ok {
		meaning.States = []pds.State{state}
	}
	for _, symbolName := range append([]string{name}, listed...) {
		if symbol, ok := s.model.Symbols.Lookup(symbolName); ok {
			meaning.Symbols = append(meaning.Symbols, symbol)
		}
	}
	meaning.Symbols = asSet(meaning.Symbols)
	switch ours := s.model.Meaning(name); {
	case meaning.States == nil && meaning.Symbols == nil && s.isVariable(name):
		return q.nowhere(`as in Moped, %s holds nowhere: a variable is tested only in double quotes`, name)
	case meaning.States == nil && meaning.Symbols == nil:
		return q.nowhere("as in Moped, %s holds nowhere: it is no control state, no stack symbol, and no atom or procedure of a stack symbol", format.Quote(name))
	case slices.Equal(asSet(ours.States), meaning.States) && slices.Equal(asSet(ours.Symbols), meaning.Symbols) && !s.isVariable(name):
		return &logic.Formula{Op: logic.Prop, Name: name}
	}
	var symbols []string
	for _, symbol := range meaning.Symbols {
		symbols = append(symbols, s.model.Symbols.Name(symbol))
	}
	switch {
	case meaning.States == nil:
		return among(logic.Top, symbols...)
	case symbols == nil:
		return among(logic.State, name)
	}
	return compose(logic.Or, among(logic.State, name), among(logic.Top, symbols...))
}

func asSet[T cmp.Ordered](list []T) []T { return slices.Compact(slices.Sorted(slices.Values(list))) }

func (d *declarations) isVariable(name string) bool {
	return d.globals.byName[name] != nil || slices.ContainsFunc(d.Blocks, func(b *relation.Block) bool { return d.local(b, name) != nil })
}

// property reads a guard without primes once for each block. Where its names do not fit, it is false.
func (s *system) property(q *queryParser, start, end int) *logic.Formula {
	property := &relation.Property{Text: q.text[start-1 : end+1], ByBlock: map[*relation.Block]*relation.Expr{}}
	var furthest *source.Error
	for _, block := range append([]*relation.Block{nil}, s.Blocks...) {
		e, err := s.propertyIn(block, q, start, end)
		mistake, isMistake := errors.AsType[*source.Error](err)
		switch {
		case err == nil:
			property.ByBlock[block] = e
		case !isMistake:
			limit.Stop(err)
		case furthest == nil || mistake.Column > furthest.Column:
			furthest = mistake
		}
	}
	switch {
	case len(property.ByBlock) == 0:
		limit.Stop(furthest)
	case !s.None():
		return &logic.Formula{Op: logic.Test, Condition: property}
	case property.ByBlock[nil] == relation.True:
		return compose(logic.True)
	}
	return compose(logic.False)
}

func (s *system) propertyIn(block *relation.Block, q *queryParser, start, end int) (_ *relation.Expr, err error) {
	defer limit.Catch(&err)
	defer format.Catch(&err)
	p := &parser{text: []byte(q.file.Text[:q.offset+end+1]), declarations: s.declarations}
	p.begin(q.ctx, q.file.Name)
	p.pos = q.offset + start
	e := p.condition(func(name string, primes, at int) (*program.Var, int) {
		variable := cmp.Or(s.local(block, name), s.globals.byName[name])
		if variable == nil {
			p.fail(at, "%s is no variable that is visible together with those before it", format.Quote(name))
		} else if primes > 0 {
			p.fail(at, "a property has no primes")
		}
		return variable, 0
	})
	p.expect('"', "an operator or the closing quote")
	return e, nil
}

// ProgramQuery returns the reader of queries about a Boolean program.
func ProgramQuery(p *program.Program) format.Query {
	return func(ctx context.Context, query *source.File) (logic.Check, error) {
		return readQuery(ctx, query, labels{p})
	}
}

// CountsSteps reports whether a query may have the operator X.
func CountsSteps(query string) bool {
	return slices.Contains(strings.FieldsFunc(query, func(r rune) bool { return !isWordRune(r) }), "X") && strings.TrimSpace(query) != "X"
}

// labels is the vocabulary of a Boolean program.
type labels struct{ *program.Program }

// target takes a label, to be reached in the first procedure that has it and may be called; or procedure:label.
func (l labels) target(q *queryParser) *logic.Formula {
	procedure, label, qualified := strings.Cut(q.text, ":")
	if !qualified {
		label = q.text
	}
	procs := l.procsWith(label)
	if !qualified && procs == nil && (q.word() != q.text || q.text == "" || q.text == "true" || q.text == "false") {
		return nil
	}
	if qualified {
		procs = slices.DeleteFunc(procs, func(proc *program.Proc) bool { return proc.Name != procedure })
	}
	if len(procs) == 0 {
		q.fail(0, "the program has no label %s", format.Quote(q.text))
	}
	if len(procs) > 1 {
		called := l.called()
		procs[0] = procs[max(0, slices.IndexFunc(procs, func(proc *program.Proc) bool { return called[proc] }))]
		q.warnings = append(q.warnings, source.Warning{File: q.file.Name, Message: fmt.Sprintf(
			"several procedures have the label %s, and as in Moped only that of %s counts", format.Quote(label), format.Quote(procs[0].Name))})
	}
	return &logic.Formula{Op: logic.Test, Condition: program.Label{Name: label, Proc: procs[0]}}
}

func (l labels) atom(q *queryParser, name string) *logic.Formula {
	var places []*logic.Formula
	for _, proc := range l.procsWith(name) {
		places = append(places, &logic.Formula{Op: logic.Test, Condition: program.Label{Name: name, Proc: proc}})
	}
	switch len(places) {
	case 0:
		return q.nowhere("as in Moped, %s holds nowhere: it is no label", format.Quote(name))
	case 1:
		return places[0]
	}
	return compose(logic.Or, places...)
}

func (l labels) property(q *queryParser, start, _ int) *logic.Formula {
	q.fail(start-1, "Moped tests only the labels of a Boolean program; to test its variables, give a formula with -f")
	return nil
}

func (l labels) procsWith(label string) (procs []*program.Proc) {
	for _, proc := range l.Procs {
		found := false
		eachStatement(proc.Body, func(s *program.Stmt) { found = found || slices.Contains(s.Labels, label) })
		if found {
			procs = append(procs, proc)
		}
	}
	return procs
}

// called returns main, and the procedures to which a chain of call statements leads from there.
func (l labels) called() map[*program.Proc]bool {
	called := map[*program.Proc]bool{l.Main: true}
	for open := []*program.Proc{l.Main}; len(open) > 0; open = open[1:] {
		eachStatement(open[0].Body, func(s *program.Stmt) {
			if s.Kind == program.Call && !called[s.Callee] {
				called[s.Callee], open = true, append(open, s.Callee)
			}
		})
	}
	return called
}

func eachStatement(block []*program.Stmt, visit func(*program.Stmt)) {
	for _, s := range block {
		visit(s)
		eachStatement(s.Body, visit)
		eachStatement(s.Else, visit)
	}
}
