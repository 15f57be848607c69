package program

// This file checks the types of expressions, in statements and in formulas alike.

import (
	"errors"
	"math"
	"strconv"
	"strings"

	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/read/native"
)

// A resolver gives the meaning of an expression that is Named, Quantified, Member or Applied.
type resolver func(*native.Expression) *typed.Expr

var operators = map[native.Kind]typed.Op{
	native.And: typed.And, native.Or: typed.Or, native.EqualEqual: typed.Equal, native.NotEqual: typed.NotEqual,
	native.Less: typed.Less, native.LessEqual: typed.LessEqual, native.Greater: typed.Greater, native.GreaterEqual: typed.GreaterEqual,
	native.Plus: typed.Add, native.Minus: typed.Subtract, native.Star: typed.Multiply, native.Slash: typed.Divide, native.Percent: typed.Remainder,
}

func (resolve resolver) expression(e *native.Expression) *typed.Expr {
	switch e.Form {
	case native.Literal:
		return literal(e)
	case native.Choice:
		fail(e.Pos, "`*` stands alone: as a value that is stored, passed or returned, or as the whole condition of `if` or `while`")
	case native.Indexed:
		array := resolve.expression(e.Sub[0])
		if array.Type.Kind != typed.Array {
			fail(e.Pos, "%s is %s, not an array", cite(e.Sub[0]), describe(array.Type))
		}
		return typed.Binary(typed.Index, array, resolve.operand(e.Sub[1], typed.Integer, "an index"))
	case native.Prefix:
		if e.Sign == native.Not {
			return typed.Unary(typed.Not, resolve.operand(e.Sub[0], typed.Boolean, "the operand of `!`"))
		}
		return typed.Unary(typed.Negate, resolve.operand(e.Sub[0], typed.Integer, "the operand of `-`"))
	case native.Infix:
		return resolve.infix(e)
	case native.Named:
		if e.Text == "true" || e.Text == "false" {
			return typed.Truth(e.Text == "true")
		}
	}
	return resolve(e)
}

func (resolve resolver) infix(e *native.Expression) *typed.Expr {
	op, left, right := operators[e.Sign], e.Sub[0], e.Sub[1]
	x := resolve.expression(left)
	wanted, what := typed.Integer, "an operand of `"+e.Text+"`"
	switch {
	case op == typed.And || op == typed.Or:
		wanted = typed.Boolean
	case op == typed.Equal || op == typed.NotEqual:
		y := resolve.expression(right)
		if !compatible(x.Type, y.Type) {
			fail(right.Pos, "%s is %s, and cannot be compared with %s, which is %s", cite(left), describe(x.Type), cite(right), describe(y.Type))
		}
		return typed.Binary(op, x, y)
	case op < typed.Add && left.Form == native.Infix && x.Op >= typed.Equal && x.Op < typed.Add:
		fail(right.Pos, "comparisons do not chain; write `a < b && b < c`")
	}
	needType(left, x, wanted, what)
	return typed.Binary(op, x, resolve.operand(right, wanted, what))
}

// operand returns an expression that must be of a type, as what it serves for says.
func (resolve resolver) operand(e *native.Expression, wanted *typed.Type, what string) *typed.Expr {
	value := resolve.expression(e)
	needType(e, value, wanted, what)
	return value
}

// value is operand for a place where `*` may stand.
func (resolve resolver) value(e *native.Expression, wanted *typed.Type, what string) *typed.Expr {
	if e.Form == native.Choice {
		return typed.AnyOf(wanted)
	}
	return resolve.operand(e, wanted, what)
}

func needType(e *native.Expression, value *typed.Expr, wanted *typed.Type, what string) {
	if compatible(value.Type, wanted) {
		return
	}
	hint := ""
	switch {
	case wanted.Kind != typed.Bool || value.Type.Kind != typed.Int:
	case e.Form == native.Literal:
		hint = "; write `true` or `false`"
	default:
		hint = "; compare it, as in `" + native.Shorten(e.String()) + " != 0`"
	}
	fail(e.Pos, "%s must be %s, but %s is %s%s", what, describe(wanted), cite(e), describe(value.Type), hint)
}

// compatible reports whether values of two types can be compared, or one stored in the other. Ranges are tested in a run.
func compatible(a, b *typed.Type) bool {
	switch {
	case a.Kind != b.Kind:
		return false
	case a.Kind == typed.Array:
		return a.Low == b.Low && a.High == b.High && compatible(a.Elem, b.Elem)
	}
	return a.Kind != typed.Enum || a == b
}

func describe(t *typed.Type) string {
	switch t.Kind {
	case typed.Bool:
		return "a truth value"
	case typed.Int:
		return "an integer"
	case typed.Enum:
		return "one of " + native.Shorten(t.String())
	}
	return "an array " + native.Shorten(t.String())
}

func cite(e *native.Expression) string { return "`" + native.Shorten(e.String()) + "`" }

func literal(e *native.Expression) *typed.Expr {
	base := 10
	if len(e.Text) > 1 && e.Text[0] == '0' && strings.ContainsRune("xXbB", rune(e.Text[1])) {
		base = 0
	}
	value, err := strconv.ParseInt(e.Text, base, 64)
	if errors.Is(err, strconv.ErrRange) {
		fail(e.Pos, "the number is above %d, which is the limit", int64(math.MaxInt64))
	} else if err != nil {
		fail(e.Pos, "%s is no number, and a name cannot start with a digit", cite(e))
	}
	return typed.Number(value)
}

// constant works out an expression whose names are constants.
func (resolve resolver) constant(e *native.Expression) *typed.Expr {
	expression := resolve.expression(e)
	value, err := typed.Evaluate(expression, nil)
	if err != nil {
		fail(e.Pos, "%s cannot be worked out: %v", cite(e), err)
	}
	if !value.IsInt64() {
		fail(e.Pos, "%s does not fit in 64 bits, which is the limit for a constant", cite(e))
	}
	return typed.Constant(expression.Type, value.Int64())
}

func (resolve resolver) integer(e *native.Expression) int64 {
	value := resolve.constant(e)
	needType(e, value, typed.Integer, "a bound or a length")
	return value.Value
}

func (resolve resolver) rangeOf(low, high *native.Expression) *typed.Type {
	bound := func(e *native.Expression) int64 {
		value := resolve.integer(e)
		if value < -typed.MaxBound || value > typed.MaxBound {
			fail(e.Pos, "the bound %d is further from 0 than %d, which is the limit", value, int64(typed.MaxBound))
		}
		return value
	}
	t := typed.Range(bound(low), bound(high))
	if t.Low > t.High {
		fail(low.Pos, "the range %v is empty", t)
	}
	return t
}
