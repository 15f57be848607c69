package program

import (
	"errors"
	"fmt"
	"math/big"
)

// This file is the plain meaning of expressions, on integers of any size.

// A Valuation gives one cell of a Load, an Old or an Arg.
type Valuation func(leaf *Expr, cell int) int64

var errDivision = errors.New("division by zero")

// Evaluate works out an expression that is no array and has no Any. The error
// says why that cannot be done. A constant expression needs no valuation.
func Evaluate(e *Expr, values Valuation) (*big.Int, error) {
	switch e.Op {
	case Const:
		return big.NewInt(e.Value), nil
	case Load, Old, Arg, Index:
		cell, err := Locate(e, values)
		if err != nil {
			return nil, err
		}
		return big.NewInt(values(e.Root(), cell)), nil
	case Equal, NotEqual:
		if e.X.Type.Kind == Array {
			return compareArrays(e, values)
		}
	}
	x, err := Evaluate(e.X, values)
	if err != nil {
		return nil, err
	}
	holds := x.Sign() != 0
	switch {
	case e.Op == Not:
		return truthValue(!holds), nil
	case e.Op == Negate:
		return x.Neg(x), nil
	case e.Op == And && !holds, e.Op == Or && holds:
		return x, nil
	case e.Op == IfElse && !holds:
		return Evaluate(e.Z, values)
	case e.Op == And, e.Op == Or, e.Op == IfElse:
		return Evaluate(e.Y, values)
	}
	y, err := Evaluate(e.Y, values)
	if err != nil {
		return nil, err
	}
	return operate(e.Op, x, y)
}

// Locate returns the first cell of an expression within its Root.
func Locate(e *Expr, values Valuation) (int, error) {
	if e.Op != Index {
		return 0, nil
	}
	first, err := Locate(e.X, values)
	if err != nil {
		return 0, err
	}
	index, err := Evaluate(e.Y, values)
	if err != nil {
		return 0, err
	}
	array := e.X.Type
	if !index.IsInt64() || !array.Has(index.Int64()) {
		return 0, fmt.Errorf("index %v of %s is outside %d..%d", index, e.Root().Var.Name, array.Low, array.High)
	}
	return first + int(index.Int64()-array.Low)*e.Type.Cells(), nil
}

func compareArrays(e *Expr, values Valuation) (*big.Int, error) {
	x, err := Locate(e.X, values)
	if err != nil {
		return nil, err
	}
	y, err := Locate(e.Y, values)
	if err != nil {
		return nil, err
	}
	for cell := range e.X.Type.Cells() {
		if values(e.X.Root(), x+cell) != values(e.Y.Root(), y+cell) {
			return truthValue(e.Op == NotEqual), nil
		}
	}
	return truthValue(e.Op == Equal), nil
}

func operate(op Op, x, y *big.Int) (*big.Int, error) {
	switch op {
	case Add:
		return x.Add(x, y), nil
	case Subtract:
		return x.Sub(x, y), nil
	case Multiply:
		return x.Mul(x, y), nil
	case Divide, Remainder:
		if y.Sign() == 0 {
			return nil, errDivision
		}
		quotient, remainder := x.QuoRem(x, y, new(big.Int))
		if remainder.Sign() == -y.Sign() {
			quotient.Sub(quotient, big.NewInt(1))
			remainder.Add(remainder, y)
		}
		if op == Divide {
			return quotient, nil
		}
		return remainder, nil
	}
	return truthValue(op.holdsFor(x.Cmp(y))), nil
}

// holdsFor reports whether a comparison holds, given the sign of X - Y.
func (op Op) holdsFor(sign int) bool {
	switch op {
	case Equal:
		return sign == 0
	case NotEqual:
		return sign != 0
	case Less:
		return sign < 0
	case LessEqual:
		return sign <= 0
	case Greater:
		return sign > 0
	}
	return sign >= 0
}

func truthValue(holds bool) *big.Int {
	if holds {
		return big.NewInt(1)
	}
	return new(big.Int)
}
