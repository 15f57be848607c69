package pdaaal

import (
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/format"
)

// A problem puts PDAAAL's two automata into a model: the final one as a
// proposition, the initial one as configurations or as rules that build them.
type problem struct {
	model *pds.Model
	guard *limit.Guard
	line  int32  // of the initial automaton
	final string // the name of the proposition
}

func (p *problem) declareFinal(a *automaton) {
	states := &p.model.States
	p.final = format.UnusedName("pdaaal.final", func(name string) bool { return states.Has(name) || p.model.Symbols.Has(name) })
	final := &pds.Automaton{Initial: map[pds.State]pds.Node{}}
	var others pds.Names[pds.Node]
	for id, n := range a.nodes {
		p.guard.Spend(1 + len(n.edges))
		if n.isState {
			final.Initial[n.state] = pds.Node(id)
		} else {
			// In the native language, a node with the name of a control state is that state.
			n.name = format.UnusedName("final."+n.name, func(name string) bool { return states.Has(name) || others.Has(name) })
			others.Intern(n.name)
		}
		if n.accepting {
			final.Final = append(final.Final, pds.Node(id))
		}
		final.Nodes, final.Edges = format.AppendWithin(p.guard, final.Nodes, n.name), append(final.Edges, n.edges...)
	}
	p.model.Declare(p.final).Automata = []*pds.Automaton{final}
}

// setInitial reports whether there is any initial configuration.
func (p *problem) setInitial(a *automaton) bool {
	a.trim()
	configs, listed := a.list()
	if len(configs) > 0 {
		p.model.Init = configs
	} else {
		p.buildStacks(a)
	}
	return !listed || len(configs) > 0
}

// startInSetup makes a new setup state the only initial one, and returns the head of a rule from it.
func (p *problem) startInSetup() pds.Rule {
	if p.model.Symbols.Len() == 0 {
		p.model.Symbols.Intern("setup")
	}
	// Any symbol will do, and a new one would be one more value for variables.
	rule := pds.Rule{From: p.setupState("setup"), Top: 0, Line: p.line}
	p.model.Init = []pds.Config{{State: rule.From, Stack: []pds.Symbol{rule.Top}}}
	return rule
}

func (p *problem) setupState(name string) pds.State {
	state := format.Fresh(&p.model.States, name)
	p.model.Setup = append(p.model.Setup, state)
	return state
}

// buildStacks adds rules that run a trimmed automaton backwards, pushing what it
// would read. In the setup state of a node, the stack is one that the node accepts.
func (p *problem) buildStacks(a *automaton) {
	start := p.startInSetup()
	entered := make([]bool, len(a.nodes))
	for _, n := range a.nodes {
		for _, edge := range n.edges {
			entered[edge.To] = true
		}
	}
	setup := make([]pds.State, len(a.nodes))
	for id, n := range a.nodes {
		if p.guard.Tick(); entered[id] && len(n.edges) > 0 {
			setup[id] = p.setupState("setup." + n.name)
		}
	}
	for id, n := range a.nodes {
		p.guard.Reserve(4 * len(n.edges) * format.RuleBytes)
		if n.isState && n.accepting {
			start.To = n.state
			p.model.AddRule(start)
		}
		var targets []pds.State
		if n.isState {
			targets = append(targets, n.state)
		}
		if entered[id] {
			targets = append(targets, setup[id])
		}
		for _, edge := range n.edges {
			for _, target := range targets {
				below := &a.nodes[edge.To]
				if start.To = target; below.accepting {
					p.model.AddRule(start, edge.Symbol)
				}
				if len(below.edges) > 0 {
					p.model.AddRule(pds.Rule{From: setup[edge.To], Top: pds.Any, To: target, Line: p.line}, edge.Symbol, pds.Any)
				}
			}
		}
	}
}

func (p *problem) ask() logic.Check {
	if configs := p.model.Init; len(configs) > 1 {
		rule := p.startInSetup()
		for _, config := range configs {
			rule.To = config.State
			p.model.AddRule(rule, config.Stack...)
		}
	}
	formula := &logic.Formula{Op: logic.Finally, Sub: []*logic.Formula{{Op: logic.Prop, Name: p.final}}}
	return logic.Check{
		Name:        "reachable",
		Description: "Can some initial configuration reach a final one?",
		Formula:     formula,
		Text:        formula.String(),
	}
}
