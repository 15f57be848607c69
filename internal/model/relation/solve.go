package relation

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// This file solves guards by propagation and bisection, as interval constraint
// solvers do (Benhamou and Granvilliers, 2006). An equality gives a cell its
// value. What is still undecided then has an interval cut in half, and each
// half is solved in turn.

// A cell has the values that it may still take.
type cell struct {
	interval
	needed bool // each of its values makes a solution of its own; of another cell, one value is enough
}

// A goal is a condition that must come out as want.
type goal struct {
	*Expr
	want truth
}

type change struct {
	index int
	was   interval
}

type solver struct {
	guard *limit.Guard
	cells []cell
	trail []change
	goals []goal // a stack of lists

	needed []int       // the cells of a solution
	found  func() bool // is called at each solution, until it returns false

	// hasUnneeded says that a goal may depend on a cell that is not needed. The search never
	// splits such a cell, so intervals alone would not tell it which halves of the others to drop.
	hasUnneeded bool
}

// solve calls found for each combination of values of the needed cells with which all
// conditions can hold. It reports whether found always returned true, and leaves the cells as they were.
func (s *solver) solve(conditions []*Expr, needed []int, found func() bool) bool {
	s.needed, s.found = needed, found
	mark, more := len(s.trail), true
	if s.assumeAll(conditions) {
		more = s.search(0)
	}
	s.undo(mark)
	return more
}

// assumeAll narrows the cells by some conditions, and makes goals of those that
// this leaves undecided. It reports whether they may all hold.
func (s *solver) assumeAll(conjuncts []*Expr) bool {
	s.goals = s.goals[:0]
	s.guard.Spend(1 + len(conjuncts))
	for _, conjunct := range conjuncts {
		if !s.assume(conjunct, yes) {
			return false
		}
	}
	return true
}

// search solves the goals from an index on.
func (s *solver) search(first int) (more bool) {
	mark, end := len(s.trail), len(s.goals)
	more = true
	if rest, possible := s.propagate(first); possible {
		switch index := s.cellToSplit(rest, true); {
		case rest < len(s.goals) && (index < 0 || s.hasUnneeded) && !s.satisfiable(rest):
		case index >= 0:
			more = s.split(index, func() bool { return s.search(rest) })
		default:
			more = s.enumerate(0)
		}
	}
	s.undo(mark)
	s.goals = s.goals[:end]
	return more
}

// satisfiable reports whether the goals from an index on have any solution.
func (s *solver) satisfiable(first int) (found bool) {
	mark, end := len(s.trail), len(s.goals)
	rest, found := s.propagate(first)
	if found && rest < len(s.goals) {
		index := s.cellToSplit(rest, false)
		if index < 0 {
			stopAtLargeNumber()
		}
		found = !s.split(index, func() bool { return !s.satisfiable(rest) })
	}
	s.undo(mark)
	s.goals = s.goals[:end]
	return found
}

func stopAtLargeNumber() {
	limit.Exceeded("the arithmetic of a guard passes the limit of %d bits", maxValueBits)
}

// propagate assumes the goals from an index on until that changes no cell, and
// returns the index of a new list of those that are left.
func (s *solver) propagate(first int) (rest int, possible bool) {
	rest = len(s.goals)
	for changed := true; changed && first < len(s.goals); first = rest {
		mark, end := len(s.trail), len(s.goals)
		s.guard.Spend(end - first)
		for _, g := range s.goals[first:end] {
			if !s.assume(g.Expr, g.want) {
				return rest, false
			}
		}
		s.goals, changed = append(s.goals[:rest], s.goals[end:]...), len(s.trail) > mark
	}
	return rest, true
}

// split calls try with each half of a cell's interval, until it returns false.
func (s *solver) split(index int, try func() bool) bool {
	whole := s.cells[index].interval
	middle := (whole.low + whole.high) / 2
	for _, half := range [...]interval{{whole.low, middle}, {middle + 1, whole.high}} {
		mark := len(s.trail)
		s.narrow(index, half)
		more := try()
		if s.undo(mark); !more {
			return false
		}
	}
	return true
}

// enumerate gives each of its values to each needed cell, from an index in s.needed on.
func (s *solver) enumerate(first int) bool {
	for i := first; i < len(s.needed); i++ {
		c := &s.cells[s.needed[i]]
		if c.single() {
			continue
		}
		whole, more := c.interval, true
		for value := whole.low; more && value <= whole.high; value++ {
			s.guard.Spend(len(s.needed))
			c.interval = interval{value, value}
			more = s.enumerate(i + 1)
		}
		c.interval = whole
		return more
	}
	return s.found()
}

// assume narrows the cells so that e may come out as want, and reports whether it can.
// What that leaves undecided becomes a goal.
func (s *solver) assume(e *Expr, want truth) bool {
	switch {
	case e.op == not:
		return s.assume(e.x, -want)
	case e.op == and && want == yes || e.op == or && want == no:
		for _, part := range e.parts {
			if !s.assume(part, want) {
				return false
			}
		}
		return true
	case e.op == and || e.op == or:
		return s.assumeOne(e, want)
	case e.op == iff:
		if x := s.decide(e.x); x != maybe {
			return s.assume(e.y, x*want)
		}
		if y := s.decide(e.y); y != maybe {
			return s.assume(e.x, y*want)
		}
	case e.op == Equal && want == yes:
		return s.assumeEqual(e)
	case e.setCell() != nil:
		return s.narrow(e.x.cell, interval{0, 0})
	default:
		if value := s.decide(e); value != maybe {
			return value == want
		}
	}
	s.goals = append(s.goals, goal{e, want})
	return true
}

// assumeOne assumes that some part of e comes out as want.
func (s *solver) assumeOne(e *Expr, want truth) bool {
	var open *Expr
	count := 0
	for _, part := range e.parts {
		switch s.decide(part) {
		case want:
			return true
		case maybe:
			open, count = part, count+1
		}
	}
	if count == 1 {
		return s.assume(open, want)
	}
	if count > 1 {
		s.goals = append(s.goals, goal{e, want})
	}
	return count > 1
}

func (s *solver) assumeEqual(e *Expr) bool {
	x, y := s.estimate(e.x), s.estimate(e.y)
	if left := s.locate(e.x); left >= 0 && y.known() {
		return s.narrow(left, y.interval)
	}
	if right := s.locate(e.y); right >= 0 && x.known() {
		return s.narrow(right, x.interval)
	}
	value := compare(Equal, x, y)
	if value == maybe {
		s.goals = append(s.goals, goal{e, yes})
	}
	return value != no
}

// narrow cuts a cell down to what it shares with an interval, and reports whether that is anything.
func (s *solver) narrow(index int, to interval) bool {
	c := &s.cells[index]
	if !c.meets(to) {
		return false
	}
	if !to.covers(c.interval) {
		s.trail = append(s.trail, change{index, c.interval})
		c.interval = interval{max(c.low, to.low), min(c.high, to.high)}
	}
	return true
}

func (s *solver) undo(mark int) {
	for _, c := range slices.Backward(s.trail[mark:]) {
		s.cells[c.index].interval = c.was
	}
	s.trail = s.trail[:mark]
}

// cellToSplit returns a cell on which one of the goals from an index on depends, or -1.
// It has several values.
func (s *solver) cellToSplit(first int, onlyNeeded bool) int {
	for _, g := range s.goals[first:] {
		if index := s.openCell(g.Expr, onlyNeeded); index >= 0 {
			return index
		}
	}
	return -1
}

// openCell is cellToSplit for one expression. Of the cells of a comparison it takes the widest.
func (s *solver) openCell(e *Expr, onlyNeeded bool) int {
	switch {
	case e.op == constant || e.op >= Equal && s.decide(e) != maybe:
		return -1
	case e.op == load || e.op == element:
		index := s.locate(e)
		if index < 0 {
			return s.openCell(e.x, false) // the index may choose a cell that is needed
		}
		if c := &s.cells[index]; c.single() || onlyNeeded && !c.needed {
			return -1
		}
		return index
	case e.op == not:
		return s.openCell(e.x, onlyNeeded)
	case e.parts != nil:
		for _, part := range e.parts {
			if index := s.openCell(part, onlyNeeded); index >= 0 {
				return index
			}
		}
		return -1
	}
	x, y := s.openCell(e.x, onlyNeeded), s.openCell(e.y, onlyNeeded)
	if x < 0 || y >= 0 && s.cells[y].high-s.cells[y].low >= s.cells[x].high-s.cells[x].low {
		return y
	}
	return x
}
