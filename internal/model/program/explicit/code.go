package explicit

// This file compiles a point, when it is first reached, to what matters of it.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// A code is a compiled statement.
type code struct {
	stores, arrival *stores                                // nil for a statement without them
	test            packed.Bool                            // of a condition without `*`
	outcomes        func(*packed.Machine) program.Interval // of one with it
	where           *packed.Solver
	savesGlobals    bool // the waiting frame keeps some
	demand          demand
	split           *split // of a test that may read an open cell

	ranks    []ranked // before the statement
	closable []ranked // whose open cells it may choose by their order
	ordered  []ranked // that it chooses by their order itself
}

// stores is a compiled transfer.
type stores struct {
	all []store
	// A choice is made for the needed cells, and in every way for the live ones.
	needed, live packed.Mask
	demand       demand
	overlap      bool // two targets may be the same cell
}

// A store is a compiled move. It has one of value, array and outcomes, or else it is `*`.
type store struct {
	fields   []packed.Field // if they are always the same
	place    packed.Place   // otherwise
	bounds   program.Interval
	value    packed.Int
	array    packed.Place
	outcomes func(*packed.Machine) program.Interval
	opens    bool // the `*` is chosen late
}

func (p *plan) codeAt(point *program.Point) *code {
	c := p.code[point.ID].Load()
	if c == nil {
		c = p.compile(point)
		p.code[point.ID].Store(c)
	}
	return c
}

func (p *plan) compile(point *program.Point) *code {
	c, s := &code{ranks: p.rankedAt(point, p.ranks.at[point.ID])}, &p.statements[point.ID]
	switch point.Kind {
	case program.Declare, program.Assign:
		live := p.before[point.Next[0].ID]
		needed := live
		if point.Cond != nil {
			c.where, needed = p.layout.Solver(point.Cond), slices.Clone(live)
			needed.Add(s.testsAfter)
		}
		if c.stores = p.compileTransfer(s.transfer, needed, live); c.where == nil {
			c.ordered = p.orderedBy(s.transfer, point.Next[0])
		}
	case program.Call:
		entry, after := p.before[point.Enters.Entry().ID], p.before[point.Next[0].ID]
		if c.stores = p.compileTransfer(s.transfer, entry, entry); len(s.arrival) > 0 {
			c.arrival = p.compileTransfer(s.arrival, after, after)
		}
		c.savesGlobals = slices.Max(p.waiting[point.ID][:p.stateWords]) != 0
	case program.Return:
		c.stores = p.compileTransfer(s.transfer, p.returned[point.In.ID], p.returned[point.In.ID])
	case program.If, program.While, program.Assert, program.Assume:
		if point.Cond.Has(program.Any) {
			c.outcomes = p.layout.Outcomes(point.Cond)
		} else {
			c.test = p.layout.Bool(point.Cond)
		}
	}
	if c.demand = p.demandOf(point.Cond); c.stores != nil {
		c.demand = firstOf(c.stores.demand, c.demand)
	}
	if c.demand != nil {
		c.closable = p.rankedAt(point, p.ranks.closable[point.ID])
		if c.test != nil {
			c.split = p.newSplit(point)
		}
	}
	return c
}

func (p *plan) compileTransfer(t transfer, needed, live packed.Mask) *stores {
	compiled, written := &stores{all: make([]store, 0, len(t)), needed: needed, live: live}, p.newMask()
	var demands []demand
	for i := range t {
		if m := &t[i]; m.matters(needed) {
			compiled.all = append(compiled.all, p.compileMove(m))
			compiled.overlap = compiled.overlap || written.Meets(m.writes)
			written.Add(m.writes)
			if p.late != nil {
				demands = append(demands, p.demandOfIndices(m.target), p.demandOf(m.value))
			}
		}
	}
	compiled.demand = firstOf(demands...)
	return compiled
}

func (p *plan) compileMove(m *move) store {
	s := store{fields: p.layout.FixedPlace(m.target), bounds: m.target.Type.Scalar().Interval()}
	if s.fields == nil {
		s.place = p.layout.Place(m.target)
	}
	switch {
	case m.value.Op == program.Any:
		s.opens = p.late[m.target.Root().Var]
	case m.value.Has(program.Any):
		s.outcomes = p.layout.Outcomes(m.value)
	case m.value.Type.Kind == program.Array:
		s.array = p.layout.Place(m.value)
	default:
		s.value = p.layout.Int(m.value)
	}
	return s
}
