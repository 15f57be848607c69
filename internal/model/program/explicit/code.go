package explicit

// This file compiles a point, when it is first reached, to what matters of it.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// A code is a compiled statement.
type code struct {
	stores, arrival stores
	test            packed.Bool                            // of a condition without `*`
	outcomes        func(*packed.Machine) program.Interval // of one with it
	where           *packed.Solver
	callee          *program.Graph
	savesGlobals    bool // the waiting frame keeps some
	ranks           []ranked
	demand          demand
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

func (x *Expansion) codeAt(point *program.Point) *code {
	c := x.code[point.ID].Load()
	if c == nil {
		c = x.compile(point)
		x.code[point.ID].Store(c)
	}
	return c
}

func (x *Expansion) compile(point *program.Point) *code {
	c, s := &code{ranks: x.compileRanks(point)}, &x.statements[point.ID]
	switch point.Kind {
	case program.Declare, program.Assign:
		live := x.before[point.Next[0].ID]
		needed := live
		if point.Cond != nil {
			c.where, needed = x.layout.Solver(point.Cond), slices.Clone(live)
			needed.Add(s.testsAfter)
		}
		c.stores = x.compileTransfer(s.transfer, needed, live)
	case program.Call:
		c.callee = x.Graph(point.Callee)
		entry, after := x.before[c.callee.Entry().ID], x.before[point.Next[0].ID]
		c.stores, c.arrival = x.compileTransfer(s.transfer, entry, entry), x.compileTransfer(s.arrival, after, after)
		c.savesGlobals = slices.Max(x.waiting[point.ID][:x.stateWords]) != 0
	case program.Return:
		c.stores = x.compileTransfer(s.transfer, x.returned[point.In.ID], x.returned[point.In.ID])
	case program.If, program.While, program.Assert, program.Assume:
		if point.Cond.Has(program.Any) {
			c.outcomes = x.layout.Outcomes(point.Cond)
		} else {
			c.test = x.layout.Bool(point.Cond)
		}
	}
	c.demand = firstOf(c.stores.demand, x.demandOf(point.Cond))
	return c
}

func (x *Expansion) compileTransfer(t transfer, needed, live packed.Mask) stores {
	compiled, written := stores{needed: needed, live: live}, x.newMask()
	var demands []demand
	for i := range t {
		if m := &t[i]; m.matters(needed) {
			compiled.all = append(compiled.all, x.compileMove(m))
			compiled.overlap = compiled.overlap || written.Meets(m.writes)
			written.Add(m.writes)
			demands = append(demands, x.demandOfIndices(m.target), x.demandOf(m.value))
		}
	}
	compiled.demand = firstOf(demands...)
	return compiled
}

func (x *Expansion) compileMove(m *move) store {
	s := store{fields: x.layout.FixedPlace(m.target), bounds: m.target.Type.Scalar().Interval()}
	if s.fields == nil {
		s.place = x.layout.Place(m.target)
	}
	switch {
	case m.value.Op == program.Any:
		s.opens = x.late[m.target.Root().Var]
	case m.value.Has(program.Any):
		s.outcomes = x.layout.Outcomes(m.value)
	case m.value.Type.Kind == program.Array:
		s.array = x.layout.Place(m.value)
	default:
		s.value = x.layout.Int(m.value)
	}
	return s
}
