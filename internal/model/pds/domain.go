package pds

import (
	"maps"
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// Domain returns what a variable without a range ranges over: the Constants, then
// the control states if it stands in state(…), and the names of calls if it stands in call(…).
func (m *Model) Domain(uses logic.Uses) []string {
	domain := m.Constants()
	if uses == 0 {
		return domain
	}
	seen := make(map[string]bool, len(domain))
	for _, name := range domain {
		seen[name] = true
	}
	add := func(name string) {
		if !seen[name] {
			seen[name], domain = true, append(domain, name)
		}
	}
	if uses&logic.InState != 0 {
		for state, name := range m.States.All() {
			if int(state) < m.States.Len()-m.Unnamed {
				add(name)
			}
		}
	}
	if uses&logic.InCall != 0 {
		for _, rule := range slices.Sorted(maps.Keys(m.callees)) {
			for _, name := range m.callees[rule] {
				add(name)
			}
		}
	}
	return domain
}
