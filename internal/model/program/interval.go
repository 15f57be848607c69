package program

import (
	"math"
	"math/bits"
)

// This file is interval arithmetic (Moore, "Interval Analysis", 1966).

// An Interval holds the integers from Low to High. If either is at the end of
// int64, it says nothing: the value may be any integer, however large.
type Interval struct{ Low, High int64 }

var (
	unbounded = Interval{math.MinInt64, math.MaxInt64}
	// Empty is the interval of an expression that can never be worked out.
	Empty = Interval{1, 0}
)

// Interval returns the values of a type, or the indices of an array.
func (t *Type) Interval() Interval { return Interval{t.Low, t.High} }

func (i Interval) IsEmpty() bool        { return i.Low > i.High }
func (i Interval) Has(value int64) bool { return !i.Bounded() || i.Low <= value && value <= i.High }
func (i Interval) Bounded() bool        { return i.Low != math.MinInt64 && i.High != math.MaxInt64 }
func (i Interval) Single() bool         { return i.Low == i.High && i.Bounded() }

// Within reports whether all of i lies in a bounded interval.
func (i Interval) Within(o Interval) bool { return i.IsEmpty() || o.Low <= i.Low && i.High <= o.High }

// Meet returns what i has in common with a bounded interval.
func (i Interval) Meet(o Interval) Interval {
	if !i.Bounded() {
		return o
	}
	return Interval{max(i.Low, o.Low), min(i.High, o.High)}
}

// Join returns the least interval that holds both.
func (i Interval) Join(o Interval) Interval {
	switch {
	case i.IsEmpty():
		return o
	case o.IsEmpty():
		return i
	}
	return Interval{min(i.Low, o.Low), max(i.High, o.High)}
}

// Apply returns an interval that holds x op y wherever that can be worked out,
// for an operator from Equal to Remainder.
func (op Op) Apply(x, y Interval) Interval {
	switch {
	case x.IsEmpty() || y.IsEmpty():
		return Empty
	case op < Add:
		return op.compare(x, y)
	case op == Remainder && y.Bounded():
		return remainders(x, y)
	case !x.Bounded() || !y.Bounded():
		return unbounded
	case op == Add:
		return corners(x, y, CheckedAdd)
	case op == Subtract:
		return corners(x, Interval{-y.High, -y.Low}, CheckedAdd)
	case op == Multiply:
		return corners(x, y, CheckedMultiply)
	}
	divide := func(x, y int64) (int64, bool) { return FloorDivide(x, y), true }
	return corners(x, Interval{y.Low, min(y.High, -1)}, divide).Join(corners(x, Interval{max(y.Low, 1), y.High}, divide))
}

func (op Op) compare(x, y Interval) Interval {
	if !x.Bounded() || !y.Bounded() {
		return Boolean.Interval()
	}
	outcomes := Empty
	for i, possible := range [...]bool{x.Low < y.High, x.Low <= y.High && y.Low <= x.High, x.High > y.Low} {
		switch {
		case possible && op.holdsFor(i-1):
			outcomes = outcomes.Join(Interval{1, 1})
		case possible:
			outcomes = outcomes.Join(Interval{0, 0})
		}
	}
	return outcomes
}

// corners bounds an operation that is monotone in each operand.
func corners(x, y Interval, operation func(x, y int64) (int64, bool)) Interval {
	result := Empty
	if y.IsEmpty() {
		return result
	}
	for _, pair := range [...][2]int64{{x.Low, y.Low}, {x.Low, y.High}, {x.High, y.Low}, {x.High, y.High}} {
		value, ok := operation(pair[0], pair[1])
		if !ok {
			return unbounded
		}
		result = result.Join(Interval{value, value})
	}
	return result
}

func remainders(x, y Interval) Interval {
	switch {
	case y == Interval{0, 0}:
		return Empty
	case y.Single() && x.Bounded() && FloorDivide(x.Low, y.Low) == FloorDivide(x.High, y.Low):
		return Interval{FloorRemainder(x.Low, y.Low), FloorRemainder(x.High, y.Low)}
	}
	return Interval{min(y.Low+1, 0), max(y.High-1, 0)}
}

// CheckedAdd returns x + y, and whether that fits.
func CheckedAdd(x, y int64) (int64, bool) {
	sum := x + y
	return sum, (sum^x)&(sum^y) >= 0
}

// CheckedMultiply returns x * y, and whether that fits.
func CheckedMultiply(x, y int64) (int64, bool) {
	high, low := bits.Mul64(uint64(x), uint64(y))
	signedHigh := int64(high) - x>>63&y - y>>63&x
	return int64(low), signedHigh == int64(low)>>63
}

// FloorDivide returns x / y, rounded down.
func FloorDivide(x, y int64) int64 {
	quotient := x / y
	if x%y != 0 && x^y < 0 {
		quotient--
	}
	return quotient
}

// FloorRemainder returns x % y, with the sign of y.
func FloorRemainder(x, y int64) int64 {
	remainder := x % y
	if remainder != 0 && x^y < 0 {
		remainder += y
	}
	return remainder
}

// Bounds returns what the types alone say of an expression: where each of its
// cells lies, and whether working it out may fail.
func (e *Expr) Bounds() (values Interval, mayFail bool) {
	switch {
	case e == nil:
		return Empty, false
	case e.Op == Const:
		return Interval{e.Value, e.Value}, false
	}
	x, xFails := e.X.Bounds()
	y, yFails := e.Y.Bounds()
	_, zFails := e.Z.Bounds()
	mayFail = xFails || yFails || zFails
	switch {
	case e.Op == Index:
		return x, mayFail || !y.Within(e.X.Type.Interval())
	case e.Op == Negate:
		return Subtract.Apply(Interval{}, x), mayFail
	case e.Op >= Add && e.Op <= Remainder:
		return e.Op.Apply(x, y), mayFail || e.Op >= Divide && y.Has(0)
	}
	return e.Type.Scalar().Interval(), mayFail
}

// MayNotFit reports whether storing an expression in a type may be an error.
func (e *Expr) MayNotFit(t *Type) bool {
	values, mayFail := e.Bounds()
	return mayFail || !values.Within(t.Scalar().Interval())
}

// Reach returns the cells of its Root that an expression may stand for, from
// first to before end. If exact, it stands for all of them.
func (e *Expr) Reach() (first, end int, exact bool) {
	if e.Op != Index {
		return 0, e.Type.Cells(), true
	}
	first, end, exact = e.X.Reach()
	array, size := e.X.Type, e.Type.Cells()
	index, _ := e.Y.Bounds()
	index = index.Meet(array.Interval())
	if index.IsEmpty() || first == end {
		return 0, 0, false
	}
	return first + int(index.Low-array.Low)*size, end - int(array.High-index.High)*size, exact && index.Single()
}
