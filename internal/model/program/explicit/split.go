package explicit

// This file closes an open cell at a test without trying each value. On a
// branch that never reads the cell again, one value stands for all that lead there.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// A split solves a test for each of its outcomes.
type split struct {
	outcomes [2]outcome // for true, and for false
	reads    []openCell // all that the test may find open
}

type outcome struct {
	solver *packed.Solver
	live   packed.Mask // on its branch
}

func (p *plan) newSplit(test *program.Point) *split {
	s := &split{}
	for i, condition := range [...]*program.Expr{test.Cond, program.Unary(program.Not, test.Cond)} {
		s.outcomes[i] = outcome{p.layout.Solver(condition), p.observed[test.ID]}
		if i < len(test.Next) {
			s.outcomes[i].live = p.before[test.Next[i].ID]
		}
	}
	for _, place := range test.Cond.Places() {
		if v := place.Root().Var; p.late[v] {
			fields, _ := p.layout.Reach(place)
			for i := range fields {
				s.reads = append(s.reads, openCell{v, &fields[i]})
			}
		}
	}
	return s
}

// serves reports whether solving can save work on a cell, and can be done: the solver knows no other open cell.
func (s *split) serves(m *packed.Machine, cell openCell) bool {
	isFlag := openValue(cell.v)-cell.field.Low <= 2
	if isFlag || s.outcomes[0].live.Has(cell.field) && s.outcomes[1].live.Has(cell.field) {
		return false
	}
	return !slices.ContainsFunc(s.reads, func(other openCell) bool {
		return other.field != cell.field && other.field.Get(m.Words) == openValue(other.v)
	})
}

// runByOutcome runs a test with the values of a cell that make it fail, that make it false, and that make it true.
func (c *cursor) runByOutcome(code *code, cell openCell) bool {
	unknowns := []packed.Unknown{{Field: cell.field, Domain: cell.v.Type.Scalar().Interval()}}
	run := func() bool { return c.runClosed(code) }
	if code.split.outcomes[0].solver.CanFail(c.m, c.guard, unknowns) && !run() {
		return false
	}
	// False comes first, so that a failed assert is not hidden behind all the values that pass it.
	for _, o := range slices.Backward(code.split.outcomes[:]) {
		if unknowns[0].Wanted = o.live.Has(cell.field); !o.solver.Solve(c.m, c.guard, unknowns, run) {
			return false
		}
	}
	return true
}
