package pds

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// Conditions returns those of the tests in some formulas, and in the propositions that they name.
func (m *Model) Conditions(formulas []*logic.Formula) (conditions []logic.Condition) {
	seen, named := map[*logic.Formula]bool{nil: true}, map[string]bool{}
	for open := slices.Clone(formulas); len(open) > 0; open = open[1:] {
		f := open[0]
		if seen[f] {
			continue
		}
		seen[f], open = true, append(open, f.Sub...)
		if f.Op == logic.Test {
			conditions = append(conditions, f.Condition)
		}
		if f.Op == logic.Prop && !named[f.Name] {
			named[f.Name] = true
			for _, prop := range m.PropsNamed(f.Name) {
				open = append(open, prop.Bodies...)
			}
		}
	}
	return conditions
}
