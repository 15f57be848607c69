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
		cells = e.appendCells(cells, v, e.position.Globals)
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
					frame.Locals = e.appendCells(frame.Locals, v, f.Locals)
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
	c := e.cursor()
	c.emit = func() bool {
		found = true
		return false
	}
	c.run()
	return found
}

func (e *execution) appendCells(cells []trace.Value, v *program.Var, values interpret.Values) []trace.Value {
	for cell := range v.Type.Cells() {
		cells = append(cells, trace.Value{Name: v.CellName(cell), Value: e.format(v, v.Type.Scalar(), values.Cell(v, cell))})
	}
	return cells
}

// format spells some cells of a variable, which make a value of a type.
func (e *execution) format(v *program.Var, t *program.Type, cells ...int64) string {
	switch {
	case slices.Contains(cells, interpret.Unknown), e.x.ranks.classOf[v]&e.lost != 0:
		return trace.NotKnown
	case !interpret.Known(slices.Min(cells)):
		return trace.AnyValue
	}
	return t.Format(cells...)
}

// actionOf describes the step that has led to e.
func (e *execution) actionOf(from *program.Point, effect interpret.Effect) trace.Action {
	action := trace.Action{Statement: from.Labelled(), Throws: effect.Throws, Error: e.position.Error != nil, Chosen: effect.Chosen}
	if effect.Tested {
		action.Result = program.Boolean.Format(program.Truth(effect.Outcome).Value)
	} else if len(effect.Results) > 0 {
		var results []string
		for i, cells := range effect.Results {
			results = append(results, e.format(e.x.results[from.In.ID][i], from.In.Results[i], cells...))
		}
		action.Result = strings.Join(results, ", ")
	}
	if effect.Kind == pds.Call {
		for _, v := range from.Callee.Params {
			action.Arguments = append(action.Arguments, trace.Value{Name: v.Name, Value: e.format(v, v.Type, e.position.Top.Locals[v]...)})
		}
	}
	return action
}
