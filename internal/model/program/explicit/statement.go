package explicit

// This file says what each statement reads and writes, whatever the formulas.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// A statement is what a point does to values.
type statement struct {
	// transfer stores into the targets, into a callee's frame, or into the results.
	transfer transfer
	// arrival stores the results of a call, after the return.
	arrival transfer
	// The cells that the condition reads before the transfer, and after it.
	testsBefore, testsAfter packed.Cells
}

// A transfer works out all its indices and values, and then stores from left to right.
type transfer []move

// A move is one store.
type move struct {
	target, value *program.Expr // a Const fills all cells of an array

	writes                 packed.Cells
	exact                  bool // it writes all of them
	indexReads, valueReads packed.Cells
	indexFails, valueFails bool // possibly
}

func (g *Generator) newMove(target, value *program.Expr) move {
	fields, exact := g.layout.Reach(target)
	m := move{
		target: target, value: value, writes: packed.Cells(nil).With(fields), exact: exact,
		indexReads: g.layout.IndexReads(nil, target, program.Load), valueReads: g.layout.Reads(nil, value, program.Load),
	}
	_, m.indexFails = target.Bounds()
	m.valueFails = value.MayNotFit(target.Type)
	return m
}

// matters reports whether a move can make a difference, given the cells that are needed after it.
func (m *move) matters(needed packed.Mask) bool {
	return m.indexFails || m.valueFails || needed.Meets(m.writes)
}

// demand adds to live the cells that a transfer must read, given those that are needed after it.
func (t transfer) demand(live, needed packed.Mask) {
	for i := range t {
		m := &t[i]
		stored := needed.Meets(m.writes)
		if stored || m.indexFails {
			live.Add(m.indexReads)
		}
		if stored || m.valueFails {
			live.Add(m.valueReads)
		}
	}
}

// kill removes from live the cells that a transfer surely overwrites.
func (t transfer) kill(live packed.Mask) {
	for i := range t {
		if t[i].exact {
			live.Remove(t[i].writes)
		}
	}
}

// addChosen adds the cells in which a transfer may store a choice.
func (t transfer) addChosen(chosen packed.Mask) {
	for i := range t {
		if t[i].value.Has(program.Any) {
			chosen.Add(t[i].writes)
		}
	}
}

func (g *Generator) describeStatements() {
	g.statements = make([]statement, len(g.Points))
	g.predecessor = make([][]*program.Point, len(g.Points))
	for id, point := range g.Points {
		g.statements[id] = g.describe(point)
		for _, next := range point.Next {
			g.predecessor[next.ID] = append(g.predecessor[next.ID], point)
		}
		if point.Catch != nil && (point.Kind == program.Throw || point.Kind == program.Call) {
			g.predecessor[point.Catch.ID] = append(g.predecessor[point.Catch.ID], point)
		}
	}
	g.startUp = g.newTransfer(g.Program.Start())
}

func (g *Generator) describe(point *program.Point) statement {
	var s statement
	switch point.Kind {
	case program.Declare, program.Assign, program.Call:
		s.transfer = g.newTransfer(point.Stores())
	case program.Return:
		s.transfer = g.newTransfer(uses(g.results[point.In.ID][:len(point.Values)]), point.Values)
		if len(point.Values) > 0 {
			s.transfer = append(s.transfer, g.newMove(program.Use(g.signature), program.Number(g.signatureOf[point.In.ID])))
		}
	}
	switch point.Kind {
	case program.Call:
		s.arrival = g.newTransfer(point.Targets, uses(g.results[point.Enters.ID]))
		for i := range s.arrival {
			s.arrival[i].valueReads = s.arrival[i].valueReads.With(g.layout.Fields(g.signature))
		}
	case program.Assign:
		s.testsBefore, s.testsAfter = g.layout.Reads(nil, point.Cond, program.Old), g.layout.Reads(nil, point.Cond, program.Load)
	default:
		s.testsBefore = g.layout.Reads(nil, point.Cond, program.Load)
	}
	return s
}

func (g *Generator) newTransfer(targets, values []*program.Expr) transfer {
	t := slices.Grow(transfer(nil), len(targets))
	for i, target := range targets {
		t = append(t, g.newMove(target, values[i]))
	}
	return t
}

func uses(vars []*program.Var) []*program.Expr {
	loads := make([]*program.Expr, len(vars))
	for i, v := range vars {
		loads[i] = program.Use(v)
	}
	return loads
}
