package explicit

// This file puts an execution in the author's terms.

import (
	"iter"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/interpret"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// Globals implements trace.Execution.
func (e *execution) Globals() (cells []trace.Value) {
	for _, v := range e.x.Globals {
		cells = appendCells(cells, v, e.position.Globals)
	}
	return cells
}

// Frames implements trace.Execution.
func (e *execution) Frames() iter.Seq[trace.Frame] {
	return func(yield func(trace.Frame) bool) {
		for f := e.position.Top; f != nil; f = f.Below {
			frame := trace.Frame{Name: f.At.In.Name, Line: f.At.Line}
			for _, v := range f.At.In.Vars {
				if scope, _ := e.x.Scope(v); scope.Has(f.At) {
					frame.Locals = appendCells(frame.Locals, v, f.Locals)
				}
			}
			if !yield(frame) {
				return
			}
		}
	}
}

// Problem implements trace.Execution.
func (e *execution) Problem() string {
	switch p := e.position; {
	case p.Error != nil:
		return e.x.place(p.Top.At) + ": " + p.Error.Error()
	case p.Refuted(), p.Top != nil && p.Top.At.Kind == program.Assign && p.Top.At.Cond != nil && !e.hasStep():
		return e.x.whyStuck(p.Top.At)
	}
	return ""
}

func (e *execution) hasStep() (found bool) {
	c := e.x.replayCursor()
	c.emit = func() bool {
		found = true
		return false
	}
	c.load(e.head())
	c.run()
	return found
}

func appendCells(cells []trace.Value, v *program.Var, values interpret.Values) []trace.Value {
	for cell := range v.Type.Cells() {
		cells = append(cells, trace.Value{Name: v.CellName(cell), Value: format(v.Type.Scalar(), values.Cell(v, cell))})
	}
	return cells
}

func format(t *program.Type, cells ...int64) string {
	if slices.Contains(cells, interpret.Unknown) {
		return trace.NotKnown
	}
	return t.Format(cells...)
}

func actionOf(from *program.Point, effect interpret.Effect, to interpret.Position) trace.Action {
	action := trace.Action{Statement: from.Statement(), Throws: effect.Throws}
	if effect.Tested {
		action.Result = program.Boolean.Format(program.Truth(effect.Outcome).Value)
	} else if len(effect.Results) > 0 {
		var results []string
		for i, cells := range effect.Results {
			results = append(results, format(from.In.Results[i], cells...))
		}
		action.Result = strings.Join(results, ", ")
	}
	if effect.Kind == pds.Call {
		for _, v := range from.Callee.Params {
			action.Arguments = append(action.Arguments, trace.Value{Name: v.Name, Value: format(v.Type, to.Top.Locals[v]...)})
		}
	}
	return action
}
