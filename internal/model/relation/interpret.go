package relation

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// This file runs a path with all its values, by the whole guards and not by their plans.

// notKnown is the value of a cell that the steps shown do not determine.
const notKnown = -1

// An execution is a trace.Execution.
type execution struct {
	*expansion
	state   pds.State // of the outline
	globals []int64
	stack   *frame
}

type frame struct {
	symbol pds.Symbol // of the outline
	locals []int64
	below  *frame
}

// Listing implements trace.Interpreter.
func (x *expansion) Listing() trace.Listing { return trace.Listing{File: x.File} }

// Start implements trace.Interpreter.
func (x *expansion) Start(config pds.Config) (_ trace.Execution, err error) {
	defer limit.Catch(&err)
	e := &execution{expansion: x}
	if first := e.take(x.start(), config.State, config.Stack); first != nil {
		return first, nil
	}
	live := x.read[x.bare]
	for _, symbol := range slices.Backward(config.Stack) {
		outline := x.Frame(symbol)
		live = x.onTop[outline]
		e.stack = &frame{outline, liveValues(x.frames[outline].fields[x.globalCells:], live[x.globalCells:], x.wordsOf(symbol)), e.stack}
	}
	e.state, e.globals = x.Location(config.State), liveValues(x.bare.fields, live, x.states.Key(config.State))
	return e, nil
}

func liveValues(fields []packed.Field, live cellSet, words []uint64) []int64 {
	values := make([]int64, len(fields))
	for i := range fields {
		if values[i] = notKnown; live[i] {
			values[i] = fields[i].Get(words)
		}
	}
	return values
}

var errEmptyStack = errors.New("the stack is empty")

func (e *execution) Step(step *pds.Step) (_ trace.Execution, _ trace.Action, err error) {
	defer limit.Catch(&err)
	if e.stack == nil {
		return nil, trace.Action{}, errEmptyStack
	}
	for _, r := range e.rulesOf[pds.Head{State: e.state, Top: e.stack.symbol}] {
		if r.Line != step.Line || r.Kind != step.Kind {
			continue
		}
		if next := e.take(r, step.To, step.Push); next != nil {
			return next, trace.Action{Label: e.Outline.Label(r.id)}, nil
		}
	}
	return nil, trace.Action{}, errors.New("no rule on this line has a guard that allows it")
}

// take applies a rule so that it leads to a state and a word of the expansion. It returns nil if it cannot.
func (e *execution) take(r *rule, to pds.State, push []pds.Symbol) *execution {
	if r.To != e.Location(to) || !slices.EqualFunc(r.push, push, func(a, b pds.Symbol) bool { return a == e.Frame(b) }) {
		return nil
	}
	values := e.solveFor(r, to, push)
	if values == nil {
		return nil
	}
	next := &execution{expansion: e.expansion, state: r.To, globals: values[e.stride:][:e.globalCells]}
	if e.stack != nil {
		next.stack = e.stack.below
	}
	for i, symbol := range slices.Backward(r.push) {
		next.stack = &frame{symbol, values[(i+1)*e.stride:][e.globalCells:len(e.frames[symbol].fields)], next.stack}
	}
	return next
}

// solveFor returns a value for each cell of a rule's guard that makes it true and agrees with a state and a word, or nil.
func (e *execution) solveFor(r *rule, to pds.State, push []pds.Symbol) (values []int64) {
	s := &solver{guard: limit.NewGuard(context.Background()), cells: make([]cell, e.stride*(1+max(1, len(push))))}
	var before []int64
	if e.stack != nil {
		before = slices.Concat(e.globals, e.stack.locals)
	}
	for i, value := range before {
		if s.cells[i].interval = (interval{value, value}); value == notKnown {
			s.cells[i].interval = rangeOf(&e.frames[r.Top].fields[i])
		}
	}
	words := slices.Concat(e.states.Key(to), make([]uint64, e.words-e.stateWords))
	needed := slices.Collect(e.cellsAfter(r))
	for _, index := range needed {
		field := e.fieldAfter(r, index)
		if s.cells[index] = (cell{rangeOf(field), true}); e.isLive(r, index) {
			if len(push) > 0 {
				copy(words[e.stateWords:], e.symbols.Key(push[index/e.stride-1]))
			}
			s.cells[index].interval = exactly(field.Get(words)).interval
		}
	}
	s.solve(r.guard.conjuncts(), needed, func() bool {
		for _, c := range s.cells {
			values = append(values, c.low)
		}
		return false
	})
	// Only a conjunct that defines a dead cell can read one.
	for _, c := range e.conjuncts[r.id] {
		if values != nil && slices.ContainsFunc(c.reads, func(cell int) bool { return before[cell] == notKnown }) {
			for _, index := range c.constrains {
				if !e.isLive(r, index) {
					values[index] = notKnown
				}
			}
		}
	}
	return values
}

func (e *execution) Return(state pds.State) (trace.Execution, error) {
	if e.stack == nil {
		return nil, errEmptyStack
	}
	globals := liveValues(e.bare.fields, e.afterPop[e.stack.symbol], e.states.Key(state))
	return &execution{e.expansion, e.Location(state), globals, e.stack.below}, nil
}

func (e *execution) Globals() []trace.Value { return spellValues(e.Variables.Globals, e.globals) }

func (e *execution) Frames() iter.Seq[trace.Frame] {
	return func(yield func(trace.Frame) bool) {
		for f := e.stack; f != nil; f = f.below {
			if !yield(trace.Frame{Name: e.Outline.Symbols.Name(f.symbol), Locals: spellValues(e.frames[f.symbol].locals, f.locals)}) {
				return
			}
		}
	}
}

// Problem is empty, as a rule has no errors.
func (e *execution) Problem() string { return "" }

func spellValues(variables []*program.Var, cells []int64) (values []trace.Value) {
	for _, v := range variables {
		for cell := range v.Type.Cells() {
			value := trace.Value{Name: v.CellName(cell), Value: trace.NotKnown}
			if known := cells[len(values)]; known != notKnown {
				value.Value = v.Type.Scalar().Format(known)
			}
			values = append(values, value)
		}
	}
	return values
}
