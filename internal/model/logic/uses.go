package logic

import "slices"

// Uses says in which kinds of atom a variable stands, as far as that widens what it ranges over.
type Uses uint8

const (
	InState Uses = 1 << iota
	InCall
)

// UsesOf returns the uses of a quantifier's variable.
func UsesOf(quantifier *Formula) (uses Uses) {
	isIt := func(t Term) bool { return t.Variable && t.Name == quantifier.Name }
	seen := map[*Formula]bool{}
	for open := slices.Clone(quantifier.Sub); len(open) > 0; open = open[1:] {
		f := open[0]
		switch {
		case seen[f] || (f.Op == Exists || f.Op == Forall) && f.Name == quantifier.Name:
			continue
		case f.Op == State && slices.ContainsFunc(f.Args, isIt):
			uses |= InState
		case f.Op == Call && slices.ContainsFunc(f.Args, isIt):
			uses |= InCall
		}
		seen[f], open = true, append(open, f.Sub...)
	}
	return uses
}

// FormulasOf returns the formulas of some fairness statements.
func FormulasOf(fairness []Fairness) (formulas []*Formula) {
	for _, fair := range fairness {
		if formulas = append(formulas, fair.Often); fair.Premise != nil {
			formulas = append(formulas, fair.Premise)
		}
	}
	return formulas
}

// Find returns an outermost subformula with some operator, or nil.
func Find(f *Formula, op Op) *Formula {
	seen := map[*Formula]bool{} // defs share subformulas
	for open := []*Formula{f}; len(open) > 0; open = open[1:] {
		if f := open[0]; f.Op == op {
			return f
		} else if !seen[f] {
			seen[f], open = true, append(open, f.Sub...)
		}
	}
	return nil
}
