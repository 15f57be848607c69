package scan

import (
	"iter"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// subformulas yields a formula and all its parts, each once even if defs make it occur many times.
func subformulas(formula *logic.Formula) iter.Seq[*logic.Formula] {
	return func(yield func(*logic.Formula) bool) {
		seen := map[*logic.Formula]bool{}
		for open := []*logic.Formula{formula}; len(open) > 0; open = open[1:] {
			if f := open[0]; !seen[f] {
				seen[f], open = true, append(open, f.Sub...)
				if !yield(f) {
					return
				}
			}
		}
	}
}

// calleesOf returns the names in a formula's call atoms, or nil if a variable or a proposition may stand for others.
func calleesOf(formula *logic.Formula) map[string]bool {
	named, atoms := map[string]bool{}, pe.Vocabulary()
	for f := range subformulas(formula) {
		if _, isAtom := atoms[f.Name]; f.Op == logic.Prop && !isAtom {
			return nil
		}
		if f.Op != logic.Call {
			continue
		}
		for _, term := range f.Args {
			if term.Variable {
				return nil
			}
			named[term.Name] = true
		}
	}
	return named
}
