package summary

import (
	"context"
	"encoding/binary"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/automaton"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// Sat returns every configuration that satisfies a closed formula, reachable or not.
func Sat(ctx context.Context, m *pds.Model, stuck pds.Stuck, f *logic.Formula, fairness ...logic.Fairness) (_ []automaton.StackClass, err error) {
	defer limit.Catch(&err)
	guard := limit.NewGuard(ctx)
	extended, init := withGenerator(guard, m)
	g := layOut(explore(guard, extended, init, Options{Stuck: stuck}))
	c := g.NewChecker(fairness...)
	c.begin(ctx, checkBudget)
	truth := c.wrapLabeling(c.terms.compile(guard, f), nil)

	// A stack w is known by the position generator<w>. What can be built on it
	// depends on nothing but the instance of that position.
	states, symbols := m.States.Len(), m.Symbols.Len()
	accepts := func(inState func(int) Position) (accepting []pds.State) {
		for state := range states {
			if guard.Spend(16); truth.holdsAt(guard, inState(state)) {
				accepting = append(accepting, pds.State(state))
			}
		}
		return accepting
	}
	classes := []automaton.StackClass{{Accepts: accepts(func(state int) Position { return g.Initial()[symbols+state] })}}
	samples, known := []Position{{}}, map[string]pds.Node{}
	classOf := func(stack Position) pds.Node {
		accepting := accepts(func(state int) Position { return stack.followEdge(symbols + state) })
		key := binary.AppendUvarint(nil, uint64(truth.originOf(guard, stack.stack).of))
		for _, state := range accepting {
			key = binary.AppendUvarint(key, uint64(state))
		}
		if _, ok := known[string(key)]; !ok {
			known[string(key)] = pds.Node(len(classes))
			classes, samples = append(classes, automaton.StackClass{Accepts: accepting}), append(samples, stack)
		}
		return known[string(key)]
	}
	for i := 0; i < len(classes); i++ {
		next := alloc[pds.Node](guard, symbols)
		for symbol := range next {
			if i == 0 {
				next[symbol] = classOf(g.Initial()[symbol])
			} else {
				next[symbol] = classOf(samples[i].followEdge(symbol))
			}
		}
		classes[i].Next, truth.frames = next, nil
	}
	return classes, nil
}

// withGenerator makes every configuration reachable, through a new control state.
// Its rules, and likewise the initial configurations, are one that pushes each
// symbol and then one that enters each state.
func withGenerator(guard *limit.Guard, m *pds.Model) (*pds.Model, []pds.Config) {
	checkSize(m.States.Len() * m.Symbols.Len())
	extended, name := m.Extensible(), "generator"
	for m.States.Has(name) {
		name += "'"
	}
	generator := extended.States.Intern(name)
	var init []pds.Config
	for symbol := range pds.Symbol(m.Symbols.Len()) {
		guard.Tick()
		extended.AddRule(pds.Rule{From: generator, Top: pds.Any, To: generator}, symbol, pds.Any)
		init = append(init, pds.Config{State: generator, Stack: []pds.Symbol{symbol}})
	}
	for state := range generator {
		guard.Tick()
		extended.AddRule(pds.Rule{From: generator, Top: pds.Any, To: state}, pds.Any)
		init = append(init, pds.Config{State: state})
	}
	return extended, init
}
