package pds

import "slices"

// Extensible returns a copy to which states and rules can be added without changing m.
func (m *Model) Extensible() *Model {
	extended := *m
	extended.States = Names[State]{}
	extended.States.InternAll(&m.States)
	extended.Rules, extended.pushed = slices.Clip(m.Rules), slices.Clip(m.pushed)
	return &extended
}
