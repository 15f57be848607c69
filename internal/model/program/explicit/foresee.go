package explicit

// This file shows a choice that was made late at the step where the program makes it.

import (
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/interpret"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// An openedAt is one choice: a cell, and the interpret.Open that it held.
type openedAt struct {
	v    *program.Var
	cell int
	open int64
}

type closing struct {
	openedAt
	value   int64
	earlier *closing
}

// close gives an open cell its value. Nothing has read it, so a path that leaves the foreseen one may choose anew.
func (e *execution) close(open openCell, value int64) {
	fields := e.x.layout.Fields(open.v)
	for cell := range fields {
		if fields[cell] == *open.field {
			e.closed = &closing{openedAt{open.v, cell, e.position.Cell(open.v, cell)}, value, e.closed}
			e.position = e.position.With(open.v, cell, value)
		}
	}
}

// foresee returns the value that a cell will turn out to have, or else what it holds.
func (e *execution) foresee(v *program.Var, cell int, held int64) int64 {
	if value, ok := e.foreseen[openedAt{v, cell, held}]; ok && !interpret.Known(held) {
		return value
	}
	return held
}

// ChoosesLate implements trace.LateChooser.
func (e *execution) ChoosesLate() bool { return e.x.late != nil }

// Foresee implements trace.LateChooser.
func (e *execution) Foresee(end trace.Execution) trace.Execution {
	next := *e
	next.foreseen = map[openedAt]int64{}
	for c := end.(*execution).closed; c != e.closed; c = c.earlier {
		next.foreseen[c.openedAt] = c.value
	}
	fill := func(vars []*program.Var, values interpret.Values) interpret.Values {
		return valuesOf(vars, func(v *program.Var, cell int) int64 { return next.foresee(v, cell, values.Cell(v, cell)) })
	}
	next.position.Globals = fill(e.x.Globals, e.position.Globals)
	for link := &next.position.Top; *link != nil; link = &(*link).Below {
		old := *link
		*link = &interpret.Frame{At: old.At, Locals: fill(old.At.In.Vars, old.Locals), Below: old.Below}
	}
	return &next
}
