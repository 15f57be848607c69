package programtest

// This file gives each expression the list of all its outcomes.

import (
	"maps"
	"math/big"
	"slices"

	"github.com/bcaret/bcaret/internal/model/program"
)

// A value has the cells of an array, or one. It is nil for an error.
type value []*big.Int

// A memory holds the values of the visible variables.
type memory map[*program.Var]value

func number(n int64) value { return value{big.NewInt(n)} }

func truth(holds bool) value { return number(program.Truth(holds).Value) }

// product returns each way to take one value from each list.
func product(lists [][]value) [][]value {
	rows := [][]value{nil}
	for _, list := range lists {
		var longer [][]value
		for _, row := range rows {
			for _, v := range list {
				longer = append(longer, append(slices.Clip(row), v))
			}
		}
		rows = longer
	}
	return rows
}

func allValues(t *program.Type) (all []value) {
	if t.Kind != program.Array {
		for n := t.Low; n <= t.High; n++ {
			all = append(all, number(n))
		}
		return all
	}
	for _, row := range product(slices.Repeat([][]value{allValues(t.Elem)}, t.Len())) {
		all = append(all, slices.Concat(row...))
	}
	return all
}

func fits(v value, t *program.Type) bool {
	return v != nil && !slices.ContainsFunc(v, func(n *big.Int) bool { return !n.IsInt64() || !t.Scalar().Has(n.Int64()) })
}

func (now memory) outcomes(e *program.Expr, old memory) (all []value) {
	switch e.Op {
	case program.Const:
		return []value{number(e.Value)}
	case program.Load:
		return []value{now[e.Var]}
	case program.Old:
		return []value{old[e.Var]}
	case program.Any:
		return allValues(e.Type)
	}
	for _, x := range now.outcomes(e.X, old) {
		holds := x != nil && x[0].Sign() != 0
		switch {
		case x == nil, e.Op == program.And && !holds, e.Op == program.Or && holds:
			all = append(all, x)
		case e.Op == program.Not:
			all = append(all, truth(!holds))
		case e.Op == program.Negate:
			all = append(all, value{new(big.Int).Neg(x[0])})
		case e.Op == program.IfElse && !holds:
			all = append(all, now.outcomes(e.Z, old)...)
		case e.Op == program.IfElse, e.Op == program.And, e.Op == program.Or:
			all = append(all, now.outcomes(e.Y, old)...)
		default:
			for _, y := range now.outcomes(e.Y, old) {
				all = append(all, apply(e, x, y))
			}
		}
	}
	return all
}

func apply(e *program.Expr, x, y value) value {
	if y == nil {
		return nil
	}
	order, result := slices.CompareFunc(x, y, (*big.Int).Cmp), new(big.Int)
	switch e.Op {
	case program.Index:
		if !fits(y, program.Range(e.X.Type.Low, e.X.Type.High)) {
			return nil
		}
		return x[int(y[0].Int64()-e.X.Type.Low)*e.Type.Cells():][:e.Type.Cells()]
	case program.Add:
		return value{result.Add(x[0], y[0])}
	case program.Subtract:
		return value{result.Sub(x[0], y[0])}
	case program.Multiply:
		return value{result.Mul(x[0], y[0])}
	case program.Divide, program.Remainder:
		if y[0].Sign() == 0 {
			return nil
		}
		ratio := new(big.Rat).SetFrac(x[0], y[0])
		if result.Div(ratio.Num(), ratio.Denom()); e.Op == program.Remainder {
			result.Sub(x[0], result.Mul(result, y[0]))
		}
		return value{result}
	}
	return truth([]bool{order == 0, order != 0, order < 0, order <= 0, order > 0, order >= 0}[e.Op-program.Equal])
}

// offset returns where a target starts in its variable; not ok after an error.
func (now memory) offset(target *program.Expr) (cell int, ok bool) {
	if target.Op != program.Index {
		return 0, true
	}
	if now.outcomes(target, nil)[0] == nil {
		return 0, false
	}
	cell, _ = now.offset(target.X)
	return cell + int(now.outcomes(target.Y, nil)[0][0].Int64()-target.X.Type.Low)*target.Type.Cells(), true
}

// stored returns the memory with some values stored, or nil after an error.
func (now memory) stored(targets []*program.Expr, values []value) memory {
	next := maps.Clone(now)
	for i, target := range targets {
		cell, ok := now.offset(target)
		if !ok || !fits(values[i], target.Type) {
			return nil
		}
		v := target.Root().Var
		cells := make(value, v.Type.Cells())
		copy(cells, next[v])
		copy(cells[cell:], values[i])
		next[v] = cells
	}
	return next
}

// rows returns all outcomes of a list of expressions.
func (now memory) rows(all []*program.Expr) [][]value {
	lists := make([][]value, len(all))
	for i, e := range all {
		lists[i] = now.outcomes(e, nil)
	}
	return product(lists)
}
