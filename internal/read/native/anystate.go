package native

// This file reads `_<a> --> _<b>`: a rule for every control state.

import "github.com/bcaret/bcaret/internal/model/pds"

// anyState stands for `_` in a rule, until all control states are known.
const anyState pds.State = -1

// A parsedRule is a rule that is not yet in the model.
type parsedRule struct {
	pds.Rule
	push    []pds.Symbol
	callees []string
	offset  int
}

// state returns the control state that a token names.
func (p *statementParser) state(t Token) pds.State {
	if t.Kind == Wildcard {
		return anyState
	}
	return p.model.States.Intern(t.Text)
}

func (p *statementParser) addRule(r *parsedRule) {
	p.model.Grow(1, len(r.push))
	if id := p.model.AddRule(r.Rule, r.push...); r.callees != nil {
		p.model.SetCallees(id, r.callees...)
	}
}

// addAnyStateRules adds a copy for each control state of the rules that start with `_`.
func (p *statementParser) addAnyStateRules() {
	states, size := p.model.States.Len(), 0
	for _, written := range p.anyStateRules {
		if size += states * (1 + len(written.push)); size > MaxAnyStateSize {
			p.failAt(written.offset, "with a copy for each of the %d control states, the rules that start with `_` "+
				"come to more than %d rules and pushed symbols, which is the limit", states, MaxAnyStateSize)
		}
	}
	for _, written := range p.anyStateRules {
		p.guard.Spend(states)
		for state := range pds.State(states) {
			r := written
			if r.From = state; r.To == anyState {
				r.To = state
			}
			p.addRule(&r)
		}
	}
}
