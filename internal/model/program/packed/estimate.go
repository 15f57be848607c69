package packed

import "github.com/bcaret/bcaret/internal/model/program"

// This file works out expressions on intervals, where cells are unknown or a `*` stands.

// An estimate says what an expression may come to, within the domains of the unknowns.
type estimate struct {
	values  program.Interval
	mayFail bool
	// The widest unknown on which the outcome may depend, and the widest wanted
	// one: an index into Machine.unknowns plus one, or 0 if there is none.
	widest, widestWanted int32
}

type estimator func(*Machine) estimate

// Outcomes compiles a truth value in which Any may stand, to the values that it can take.
func (l *Layout) Outcomes(e *program.Expr) func(*Machine) program.Interval {
	estimated := l.estimator(e)
	return func(m *Machine) program.Interval { return estimated(m).values }
}

// depend makes e depend on all that other does.
func (m *Machine) depend(e *estimate, other estimate) {
	e.mayFail = e.mayFail || other.mayFail
	e.widest, e.widestWanted = m.wider(e.widest, other.widest), m.wider(e.widestWanted, other.widestWanted)
}

func (m *Machine) wider(a, b int32) int32 {
	if a == 0 || b != 0 && m.unknowns[b-1].width() > m.unknowns[a-1].width() {
		return b
	}
	return a
}

// settled lets an outcome that is certain depend on nothing.
func (e estimate) settled() estimate {
	if e.values.IsEmpty() || e.values.Single() && !e.mayFail {
		e.widest, e.widestWanted = 0, 0
	}
	return e
}

func (l *Layout) estimator(e *program.Expr) estimator {
	switch e.Op {
	case program.Const, program.Any:
		values, _ := e.Bounds()
		return func(*Machine) estimate { return estimate{values: values} }
	case program.Load, program.Old, program.Index:
		return l.cellEstimator(e)
	case program.Not:
		return l.estimator(program.Binary(program.Equal, e.X, program.Truth(false)))
	case program.Negate:
		return l.estimator(program.Binary(program.Subtract, program.Number(0), e.X))
	case program.And:
		return l.branchEstimator(e.X, e.Y, program.Truth(false))
	case program.Or:
		return l.branchEstimator(e.X, program.Truth(true), e.Y)
	case program.IfElse:
		return l.branchEstimator(e.X, e.Y, e.Z)
	}
	if e.X.Type.Kind == program.Array {
		return l.estimator(cellByCell(e.Op, e.X, e.Y))
	}
	op, left, right := e.Op, l.estimator(e.X), l.estimator(e.Y)
	return func(m *Machine) estimate {
		x, y := left(m), right(m)
		m.depend(&x, y)
		x.values = op.Apply(x.values, y.values)
		x.mayFail = x.mayFail || op >= program.Divide && y.values.Has(0)
		return x.settled()
	}
}

// cellByCell spells out the comparison of two arrays.
func cellByCell(op program.Op, x, y *program.Expr) *program.Expr {
	if x.Type.Kind != program.Array {
		return program.Binary(op, x, y)
	}
	join, all := program.And, program.Truth(op == program.Equal)
	if op == program.NotEqual {
		join = program.Or
	}
	for i := range int64(x.Type.Len()) {
		cell := func(array *program.Expr) *program.Expr {
			return program.Binary(program.Index, array, program.Number(array.Type.Low+i))
		}
		all = program.Binary(join, all, cellByCell(op, cell(x), cell(y)))
	}
	return all
}

func (l *Layout) branchEstimator(condition, then, otherwise *program.Expr) estimator {
	test, branches := l.estimator(condition), [2]estimator{l.estimator(otherwise), l.estimator(then)}
	return func(m *Machine) estimate {
		result := test(m)
		taken := result.values
		result.values = program.Empty
		for value := taken.Low; value <= taken.High; value++ {
			branch := branches[value](m)
			m.depend(&result, branch)
			result.values = result.values.Join(branch.values)
		}
		return result.settled()
	}
}

// A subscript is one index of a cell.
type subscript struct {
	index estimator
	array *program.Type
	size  int // of an element
}

func (l *Layout) cellEstimator(e *program.Expr) estimator {
	old := e.Root().Op == program.Old
	if fields := l.FixedPlace(e); fields != nil {
		return func(m *Machine) estimate { return m.estimateField(&fields[0], old) }
	}
	var subscripts []subscript // the innermost first
	for part := e; part.Op == program.Index; part = part.X {
		subscripts = append(subscripts, subscript{l.estimator(part.Y), part.X.Type, part.Type.Cells()})
	}
	fields := l.fields[e.Root().Var]
	return func(m *Machine) estimate { return m.estimateCells(fields, subscripts, old) }
}

func (m *Machine) estimateCells(fields []Field, subscripts []subscript, old bool) estimate {
	if len(subscripts) == 0 {
		return m.estimateField(&fields[0], old)
	}
	s := subscripts[len(subscripts)-1]
	index := s.index(m)
	result := estimate{values: program.Empty, mayFail: index.mayFail || !index.values.Within(s.array.Interval())}
	possible := index.values.Meet(s.array.Interval())
	for i := possible.Low; i <= possible.High; i++ {
		cell := m.estimateCells(fields[int(i-s.array.Low)*s.size:], subscripts[:len(subscripts)-1], old)
		m.depend(&result, cell)
		result.values = result.values.Join(cell.values)
	}
	// To split a cell tells little while it is open which one is meant.
	if index.widest != 0 {
		result.widest = index.widest
	}
	if index.widestWanted != 0 {
		result.widestWanted = index.widestWanted
	}
	return result.settled()
}

func (m *Machine) estimateField(field *Field, old bool) estimate {
	words := m.Words
	if old {
		words = m.Before
	} else if m.unknowns != nil && m.open[field.id] != 0 {
		number := m.open[field.id]
		unknown := &m.unknowns[number-1]
		result := estimate{values: unknown.Domain, widest: number}
		if unknown.Wanted {
			result.widestWanted = number
		}
		return result.settled()
	}
	value := field.Get(words)
	return estimate{values: program.Interval{Low: value, High: value}}
}
