package program

// This file finds the atoms that can hold nowhere by their very form.

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/read/native"
)

func (s *scope) WhyNowhere(atom *logic.Formula) string {
	comparison, isComparison := atom.Condition.(*typed.Comparison)
	switch {
	case isComparison && len(comparison.Cases) == 0:
		return "its locals are never visible together, as only those of the running procedure are; carry a value over with `forall $v in …`"
	case isComparison:
		return whyNever(comparison.Cases)
	case atom.Condition == typed.Thrown && !s.throws:
		return "the program has no `throw`"
	case atom.Op != logic.Call || slices.ContainsFunc(atom.Args, func(t logic.Term) bool { return t.Variable || s.called[t.Name] }):
	case len(atom.Args) > 0:
		return "no statement calls " + native.Cite(atom.Args[0].Name)
	case len(s.called) == 0:
		return "the program has no call"
	}
	return ""
}

// whyNever says why the types alone make all cases false; "" if they do not, or if no variable is tested.
func whyNever(cases []*typed.Expr) (reason string) {
	for _, e := range cases {
		if !e.Has(typed.Load) {
			return ""
		}
		if reason = indexOutside(e); reason != "" {
			continue
		}
		if e.Op < typed.Equal || e.Op > typed.GreaterEqual || e.X.Type.Kind != typed.Int {
			return ""
		}
		x, _ := e.X.Bounds()
		y, _ := e.Y.Bounds()
		if outcomes := e.Op.Apply(x, y); outcomes.Has(1) {
			return ""
		}
		reason = "the ranges of its variables rule it out"
	}
	return reason
}

// indexOutside says that working out e always meets an index out of bounds, if it does.
func indexOutside(e *typed.Expr) string {
	switch {
	case e == nil:
		return ""
	case e.Op == typed.And || e.Op == typed.Or:
		return indexOutside(e.X)
	case e.Op == typed.Index:
		if index, _ := e.Y.Bounds(); index.Meet(e.X.Type.Interval()).IsEmpty() {
			return "the index of " + native.Cite(e.Root().Var.Name) + " is outside " + typed.Range(e.X.Type.Low, e.X.Type.High).String()
		}
	}
	return cmp.Or(indexOutside(e.X), indexOutside(e.Y))
}
