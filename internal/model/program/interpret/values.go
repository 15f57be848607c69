package interpret

// This file works out and stores values.

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/bcaret/bcaret/internal/model/program"
)

// A reader works out expressions, and notes whether they read a cell that is Unknown.
type reader struct {
	now, before Position
	unknown     bool
}

func (r *reader) cell(leaf *program.Expr, cell int) int64 {
	from := r.now
	if leaf.Op == program.Old {
		from = r.before
	}
	value := from.Cell(leaf.Var, cell)
	if !Known(value) {
		r.unknown = true
		return leaf.Type.Scalar().Low
	}
	return value
}

// outcomes says whether a truth value can be false, and whether it can be true.
func (r *reader) outcomes(e *program.Expr) (can [2]bool, err error) {
	if e.Op == program.Any {
		return [2]bool{true, true}, nil
	}
	if !e.Has(program.Any) {
		value, err := program.Evaluate(e, r.cell)
		if err == nil {
			can[value.Sign()] = true
		}
		return can, err
	}
	// Beside a `*` there are only truth values, so nothing can fail.
	var operands [3][2]bool
	for i, operand := range [...]*program.Expr{e.X, e.Y, e.Z} {
		if operands[i][0] = true; operand != nil {
			operands[i], _ = r.outcomes(operand)
		}
		if first := operands[0]; e.Op == program.And && !first[1] || e.Op == program.Or && !first[0] {
			return first, nil // the second operand is not read, and so may be open
		}
	}
	for row := range 8 {
		x, y, z := row&1, row>>1&1, row>>2
		if operands[0][x] && operands[1][y] && operands[2][z] {
			closed := &program.Expr{Op: e.Op, Type: e.Type, X: program.Truth(x == 1), Y: program.Truth(y == 1), Z: program.Truth(z == 1)}
			value, _ := program.Evaluate(closed, nil)
			can[value.Sign()] = true
		}
	}
	return can, nil
}

// A receiver is what a value is stored in.
type receiver struct {
	t      *program.Type
	choose func(cell int) int64 // for a `*`; it may return Unknown to leave that open
	// outside says that a value does not fit a cell.
	outside func(cell int, value *big.Int) error
}

// value works out the cells that a receiver gets.
func (p Position) value(e *program.Expr, to receiver) ([]int64, error) {
	r, scalar := reader{now: p}, to.t.Scalar()
	cells := make([]int64, to.t.Cells())
	for i := range cells {
		value, err := r.valueOfCell(e, i, to)
		switch {
		case err != nil:
			return nil, err
		case r.unknown:
			cells[i], r.unknown = unknownOf(scalar), false
		case e.Op == program.Any && !Known(value.Int64()):
			cells[i] = value.Int64()
		case !value.IsInt64() || !scalar.Has(value.Int64()):
			return nil, to.outside(i, value)
		default:
			cells[i] = value.Int64()
		}
	}
	return cells, nil
}

// unknownOf is Unknown, unless a type has just one value: packing relies on that one without keeping what it came from.
func unknownOf(scalar *program.Type) int64 {
	if scalar.Interval().Single() {
		return scalar.Low
	}
	return Unknown
}

func (r *reader) valueOfCell(e *program.Expr, cell int, to receiver) (*big.Int, error) {
	switch {
	case e.Has(program.Any):
		if e.Op != program.Any {
			if can, _ := r.outcomes(e); can[0] != can[1] {
				return big.NewInt(program.Truth(can[1]).Value), nil
			}
		}
		// Only a whole `*` is left open. Another value finds its cell open if a later store overwrites it.
		if chosen := to.choose(cell); Known(chosen) || chosen != Unknown && e.Op == program.Any {
			return big.NewInt(chosen), nil
		}
		return big.NewInt(to.t.Initial()), nil
	case e.Type.Kind == program.Array:
		first, err := program.Locate(e, r.cell)
		return big.NewInt(r.cell(e.Root(), first+cell)), err
	}
	return program.Evaluate(e, r.cell)
}

// A write gives new values to some cells of a variable.
type write struct {
	v     *program.Var
	first int
	cells []int64
}

// prepare works out where a target is, and then what get gives it.
func (p Position) prepare(target *program.Expr, choose Chooser, get func(receiver) ([]int64, error)) (write, error) {
	r, v := reader{now: p}, target.Root().Var
	first, err := program.Locate(target, r.cell)
	if err != nil {
		return write{}, err
	}
	cells, err := get(receiver{
		t:      target.Type,
		choose: func(cell int) int64 { return choose(v, first+cell) },
		outside: func(cell int, value *big.Int) error {
			return fmt.Errorf("%s = %v is outside %v", v.CellName(first+cell), value, v.Type.Scalar())
		},
	})
	if r.unknown {
		first, end, _ := target.Reach()
		return write{v, first, slices.Repeat([]int64{unknownOf(v.Type.Scalar())}, end-first)}, err
	}
	return write{v, first, cells}, err
}

// prepareAll works out the writes of a statement, or else its first error.
func (p Position) prepareAll(targets, values []*program.Expr, choose Chooser) ([]write, error) {
	writes := make([]write, len(targets))
	for i, target := range targets {
		var err error
		writes[i], err = p.prepare(target, choose, func(to receiver) ([]int64, error) { return p.value(values[i], to) })
		if err != nil {
			return nil, err
		}
	}
	return writes, nil
}

// with returns the position after some writes, from left to right.
func (p Position) with(writes []write) Position {
	top := *p.Top
	p.Top, p.Globals, top.Locals = &top, clone(p.Globals), clone(top.Locals)
	for _, w := range writes {
		values := p.Globals
		if _, local := p.Flow.Scope(w.v); local {
			values = top.Locals
		}
		cells := slices.Clone(values[w.v])
		if cells == nil {
			cells = slices.Repeat([]int64{Unknown}, w.v.Type.Cells())
		}
		copy(cells[w.first:], w.cells)
		values[w.v] = cells
	}
	return p
}

func clone(values Values) Values {
	if values == nil {
		return Values{}
	}
	return maps.Clone(values)
}
