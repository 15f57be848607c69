package program

// This file finds the atoms that can hold nowhere by their very form.

import (
	"cmp"
	"fmt"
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
	case atom.Op != logic.Call || slices.ContainsFunc(atom.Args, func(t logic.Term) bool { return t.Variable || s.callers[t.Name] != nil }):
	case len(atom.Args) > 0:
		return "no statement calls " + native.Cite(atom.Args[0].Name)
	case len(s.callers) == 0:
		return "the program has no call"
	}
	return ""
}

// Misplaced finds call(f) & f.x == 0, which seems to test an argument, but looks at the caller's frame.
func (s *scope) Misplaced(f *logic.Formula) string {
	isCall := func(sub *logic.Formula) bool {
		return sub.Op == logic.Call && len(sub.Args) == 1 && !sub.Args[0].Variable
	}
	given := f.Sub
	if f.Op == logic.Implies {
		if given = f.Sub[:1]; given[0].Op == logic.And {
			given = given[0].Sub
		}
	}
	at := slices.IndexFunc(given, isCall)
	if at < 0 {
		return ""
	}
	callee := given[at].Args[0].Name
	seen := map[*logic.Formula]bool{}
	for open := slices.Clone(f.Sub); len(open) > 0; open = open[1:] {
		part := open[0]
		test, isComparison := part.Condition.(*typed.Comparison)
		if isComparison && test.In != nil && test.In.Name == callee && !s.callers[callee][test.In] {
			return fmt.Sprintf("`%s` is false at call(%s) and after its return, where only the caller's locals are visible; "+
				"the parameters are visible one step after the call, under AX", native.Shorten(part.String()), callee)
		}
		if staysInFrame := !part.Op.Temporal() || part.Abstract; staysInFrame && !seen[part] {
			seen[part], open = true, append(open, part.Sub...)
		}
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
