package verify

import (
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// starts returns the initial configurations. A model with variables makes its own.
func (m *Model) starts(options Options) []pds.Config {
	if len(options.From) > 0 {
		return options.From
	}
	return m.Init
}

// inSetup returns the formula that holds in the states of m.Setup, or nil if formulas are decided at the starts themselves.
func (m *Model) inSetup(options Options) *logic.Formula {
	if m.system != nil || len(m.Setup) == 0 || len(options.From) > 0 || options.IncludeSetup {
		return nil
	}
	inside := &logic.Formula{Op: logic.State}
	for _, state := range m.Setup {
		inside.Args = append(inside.Args, logic.Term{Name: m.States.Name(state)})
	}
	return inside
}

// afterSetup returns the formula that holds at a start if f holds wherever a run from it leaves the setup.
func afterSetup(inside, f *logic.Formula) *logic.Formula {
	if inside == nil {
		return f
	}
	goal := &logic.Formula{Op: logic.And, Sub: []*logic.Formula{not(inside), f}}
	return &logic.Formula{Op: logic.Weak, Universal: true, Sub: []*logic.Formula{inside, goal}}
}

func not(f *logic.Formula) *logic.Formula {
	return &logic.Formula{Op: logic.Not, Sub: []*logic.Formula{f}}
}
