package explicit

// This file replays packed steps in package interpret. The packed side only
// proposes the choices; after each step the two must agree on all that is kept.

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/interpret"
	"github.com/bcaret/bcaret/internal/model/program/packed"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// An execution is a trace.Execution: one position, both packed and in full.
type execution struct {
	x        *Expansion
	state    pds.State
	stack    *stack
	position interpret.Position
}

type stack struct {
	top   pds.Symbol
	below *stack
}

func (s *stack) pushed(word []pds.Symbol) *stack {
	for _, symbol := range slices.Backward(word) {
		s = &stack{symbol, s}
	}
	return s
}

func (e *execution) head() pds.Head {
	if e.stack == nil {
		return pds.Head{State: e.state, Top: pds.Bottom}
	}
	return pds.Head{State: e.state, Top: e.stack.top}
}

// Listing implements trace.Interpreter.
func (x *Expansion) Listing() trace.Listing { return trace.Listing{File: x.File, Program: true} }

// replayCursor needs no limits, as it only repeats a part of the exploration's work.
func (x *Expansion) replayCursor() *cursor { return x.newCursor(limit.NewGuard(context.Background())) }

// unpack returns the words of a state and the top of a word, with no regard to a waiting frame.
func (x *Expansion) unpack(state pds.State, word []pds.Symbol) []uint64 {
	words := make([]uint64, x.words)
	if copy(words, x.states.Key(state)); len(word) > 0 {
		copy(words[x.stateWords:], x.symbols.Key(word[0]))
	}
	return words
}

// A witness is a successor with all the choices that lead to it, some of which packing drops.
type witness struct {
	successor
	chosen []uint64
}

// findWitness returns the successor, among those that run emits, that packs into some words.
func (c *cursor) findWitness(words []uint64, run func()) (found *witness) {
	key := make([]uint64, len(words))
	c.pinned, c.emit = words, func() bool {
		if c.next.pack(key, c.x.stateWords); slices.Equal(key, words) {
			found = &witness{c.next, slices.Clone(c.m.Words)}
		}
		return found == nil
	}
	run()
	return found
}

// reading returns the cells that are kept of some words, and Unknown for the others.
func (x *Expansion) reading(words []uint64, kept packed.Mask) interpret.Chooser {
	return func(v *program.Var, cell int) int64 {
		if field := &x.layout.Fields(v)[cell]; field.Mask == 0 || kept.Has(field) {
			return field.Get(words)
		}
		return interpret.Unknown
	}
}

// Start implements trace.Interpreter.
func (x *Expansion) Start(config pds.Config) (trace.Execution, error) {
	e := &execution{x: x, state: config.State, stack: (*stack)(nil).pushed(config.Stack)}
	var initial *witness
	if len(config.Stack) == 1 {
		c := x.replayCursor()
		initial = c.findWitness(x.unpack(config.State, config.Stack), c.start)
	}
	if initial == nil {
		e.position = x.midway(config)
		return e, e.verify()
	}
	var err error
	e.position, err = interpret.Start(x.Flow, x.reading(initial.chosen, initial.live))
	return e, errors.Join(err, e.verify())
}

// midway returns as much of a position as its configuration keeps.
func (x *Expansion) midway(config pds.Config) interpret.Position {
	p := interpret.Position{Flow: x.Flow}
	words, saved := x.unpack(config.State, nil), x.newMask()
	kept, returned := x.everywhere, true
	for _, symbol := range slices.Backward(config.Stack) {
		h := x.headerOf(symbol)
		at := x.Points[h.point()]
		copy(words[x.stateWords:], x.symbols.Key(symbol))
		kept, returned = x.keptBy(h), h.phase() == waiting
		if returned {
			packed.Mask(words).Join(x.saved.Key(h.saved()))
			saved.Join(kept[:x.stateWords])
		} else if h.phase() == failed {
			p.Error = fmt.Errorf("`%s` fails", at.Statement())
		}
		p.Top = &interpret.Frame{At: at, Locals: valuesOf(at.In.Vars, x.reading(words, kept)), Below: p.Top}
	}
	saved.Join(kept)
	p.Globals = valuesOf(x.Globals, x.reading(words, saved))
	if !returned {
		return p
	}
	callee := x.Main
	if p.Top != nil {
		callee = p.Top.At.Callee
	}
	p.Top = &interpret.Frame{At: x.Graph(callee).Entry(), Below: p.Top}
	return x.leaveIn(p, config.State)
}

// keptBy returns the cells that a symbol keeps, with those of the state if it is on top and does not wait.
func (x *Expansion) keptBy(h header) packed.Mask {
	return [...][]packed.Mask{running: x.before, waiting: x.waiting, failed: x.observed}[h.phase()][h.point()]
}

func valuesOf(vars []*program.Var, read interpret.Chooser) interpret.Values {
	values := make(interpret.Values, len(vars))
	for _, v := range vars {
		values[v] = make([]int64, v.Type.Cells())
		for cell := range values[v] {
			values[v][cell] = read(v, cell)
		}
	}
	return values
}

// leaveIn pops the top frame of a position by steps that are left out, and that end in a state.
func (x *Expansion) leaveIn(p interpret.Position, state pds.State) interpret.Position {
	id := p.Top.At.In.ID
	exit := x.returned[id]
	if x.hasException(state) {
		exit = x.thrown[id]
	}
	read, old, written := x.reading(x.states.Key(state), exit), p.Globals, x.written()[id]
	p.Globals = valuesOf(x.Globals, func(v *program.Var, cell int) int64 {
		if known := old.Cell(v, cell); known != interpret.Unknown && !written.Has(&x.layout.Fields(v)[cell]) {
			return known
		}
		return read(v, cell)
	})
	if x.hasException(state) {
		return p.Throw()
	}
	var results [][]int64
	values := valuesOf(x.results[id], read)
	for _, v := range x.results[id] {
		results = append(results, values[v])
	}
	return p.Return(results)
}

// Return implements trace.Execution.
func (e *execution) Return(state pds.State) (trace.Execution, error) {
	if e.stack == nil {
		return nil, errors.New("no procedure is running")
	}
	next := &execution{e.x, state, e.stack.below, e.x.leaveIn(e.position, state)}
	return next, next.verify()
}

// Step implements trace.Execution.
func (e *execution) Step(step *pds.Step) (trace.Execution, trace.Action, error) {
	x, c := e.x, e.x.replayCursor()
	c.load(e.head())
	from := c.at
	w := c.findWitness(x.unpack(step.To, step.Push), c.run)
	if w == nil {
		return nil, trace.Action{}, errors.New("the program has no such step")
	}
	choice := interpret.Choice{Value: x.reading(w.chosen, x.newMask())}
	if needed := x.codeAt(from).stores.needed; needed != nil {
		choice.Value = x.reading(w.chosen, needed)
	}
	choice.Result = func(index, cell int) int64 { return choice.Value(x.results[from.In.ID][index], cell) }
	if w.phase == running {
		choice.To = w.at
	}
	position, effect, err := e.position.Step(choice)
	if err != nil {
		return nil, trace.Action{}, err
	}
	if effect.Kind != step.Kind {
		return nil, trace.Action{}, fmt.Errorf("the program's step is %v, not %v", effect.Kind, step.Kind)
	}
	next := &execution{x, step.To, e.stack.below.pushed(step.Push), position}
	return next, actionOf(from, effect, position), next.verify()
}

// verify compares the two forms of the position.
func (e *execution) verify() error {
	x, c, p := e.x, e.x.replayCursor(), e.position
	c.load(e.head())
	var at *program.Point
	vars, kept := x.Globals, x.everywhere
	if p.Top != nil {
		at = p.Top.At
		if vars, kept = slices.Concat(vars, at.In.Vars), x.observed[at.ID]; c.phase == running {
			kept = x.before[at.ID]
		}
	}
	if at != c.at || p.Thrown != (c.phase == thrown) || (p.Error != nil) != (c.phase == failed) {
		return errors.New("the program goes elsewhere")
	}
	read := x.reading(c.m.Words, kept)
	for _, v := range vars {
		for cell, field := range x.layout.Fields(v) {
			if kept.Has(&field) && read(v, cell) != p.Cell(v, cell) {
				return fmt.Errorf("the program gives %s another value", v.CellName(cell))
			}
		}
	}
	return nil
}
