package explicit

// This file replays packed steps in package interpret. The packed side only
// proposes the choices; after each step the two must agree on all that is kept.

import (
	"errors"
	"fmt"
	"slices"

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

	// The packed form may have ranks in place of the values of the ranked
	// classes. For the lost ones, so may the position: their values are not shown.
	ranked, lost classSet

	steps    int                // taken so far, which tells open cells apart
	closed   *closing           // the late choices so far, the last first
	foreseen map[openedAt]int64 // those that are to come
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

// cursor returns a new one at the packed position.
func (e *execution) cursor() *cursor {
	c, head := e.x.newCursor(noLimits()), pds.Head{State: e.state, Top: pds.Bottom}
	if e.stack != nil {
		head.Top = e.stack.top
	}
	c.load(head)
	return c
}

// Listing implements trace.Interpreter.
func (x *Expansion) Listing() trace.Listing { return trace.Listing{File: x.File, Program: true} }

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
	chosen     []uint64
	closed     []openCell
	whenClosed []uint64
}

// findWitness returns the successor, among those that run emits, that packs into a state and the symbols that are pushed.
func (c *cursor) findWitness(state pds.State, push []pds.Symbol, run func()) (found *witness) {
	words, key := c.x.unpack(state, push), c.x.newMask()
	c.pinned, c.emit = words, func() bool {
		if c.next.pack(key, c.x.stateWords); slices.Equal(key, words) && (len(push) < 2 || c.leavesWaiting(push[1])) {
			found = &witness{c.next, slices.Clone(c.m.Words), c.closed, c.whenClosed}
		}
		return found == nil
	}
	run()
	return found
}

// leavesWaiting reports whether the call that is being emitted leaves a frame. A late choice may show only there.
func (c *cursor) leavesWaiting(frame pds.Symbol) bool {
	x := c.x
	kept := x.newMask()
	x.waiting[c.at.ID].Select(kept, c.m.Before)
	savedGlobals, locals := x.saved.Key(x.headerOf(frame).saved()), x.symbols.Key(frame)[1:]
	return slices.Equal(kept[:x.stateWords], savedGlobals) && slices.Equal(kept[x.stateWords+1:], locals)
}

// reading returns the cells that are kept of some words, and Unknown for the others.
func (e *execution) reading(words []uint64, kept packed.Mask) interpret.Chooser {
	return func(v *program.Var, cell int) int64 {
		field := &e.x.layout.Fields(v)[cell]
		switch {
		case field.Mask == 0:
			return field.Low
		case kept == nil || !kept.Has(field):
			return interpret.Unknown
		case field.Get(words) == openValue(v):
			return e.foresee(v, cell, interpret.Open(e.steps))
		}
		return field.Get(words)
	}
}

// Start implements trace.Interpreter.
func (x *Expansion) Start(config pds.Config) (trace.Execution, error) {
	e := &execution{x: x, state: config.State, stack: (*stack)(nil).pushed(config.Stack)}
	var initial *witness
	if len(config.Stack) == 1 {
		c := x.newCursor(noLimits())
		initial = c.findWitness(config.State, config.Stack, c.start)
	}
	if initial == nil {
		e.startMidway(config)
		return e, e.verify()
	}
	var err error
	e.position, err = interpret.Start(x.Flow, e.reading(initial.chosen, initial.live))
	return e, errors.Join(err, e.verify())
}

// Step implements trace.Execution.
func (e *execution) Step(step *pds.Step) (trace.Execution, trace.Action, error) {
	x, c := e.x, e.cursor()
	from := c.at
	w := c.findWitness(step.To, step.Push, c.run)
	if w == nil {
		return nil, trace.Action{}, errors.New("the program has no such step")
	}
	next := *e
	next.state, next.stack = step.To, e.stack.below.pushed(step.Push)
	if next.ranked |= x.ranks.at[from.ID]; len(w.closed) > 0 {
		next.ranked |= x.ranks.closable[from.ID]
	}
	next.steps++
	for _, open := range w.closed {
		next.close(open, open.field.Get(w.whenClosed))
	}

	var needed packed.Mask
	if stores := x.codeAt(from).stores; stores != nil {
		needed = stores.needed
	}
	choose := next.reading(w.chosen, needed)
	choice := interpret.Choice{Value: choose, Result: func(index, cell int) int64 { return choose(x.results[from.In.ID][index], cell) }}
	if w.phase == running {
		choice.To = w.at
	}
	position, effect, err := next.position.Step(choice)
	if err != nil {
		return nil, trace.Action{}, err
	}
	if effect.Kind != step.Kind {
		return nil, trace.Action{}, fmt.Errorf("the program's step is %v, not %v", effect.Kind, step.Kind)
	}
	next.position = position
	return &next, next.actionOf(from, effect), next.verify()
}

// kept returns the variables at a cursor, and which of their cells it surely has.
func (c *cursor) kept() ([]*program.Var, packed.Mask) {
	x := c.x
	switch {
	case c.at == nil:
		return x.Globals, x.everywhere
	case c.phase == running:
		return slices.Concat(x.Globals, c.at.In.Vars), x.before[c.at.ID]
	}
	return slices.Concat(x.Globals, c.at.In.Vars), x.observed[c.at.ID]
}

// verify compares the two forms of the position.
func (e *execution) verify() error {
	c, p := e.cursor(), e.position
	var at *program.Point
	if p.Top != nil {
		at = p.Top.At
	}
	if at != c.at || p.Thrown != (c.phase == thrown) || (p.Error != nil) != (c.phase == failed) {
		return errors.New("the program goes elsewhere")
	}
	vars, kept := c.kept()
	for _, v := range vars {
		for cell, field := range e.x.layout.Fields(v) {
			value := field.Get(c.m.Words)
			if kept.Has(&field) && value != p.Cell(v, cell) && value != openValue(v) && e.x.ranks.classOf[v]&e.ranked == 0 {
				return fmt.Errorf("the program gives %s another value", v.CellName(cell))
			}
		}
	}
	_, err := e.valuesOfRanks(c)
	return err
}

// valuesOfRanks returns, for each ranked class, what each packed value at a cursor
// stands for. It fails unless the two are in the same order.
func (e *execution) valuesOfRanks(c *cursor) (map[classSet]map[int64]int64, error) {
	all := map[classSet]map[int64]int64{}
	_, kept := c.kept()
	for _, class := range e.x.ranks.each(e.ranked) {
		var pairs [][2]int64
		for _, constant := range class.constants {
			pairs = append(pairs, [2]int64{constant, constant})
		}
		for _, v := range e.x.varsOf(class, c.at) {
			for cell, field := range e.x.layout.Fields(v) {
				if value := field.Get(c.m.Words); kept.Has(&field) && value != openValue(v) {
					pairs = append(pairs, [2]int64{value, e.position.Cell(v, cell)})
				}
			}
		}
		slices.SortFunc(pairs, func(a, b [2]int64) int { return slices.Compare(a[:], b[:]) })
		pairs = slices.Compact(pairs)
		values := map[int64]int64{}
		for i, pair := range pairs {
			if i > 0 && (pair[0] <= pairs[i-1][0] || pair[1] <= pairs[i-1][1]) {
				return nil, fmt.Errorf("the program has the values of %s in another order", class.vars[0].Name)
			}
			values[pair[0]] = pair[1]
		}
		all[e.x.ranks.classOf[class.vars[0]]] = values
	}
	return all, nil
}
