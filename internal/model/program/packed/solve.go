package packed

import (
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/program"
)

// This file is branch and prune (Van Hentenryck, McAllester and Kapur, 1997):
// halve the domain of an unknown, and drop a half in which interval arithmetic
// shows the condition to be false. An equality costs the logarithm of a domain.

// An Unknown is a cell whose value is to be chosen.
type Unknown struct {
	Field  *Field
	Domain program.Interval // not empty, and within the cell's type
	// Wanted says that each of its values matters. Of another, one is enough.
	Wanted bool
}

func (u *Unknown) width() int64 { return u.Domain.High - u.Domain.Low }

// Enumerate stores each combination of values of the wanted unknowns in
// m.Words and calls yield, until that returns false. It reports whether it got
// to the end. It leaves the other unknowns as they are, and so must yield all.
func (m *Machine) Enumerate(guard *limit.Guard, unknowns []Unknown, yield func() bool) bool {
	for i := range unknowns {
		if u := &unknowns[i]; u.Wanted {
			u.Field.Set(m.Words, u.Domain.Low)
		}
	}
	for yield() {
		guard.Tick()
		if !m.advance(unknowns) {
			return true
		}
	}
	return false
}

func (m *Machine) advance(unknowns []Unknown) bool {
	for i := len(unknowns) - 1; i >= 0; i-- {
		if u := &unknowns[i]; u.Wanted {
			if value := u.Field.Get(m.Words); value < u.Domain.High {
				u.Field.Set(m.Words, value+1)
				return true
			}
			u.Field.Set(m.Words, u.Domain.Low)
		}
	}
	return false
}

// A Solver finds the values of unknowns that make a condition true.
type Solver struct {
	estimate estimator
	exact    Bool // nil if the condition has an Any; then the estimate is exact
	mayFail  bool
	size     int
}

// Solver compiles a condition without Arg. It counts as true where some choice for each Any makes it so.
func (l *Layout) Solver(condition *program.Expr) *Solver {
	s := &Solver{estimate: l.estimator(condition)}
	_, s.mayFail = condition.Bounds()
	condition.Walk(func(e *program.Expr) { s.size += e.Type.Cells() })
	if !condition.Has(program.Any) {
		s.exact = l.Bool(condition)
	}
	return s
}

// Solve is Enumerate, for the combinations with which some values of the other
// unknowns make the condition true. It stores those values too. The unknowns
// are distinct cells, and yield must not start another search on m.
func (s *Solver) Solve(m *Machine, guard *limit.Guard, unknowns []Unknown, yield func() bool) bool {
	search := s.begin(m, guard, unknowns)
	defer search.end()
	return search.all(yield)
}

// CanFail reports whether there are values with which the condition cannot be worked out, and if so stores them.
func (s *Solver) CanFail(m *Machine, guard *limit.Guard, unknowns []Unknown) bool {
	if !s.mayFail {
		return false
	}
	search := s.begin(m, guard, unknowns)
	defer search.end()
	return search.find(true)
}

// During a search, each unknown's field holds a value from its domain.
type search struct {
	*Solver
	m        *Machine
	guard    *limit.Guard
	unwanted bool // whether there are unknowns that are not wanted
}

func (s *Solver) begin(m *Machine, guard *limit.Guard, unknowns []Unknown) search {
	if m.open == nil {
		m.open = make([]int32, m.fields)
	}
	m.unknowns = unknowns
	begun := search{Solver: s, m: m, guard: guard}
	for i, u := range unknowns {
		m.open[u.Field.id] = int32(i + 1)
		u.Field.Set(m.Words, u.Domain.Low)
		begun.unwanted = begun.unwanted || !u.Wanted
	}
	return begun
}

func (s *search) end() {
	for _, u := range s.m.unknowns {
		s.m.open[u.Field.id] = 0
	}
	s.m.unknowns = nil
}

// judge estimates the condition. That is exact if it depends on no unknown.
func (s *search) judge() estimate {
	s.guard.Spend(s.size)
	e := s.estimate(s.m)
	if e.widest != 0 || s.exact == nil || e.values.Single() && !e.mayFail {
		return e
	}
	s.m.Fault = false
	holds := s.exact(s.m)
	switch {
	case s.m.Fault:
		s.m.Fault = false
		return estimate{values: program.Empty, mayFail: true}
	case holds:
		return estimate{values: program.Interval{Low: 1, High: 1}}
	}
	return estimate{}
}

func (s *search) all(yield func() bool) bool {
	e := s.judge()
	switch {
	case !e.values.Has(1):
		return true
	case s.unwanted && e.widest != 0 && !s.find(false):
		return true
	case e.widestWanted == 0:
		return s.m.Enumerate(s.guard, s.m.unknowns, yield)
	}
	return s.bothHalves(e.widestWanted, func() bool { return s.all(yield) })
}

// find looks for values that make the condition true, or that make it fail.
func (s *search) find(failure bool) bool {
	e := s.judge()
	switch {
	case failure && !e.mayFail, !failure && !e.values.Has(1):
		return false
	case e.widest == 0:
		return true
	}
	return !s.bothHalves(e.widest, func() bool { return !s.find(failure) })
}

// bothHalves reports whether visit returns true for each half of an unknown's domain.
func (s *search) bothHalves(number int32, visit func() bool) bool {
	u := &s.m.unknowns[number-1]
	whole := u.Domain
	defer func() { u.Domain = whole }()
	middle := whole.Low + u.width()/2
	for _, half := range [...]program.Interval{{Low: whole.Low, High: middle}, {Low: middle + 1, High: whole.High}} {
		u.Domain = half
		u.Field.Set(s.m.Words, half.Low)
		if !visit() {
			return false
		}
	}
	return true
}
