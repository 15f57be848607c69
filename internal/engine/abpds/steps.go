package abpds

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A step is a rule of the model, as it applies to one head.
type step struct {
	rule pds.RuleID
	kind pds.Kind
	to   pds.State
	push []pds.Symbol
}

// bottom is ♯, which lies under every stack of the model.
const bottom pds.Symbol = -2

// steps is Δ, the model's transition relation.
type steps struct {
	guard *limit.Guard
	model *pds.Model
	stuck pds.Stuck
	rules map[modelHead][]pds.RuleID

	afterRet map[pds.State]bool // the states that a ret rule leads to
	afterPop []pds.State        // those that a pop of any kind leads to
}

type modelHead struct {
	state pds.State
	top   pds.Symbol
}

func newSteps(guard *limit.Guard, m *pds.Model, stuck pds.Stuck) *steps {
	s := &steps{guard: guard, model: m, stuck: stuck, rules: map[modelHead][]pds.RuleID{}, afterRet: map[pds.State]bool{}}
	for i, rule := range m.Rules {
		guard.Spend(4)
		id, h := pds.RuleID(i), modelHead{rule.From, rule.Top}
		s.rules[h] = append(s.rules[h], id)
		if rule.Kind == pds.Ret {
			s.afterRet[rule.To] = true
		}
		if len(m.Push(id)) == 0 {
			s.afterPop = append(s.afterPop, rule.To)
		}
	}
	slices.Sort(s.afterPop)
	s.afterPop = slices.Compact(s.afterPop)
	return s
}

// from returns the steps that a head enables.
func (s *steps) from(p pds.State, top pds.Symbol) []step {
	var enabled []step
	if top != bottom {
		for _, id := range slices.Concat(s.rules[modelHead{p, top}], s.rules[modelHead{p, pds.Any}]) {
			s.guard.Spend(1 + len(s.model.Push(id)))
			rule := s.model.Rules[id]
			enabled = append(enabled, step{id, rule.Kind, rule.To, s.model.PushOn(id, top)})
		}
	}
	if len(enabled) == 0 && s.stuck == pds.StuckLoops {
		return []step{{pds.StuckLoop, pds.Int, p, []pds.Symbol{top}}}
	}
	return enabled
}
