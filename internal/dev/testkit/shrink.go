package testkit

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// Shrink drops rules, initial configurations and parts of the formula for as
// long as a test still fails, and returns what is left as Text.
func Shrink(m *pds.Model, f *logic.Formula, fails func(*pds.Model, *logic.Formula) bool) string {
	for shrunk := true; shrunk; {
		shrunk = false
		try := func(smallerModel *pds.Model, smallerFormula *logic.Formula) bool {
			if !fails(smallerModel, smallerFormula) {
				return false
			}
			m, f, shrunk = smallerModel, smallerFormula, true
			return true
		}
		for id := pds.RuleID(len(m.Rules)) - 1; id >= 0; id-- {
			try(withoutRule(m, id), f)
		}
		for i := len(m.Init) - 1; i >= 0 && len(m.Init) > 1; i-- {
			smaller := *m
			smaller.Init = slices.Delete(slices.Clone(m.Init), i, i+1)
			try(&smaller, f)
		}
		for _, smaller := range simpler(f) {
			if try(m, smaller) {
				break
			}
		}
	}
	return Text(m, f)
}

func withoutRule(m *pds.Model, dropped pds.RuleID) *pds.Model {
	// The rule's callees may be named in the formula, which must still read back.
	smaller := &pds.Model{File: m.File, States: m.States, Symbols: m.Symbols, Init: m.Init, Undeclared: pds.UndeclaredIsFalse}
	for id := range pds.RuleID(len(m.Rules)) {
		if id != dropped {
			smaller.SetCallees(smaller.AddRule(m.Rules[id], m.Push(id)...), m.Callees(id)...)
		}
	}
	for _, prop := range m.Props() {
		*smaller.Declare(prop.Name, prop.Args...) = *prop
	}
	return smaller
}

// simpler returns the formulas that have one part of f replaced by a constant or by one of its operands.
func simpler(f *logic.Formula) (all []*logic.Formula) {
	if f.Op == logic.True || f.Op == logic.False {
		return nil
	}
	all = []*logic.Formula{{Op: logic.True}, {Op: logic.False}}
	if f.Op != logic.Exists && f.Op != logic.Forall {
		all = append(all, f.Sub...)
	}
	for i, sub := range f.Sub {
		for _, replacement := range simpler(sub) {
			changed := *f
			changed.Sub = slices.Clone(f.Sub)
			changed.Sub[i] = replacement
			all = append(all, &changed)
		}
	}
	return all
}
