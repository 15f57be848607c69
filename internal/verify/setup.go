package verify

import (
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// AfterSetup returns the formula that holds at m.Init if f holds wherever a run
// leaves the states of m.Setup. Without such states, that is f.
func AfterSetup(m *pds.Model, f *logic.Formula) *logic.Formula { return afterSetup(inSetup(m), f) }

// inSetup returns the formula that holds in the states of m.Setup, or nil if there are none.
func inSetup(m *pds.Model) *logic.Formula {
	if len(m.Setup) == 0 {
		return nil
	}
	inside := &logic.Formula{Op: logic.State}
	for _, state := range m.Setup {
		inside.Args = append(inside.Args, logic.Term{Name: m.States.Name(state)})
	}
	return inside
}

func afterSetup(inside, f *logic.Formula) *logic.Formula {
	if inside == nil {
		return f
	}
	outside := &logic.Formula{Op: logic.Not, Sub: []*logic.Formula{inside}}
	goal := &logic.Formula{Op: logic.And, Sub: []*logic.Formula{outside, f}}
	return &logic.Formula{Op: logic.Weak, Universal: true, Sub: []*logic.Formula{inside, goal}}
}
