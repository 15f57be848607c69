package pdaaal

import (
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/format"
)

// This file makes the rules of a pds.Builder. They run a trimmed automaton backwards, pushing
// what it would read. In the state for a node, the stack is one that the node accepts.

type builder struct {
	*pds.Model
	building *logic.Formula
	line     int32 // of the automaton, if that is in the model's file
}

func build(model *pds.Model, a *automaton) (*pds.Model, *logic.Formula) {
	b := &builder{Model: model.Extensible(), building: &logic.Formula{Op: logic.State}}
	b.Builder = nil
	if a.file == model.File {
		b.line = a.line
	}
	if b.Symbols.Len() == 0 {
		b.Symbols = pds.Names[pds.Symbol]{}
		b.Symbols.Intern("start")
	}
	// Any symbol will do, and a new one would be one more value for variables.
	start := pds.Rule{From: b.newState("start"), Top: 0, Line: b.line}
	b.Init = []pds.Config{{State: start.From, Stack: []pds.Symbol{start.Top}}}

	entered, stateOf := a.entered(), make([]pds.State, len(a.nodes))
	for id, n := range a.nodes {
		if entered[id] && len(n.edges) > 0 {
			stateOf[id] = b.newState("start." + n.name)
		}
	}
	for id, n := range a.nodes {
		if n.isState && n.accepting {
			start.To = n.state
			b.AddRule(start)
		}
		if n.isState {
			b.push(a, n.edges, start, n.state, stateOf)
		}
		if entered[id] {
			b.push(a, n.edges, start, stateOf[id], stateOf)
		}
	}
	return b.Model, b.building
}

// push adds the rules that put the symbol of an edge on a stack that its target accepts, and go to a state.
func (b *builder) push(a *automaton, edges []pds.Edge, start pds.Rule, to pds.State, stateOf []pds.State) {
	start.To = to
	for _, edge := range edges {
		below := &a.nodes[edge.To]
		if below.accepting {
			b.AddRule(start, edge.Symbol)
		}
		if len(below.edges) > 0 {
			b.AddRule(pds.Rule{From: stateOf[edge.To], Top: pds.Any, To: to, Line: b.line}, edge.Symbol, pds.Any)
		}
	}
}

func (b *builder) newState(name string) pds.State {
	// As a formula's atom, a name means its state and its symbol alike.
	name = format.UnusedName(name, func(name string) bool { return b.States.Has(name) || b.Symbols.Has(name) })
	b.building.Args = append(b.building.Args, logic.Term{Name: name})
	b.Unnamed++
	return b.States.Intern(name)
}
