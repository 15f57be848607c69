package summary

// This file tells which verdicts a part of a model can settle.

import (
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// ShownByRuns reports whether some runs are enough to show that a formula
// holds, or that it fails, whatever other runs the model has.
func ShownByRuns(f *logic.Formula, holds bool) bool { return everyClaim(f, holds, needsSomeRun) }

// ShownByReaching is ShownByRuns for runs that may lack steps in their middle.
// Those can show that something is reached, but not that something never happens on the way.
func ShownByReaching(f *logic.Formula, holds bool) bool {
	return everyClaim(f, holds, func(f *logic.Formula, holds bool) bool {
		switch f.Op {
		case logic.Finally, logic.LinearFinally:
			return holds && needsSomeRun(f, holds)
		case logic.Globally, logic.LinearGlobally:
			return !holds && needsSomeRun(f, holds)
		case logic.Next, logic.LinearNext, logic.Runs:
			return needsSomeRun(f, holds)
		}
		return f.Op != logic.Hang && !f.Op.Temporal()
	})
}

// AsksAboutWholePaths reports whether a formula has an operator such as AF or EG, which a path can settle by just ending.
func AsksAboutWholePaths(f *logic.Formula) bool {
	return !everyClaim(f, true, func(f *logic.Formula, _ bool) bool {
		switch f.Op {
		case logic.Finally, logic.Until:
			return !f.Universal
		case logic.Globally, logic.Weak, logic.Release:
			return f.Universal
		}
		return f.Op != logic.Runs
	})
}

func needsSomeRun(f *logic.Formula, holds bool) bool {
	if f.Op == logic.Hang || f.Op.Temporal() && !f.Op.Linear() {
		return f.Universal != holds
	}
	return true
}

// everyClaim tests each subformula, with each truth value of it that a verdict may rest on.
func everyClaim(f *logic.Formula, holds bool, test func(f *logic.Formula, holds bool) bool) bool {
	type claim struct {
		*logic.Formula
		holds bool
	}
	passed := map[claim]bool{} // defs share subformulas
	var passes func(f *logic.Formula, holds bool) bool
	passes = func(f *logic.Formula, holds bool) bool {
		if passed[claim{f, holds}] {
			return true
		}
		result := test(f, holds)
		for i, sub := range f.Sub {
			switch {
			case f.Op == logic.Iff:
				result = result && passes(sub, true) && passes(sub, false)
			case f.Op == logic.Not || f.Op == logic.Implies && i == 0:
				result = result && passes(sub, !holds)
			default:
				result = result && passes(sub, holds)
			}
		}
		passed[claim{f, holds}] = result
		return result
	}
	return passes(f, holds)
}

// HidesHang reports whether a proposition or a fairness statement uses hang(). That atom speaks
// of all that a call can do, and in such a place the other functions here do not see it.
func HidesHang(m *pds.Model, fairness []logic.Fairness) bool {
	formulas := logic.FormulasOf(fairness)
	for _, prop := range m.Props() {
		formulas = append(formulas, prop.Bodies...)
	}
	return logic.Find(&logic.Formula{Op: logic.And, Sub: formulas}, logic.Hang) != nil
}
