// Package interpret runs a program one step at a time, in the plainest way: with
// all its variables and exact integers. It replays evidence, and so shares
// nothing with how values are packed.
package interpret

import (
	"math"

	"github.com/bcaret/bcaret/internal/model/program"
)

// Unknown is the value of a cell that depends on steps which were left out. No type has it.
const Unknown = math.MinInt64

// Open returns what a cell holds whose `*` was met at a step, and is yet to be chosen. No type has it.
func Open(step int) int64 { return Unknown + 1 + int64(step) }

// Known reports whether a cell has a value of its type.
func Known(value int64) bool { return value >= -program.MaxBound }

// Values holds the cells of variables. One that is absent is Unknown. Positions share them, so none is ever changed.
type Values map[*program.Var][]int64

// Cell returns one cell of a variable.
func (values Values) Cell(v *program.Var, cell int) int64 {
	if t := v.Type.Scalar(); t.Low == t.High {
		return t.Low
	}
	if cells := values[v]; cells != nil {
		return cells[cell]
	}
	return Unknown
}

// A Position is a statement that is about to run, with the values of all variables.
type Position struct {
	Flow    *program.Flow
	Globals Values
	Top     *Frame // nil once the run has ended
	Thrown  bool   // an exception has come out of the call at Top, or out of main
	Error   error  // the statement at Top has erred
}

// A Frame is a running procedure.
type Frame struct {
	At     *program.Point // below the top, the call that it waits in
	Locals Values
	Below  *Frame
}

// Cell returns one cell of a global, or of a local of the top frame.
func (p Position) Cell(v *program.Var, cell int) int64 {
	if _, local := p.Flow.Scope(v); local {
		return p.Top.Locals.Cell(v, cell)
	}
	return p.Globals.Cell(v, cell)
}

// With returns the position with another value in a global, or in a local of the top frame.
func (p Position) With(v *program.Var, cell int, value int64) Position {
	return p.with([]write{{v, cell, []int64{value}}})
}

// at returns the position with its top frame at another point.
func (p Position) at(point *program.Point) Position {
	p.Top, p.Thrown = &Frame{point, p.Top.Locals, p.Top.Below}, false
	return p
}

func (p Position) failed(err error) Position {
	p.Error = err
	return p
}
