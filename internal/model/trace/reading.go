package trace

// This file works out a comparison of a program from the values that a scene shows.

import (
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/program"
)

// A reading is a comparison at one position.
type reading struct {
	*program.Comparison
	cells map[string]string // the values that it can see, by name
	args  []string
}

// readingOf is nil for a formula that is no comparison of a program.
func (s Scene) readingOf(f *logic.Formula, bindings map[string]string) *reading {
	if f == nil {
		return nil
	}
	comparison, ok := f.Condition.(*program.Comparison)
	if !ok {
		return nil
	}
	r := &reading{Comparison: comparison, cells: map[string]string{}}
	if r.In != nil && len(s.Frames) > 0 && s.Frames[0].Name != r.In.Name {
		s.Frames = nil // another procedure may have locals of the same names
	}
	for _, value := range s.Values() {
		r.cells[value.Name] = value.Value
	}
	for _, arg := range f.Args {
		r.args = append(r.args, bindings["$"+arg.Name])
	}
	return r
}

func (r *reading) sees(place *program.Expr) bool { return r.cells[place.Root().Var.CellName(0)] != "" }

// valuation clears known when it is asked for a value that the scene does not give.
func (r *reading) valuation(known *bool) program.Valuation {
	return func(leaf *program.Expr, cell int) int64 {
		var text string
		if leaf.Op == program.Arg {
			text = r.args[leaf.Value]
		} else {
			text = r.cells[leaf.Var.CellName(cell)]
		}
		value, ok := parseScalar(leaf.Type.Scalar(), text)
		*known = *known && ok
		return value
	}
}

func parseScalar(t *program.Type, text string) (value int64, ok bool) {
	if t.Kind == program.Int {
		value, err := strconv.ParseInt(text, 10, 64)
		return value, err == nil
	}
	names := t.Names
	if t.Kind == program.Bool {
		names = []string{"false", "true"}
	}
	index := slices.Index(names, text)
	return int64(index), index >= 0
}

// names returns the variables and the parts of arrays that it reads, as far as their indices can be worked out.
func (r *reading) names() (names []string) {
	for _, e := range r.Cases {
		for _, place := range e.Places() {
			known := r.sees(place)
			first, err := program.Locate(place, r.valuation(&known))
			if err == nil && known {
				names = append(names, place.Root().Var.PartName(first, place.Type))
			}
		}
	}
	return names
}

// obstacle says why no case has a value. It is empty if one has, or may have.
func (r *reading) obstacle() (reason string) {
	for _, e := range r.Cases {
		places := e.Places()
		if i := slices.IndexFunc(places, func(place *program.Expr) bool { return !r.sees(place) }); i >= 0 && r.In != nil {
			reason = r.In.Name + "." + places[i].Root().Var.Name + " is not visible"
			continue
		}
		known := true
		_, err := program.Evaluate(e, r.valuation(&known))
		if err == nil || !known {
			return ""
		}
		reason = "it cannot be worked out: " + err.Error()
	}
	return reason
}
