package pds

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// Extensible returns a copy to which states and rules can be added without changing m.
func (m *Model) Extensible() *Model {
	extended := *m
	extended.States = Names[State]{}
	extended.States.InternAll(&m.States)
	extended.Rules, extended.pushed = slices.Clip(m.Rules), slices.Clip(m.pushed)
	return &extended
}

// A Builder turns a set of initial configurations into rules, which build each of them from one new start.
type Builder struct {
	// Needed says that they are too many for Model.Init, which is then empty.
	Needed bool
	// Build returns the model with those rules and their states after its own,
	// and the formula that holds in those states. It is safe for concurrent use.
	Build func() (built *Model, building *logic.Formula)
}
