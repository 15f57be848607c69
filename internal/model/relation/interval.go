package relation

import "math/bits"

// An interval holds the integers from low to high.
type interval struct{ low, high int64 }

func (i interval) single() bool           { return i.low == i.high }
func (i interval) covers(j interval) bool { return i.low <= j.low && j.high <= i.high }
func (i interval) meets(j interval) bool  { return i.low <= j.high && j.low <= i.high }

// A doubt says why a term may have no value within its interval. The greater doubt of two operands is the result's.
type doubt uint8

const (
	noDoubt        doubt = iota
	mayBeUndefined       // a divisor may be 0, or an index out of bounds
	tooLarge             // the arithmetic may pass maxValue, so the interval says nothing
	undefined
)

// maxValue bounds what arithmetic can work out.
const (
	maxValueBits = 61
	maxValue     = 1 << maxValueBits
)

// An estimate bounds the values of a term.
type estimate struct {
	interval
	doubt doubt
}

func exactly(value int64) estimate { return estimate{interval: interval{value, value}} }

func (e estimate) known() bool { return e.low == e.high && e.doubt == noDoubt }

// calculate estimates the result of an arithmetic operator. It is exact if both operands are known.
func calculate(op Op, x, y estimate) estimate {
	worst := max(x.doubt, y.doubt)
	if worst >= tooLarge {
		return estimate{doubt: worst}
	}
	var result estimate
	switch op {
	case Add:
		result.interval = interval{x.low + y.low, x.high + y.high}
	case Subtract:
		result.interval = interval{x.low - y.high, x.high - y.low}
	case Multiply:
		result.interval = corners(x.interval, y.interval, product)
	case Divide:
		result = quotient(x.interval, y.interval)
	case Shift:
		result = shifted(x.interval, y.interval)
	}
	if result.doubt = max(result.doubt, worst); result.low < -maxValue || result.high > maxValue {
		return estimate{doubt: tooLarge}
	}
	return result
}

// corners bounds a function that is monotone in each argument.
func corners(x, y interval, f func(int64, int64) int64) interval {
	a, b, c, d := f(x.low, y.low), f(x.low, y.high), f(x.high, y.low), f(x.high, y.high)
	return interval{min(a, b, c, d), max(a, b, c, d)}
}

// product returns x*y, or something above maxValue if that is too far from 0.
func product(x, y int64) int64 {
	if high, low := bits.Mul64(uint64(max(x, -x)), uint64(max(y, -y))); high != 0 || low > maxValue {
		return maxValue + 1
	}
	return x * y
}

func quotient(x, y interval) estimate {
	switch {
	case y.low > 0 || y.high < 0:
		return estimate{interval: corners(x, y, func(x, y int64) int64 { return x / y })}
	case y.single():
		return estimate{doubt: undefined}
	}
	farthest := max(-x.low, x.high)
	return estimate{interval{-farthest, farthest}, mayBeUndefined}
}

func shifted(x, y interval) (result estimate) {
	if y.high < 0 {
		return estimate{doubt: undefined}
	}
	if y.low < 0 {
		y.low, result.doubt = 0, mayBeUndefined
	}
	result.interval = corners(x, y, func(x, y int64) int64 { return product(x, 1<<min(y, maxValueBits+1)) })
	return result
}

// A truth is a value of three-valued logic.
type truth int8

const (
	no    truth = -1
	maybe truth = 0
	yes   truth = 1
)

func truthOf(value bool) truth {
	if value {
		return yes
	}
	return no
}

// compare decides a comparison, if the estimates do. One with an undefined side is false.
func compare(op Op, x, y estimate) truth {
	var always, never bool
	switch op {
	case Equal:
		always, never = x.single() && x.interval == y.interval, !x.meets(y.interval)
	case NotEqual:
		always, never = !x.meets(y.interval), x.single() && x.interval == y.interval
	case Less:
		always, never = x.high < y.low, x.low >= y.high
	case LessEqual:
		always, never = x.high <= y.low, x.low > y.high
	}
	switch worst := max(x.doubt, y.doubt); {
	case worst == undefined || never && worst != tooLarge:
		return no
	case always && worst == noDoubt:
		return yes
	}
	return maybe
}
