package packed

import (
	"math"

	"github.com/bcaret/bcaret/internal/model/program"
)

// This file compiles expressions to closures (Feeley and Lapalme, "Using
// closures for code generation", 1987). They compute on int64, and leave the
// rare result that overflows it to program.Evaluate.

type (
	// An Int works out an expression. A result that int64 cannot hold comes out as one that no type has.
	Int func(*Machine) int64
	// A Bool works out a truth value.
	Bool func(*Machine) bool
	// A Place works out the fields that an expression stands for.
	Place func(*Machine) []Field
)

// Int compiles an expression of any type but an array. It has no Any.
func (l *Layout) Int(e *program.Expr) Int {
	fast := l.integer(e)
	if !mayOverflow(e) {
		return fast
	}
	return func(m *Machine) int64 {
		fault, overflow := m.Fault, m.overflow
		m.overflow = false
		value := fast(m)
		if m.overflow {
			m.Fault = fault
			value = l.exact(e, m)
		}
		m.overflow = overflow
		return value
	}
}

// Bool compiles a truth value without Any.
func (l *Layout) Bool(e *program.Expr) Bool {
	if !mayOverflow(e) {
		return l.truth(e)
	}
	value := l.Int(e)
	return func(m *Machine) bool { return value(m) != 0 }
}

// Place compiles a Load, an Old or an Index.
func (l *Layout) Place(e *program.Expr) Place {
	if fields := l.FixedPlace(e); fields != nil {
		return func(*Machine) []Field { return fields }
	}
	index, array, size := l.Int(e.Y), e.X.Type, e.Type.Cells()
	outer := l.Place(e.X)
	return func(m *Machine) []Field {
		fields, i := outer(m), index(m)
		if !array.Has(i) {
			m.Fault, i = true, array.Low
		}
		return fields[int(i-array.Low)*size:][:size]
	}
}

// FixedPlace returns the fields of a Load, an Old or an Index if they are always the same, or else nil.
func (l *Layout) FixedPlace(e *program.Expr) []Field {
	first, end, exact := e.Reach()
	if _, mayFail := e.Bounds(); mayFail || !exact {
		return nil
	}
	return l.fields[e.Root().Var][first:end]
}

// Source returns the words from which a Load, an Old or an Index reads.
func (m *Machine) Source(e *program.Expr) []uint64 {
	if e.Root().Op == program.Old {
		return m.Before
	}
	return m.Words
}

func mayOverflow(e *program.Expr) bool {
	found := false
	e.Walk(func(part *program.Expr) {
		if !found && (part.Op == program.Negate || part.Op >= program.Add && part.Op <= program.Divide) {
			values, _ := part.Bounds()
			found = !values.Bounded()
		}
	})
	return found
}

func (l *Layout) exact(e *program.Expr, m *Machine) int64 {
	value, err := program.Evaluate(e, func(leaf *program.Expr, cell int) int64 {
		if leaf.Op == program.Arg {
			return m.Args[leaf.Value]
		}
		return l.fields[leaf.Var][cell].Get(m.Source(leaf))
	})
	switch {
	case err != nil:
		m.Fault = true
		return 0
	case !value.IsInt64():
		return math.MaxInt64
	}
	return value.Int64()
}

func (l *Layout) integer(e *program.Expr) Int {
	switch e.Op {
	case program.Const:
		value := e.Value
		return func(*Machine) int64 { return value }
	case program.Arg:
		return func(m *Machine) int64 { return m.Args[e.Value] }
	case program.Load, program.Old, program.Index:
		return l.cell(e)
	case program.Negate:
		return l.arithmetic(program.Binary(program.Subtract, program.Number(0), e.X))
	case program.Add, program.Subtract, program.Multiply, program.Divide, program.Remainder:
		return l.arithmetic(e)
	}
	holds := l.truth(e)
	return func(m *Machine) int64 {
		if holds(m) {
			return 1
		}
		return 0
	}
}

func (l *Layout) cell(e *program.Expr) Int {
	if e.Root().Op == program.Load {
		if fields := l.FixedPlace(e); fields != nil {
			field := fields[0]
			return func(m *Machine) int64 { return field.Get(m.Words) }
		}
		if fields := l.FixedPlace(e.X); fields != nil {
			index, low := l.integer(e.Y), e.X.Type.Low
			return func(m *Machine) int64 {
				if i := uint64(index(m) - low); i < uint64(len(fields)) {
					return fields[i].Get(m.Words)
				}
				m.Fault = true
				return 0
			}
		}
	}
	place := l.Place(e)
	return func(m *Machine) int64 { return place(m)[0].Get(m.Source(e)) }
}

func (l *Layout) arithmetic(e *program.Expr) Int {
	x, y := l.integer(e.X), l.integer(e.Y)
	switch e.Op {
	case program.Add:
		return func(m *Machine) int64 { return m.checked(program.CheckedAdd(x(m), y(m))) }
	case program.Subtract:
		return func(m *Machine) int64 {
			a, b := x(m), y(m)
			return m.checked(a-b, (a^b)&(a^(a-b)) >= 0)
		}
	case program.Multiply:
		return func(m *Machine) int64 { return m.checked(program.CheckedMultiply(x(m), y(m))) }
	}
	divide := e.Op == program.Divide
	return func(m *Machine) int64 {
		a, b := x(m), y(m)
		switch {
		case b == 0:
			m.Fault = true
			return 0
		case divide:
			return m.checked(program.FloorDivide(a, b), a != math.MinInt64 || b != -1)
		}
		return program.FloorRemainder(a, b)
	}
}

func (m *Machine) checked(value int64, fits bool) int64 {
	if !fits {
		m.overflow = true
	}
	return value
}

func (l *Layout) truth(e *program.Expr) Bool {
	switch e.Op {
	case program.Const, program.Load, program.Old, program.Index:
		value := l.integer(e)
		return func(m *Machine) bool { return value(m) != 0 }
	case program.Not:
		x := l.truth(e.X)
		return func(m *Machine) bool { return !x(m) }
	case program.And:
		x, y := l.truth(e.X), l.truth(e.Y)
		return func(m *Machine) bool { return x(m) && y(m) }
	case program.Or:
		x, y := l.truth(e.X), l.truth(e.Y)
		return func(m *Machine) bool { return x(m) || y(m) }
	case program.IfElse:
		x, y, z := l.truth(e.X), l.truth(e.Y), l.truth(e.Z)
		return func(m *Machine) bool {
			if x(m) {
				return y(m)
			}
			return z(m)
		}
	case program.Equal, program.NotEqual, program.Less, program.LessEqual, program.Greater, program.GreaterEqual:
		return l.comparison(e)
	}
	panic("packed: a choice in an expression that must have one value")
}

func (l *Layout) comparison(e *program.Expr) Bool {
	if e.X.Type.Kind == program.Array {
		return l.arrayComparison(e)
	}
	x, y := l.integer(e.X), l.integer(e.Y)
	switch e.Op {
	case program.Equal:
		return func(m *Machine) bool { return x(m) == y(m) }
	case program.NotEqual:
		return func(m *Machine) bool { return x(m) != y(m) }
	case program.Less:
		return func(m *Machine) bool { return x(m) < y(m) }
	case program.LessEqual:
		return func(m *Machine) bool { return x(m) <= y(m) }
	case program.Greater:
		return func(m *Machine) bool { return x(m) > y(m) }
	}
	return func(m *Machine) bool { return x(m) >= y(m) }
}

func (l *Layout) arrayComparison(e *program.Expr) Bool {
	x, y := l.Place(e.X), l.Place(e.Y)
	return func(m *Machine) bool {
		xs, ys, xWords, yWords := x(m), y(m), m.Source(e.X), m.Source(e.Y)
		for i := range xs {
			if xs[i].Get(xWords) != ys[i].Get(yWords) {
				return e.Op == program.NotEqual
			}
		}
		return e.Op == program.Equal
	}
}
