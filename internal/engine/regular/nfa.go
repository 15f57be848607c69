// Package regular decides stack patterns and multi-automata by reading a stack
// from the bottom, which is the order in which a run builds it.
package regular

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// An nfa reads a stack top first. Its edges are filed under their targets,
// since a Reader follows them backwards.
type nfa struct {
	nodes     []incoming
	named     map[arrival][]pds.Node
	mentioned map[pds.Symbol]bool
	final     []pds.Node
	initial   func(pds.State) (pds.Node, bool)
}

type incoming struct {
	silent []pds.Node
	broad  []broadEdge
}

// A broadEdge reads every symbol but a few, which are sorted.
type broadEdge struct {
	from   pds.Node
	except []pds.Symbol
}

type arrival struct {
	to     pds.Node
	symbol pds.Symbol
}

func newNFA(nodes int) *nfa {
	return &nfa{nodes: make([]incoming, nodes), named: map[arrival][]pds.Node{}, mentioned: map[pds.Symbol]bool{}}
}

func (a *nfa) addNode() pds.Node {
	a.nodes = append(a.nodes, incoming{})
	return pds.Node(len(a.nodes) - 1)
}

func (a *nfa) addSilent(from, to pds.Node) { a.nodes[to].silent = append(a.nodes[to].silent, from) }

func (a *nfa) addNamed(from pds.Node, symbol pds.Symbol, to pds.Node) {
	a.mentioned[symbol] = true
	a.named[arrival{to, symbol}] = append(a.named[arrival{to, symbol}], from)
}

func (a *nfa) addBroad(from pds.Node, except []pds.Symbol, to pds.Node) {
	slices.Sort(except)
	for _, symbol := range except {
		a.mentioned[symbol] = true
	}
	a.nodes[to].broad = append(a.nodes[to].broad, broadEdge{from, except})
}

// OfAutomaton returns the reader of a multi-automaton.
func OfAutomaton(automaton *pds.Automaton) *Reader {
	a := newNFA(len(automaton.Nodes))
	for _, edge := range automaton.Edges {
		if edge.Symbol == pds.Any {
			a.addBroad(edge.From, nil, edge.To)
		} else {
			a.addNamed(edge.From, edge.Symbol, edge.To)
		}
	}
	a.final = automaton.Final
	a.initial = func(state pds.State) (pds.Node, bool) {
		node, ok := automaton.Initial[state]
		return node, ok
	}
	return newReader(a)
}

// OfPattern returns the reader of a pattern. symbols gives the stack symbols among some terms.
func OfPattern(pattern *logic.Pattern, symbols func([]logic.Term) []pds.Symbol) *Reader {
	const start, end = 0, 1
	a := newNFA(2)
	a.addPattern(start, pattern, end, symbols)
	a.final = []pds.Node{end}
	a.initial = func(pds.State) (pds.Node, bool) { return start, true }
	return newReader(a)
}

// addPattern is Thompson's construction. It adds no edge into from or out of
// to, so that the branches of a choice can share them.
func (a *nfa) addPattern(from pds.Node, p *logic.Pattern, to pds.Node, symbols func([]logic.Term) []pds.Symbol) {
	switch p.Op {
	case logic.OneOf:
		for _, symbol := range symbols(p.Terms) {
			a.addNamed(from, symbol, to)
		}
	case logic.NoneOf:
		a.addBroad(from, symbols(p.Terms), to)
	case logic.Sequence:
		for _, part := range p.Sub {
			next := a.addNode()
			a.addPattern(from, part, next, symbols)
			from = next
		}
		a.addSilent(from, to)
	case logic.Choice:
		for _, branch := range p.Sub {
			a.addPattern(from, branch, to, symbols)
		}
	case logic.Star, logic.Plus, logic.Optional:
		first, last := a.addNode(), a.addNode()
		a.addSilent(from, first)
		a.addPattern(first, p.Sub[0], last, symbols)
		a.addSilent(last, to)
		if p.Op != logic.Optional {
			a.addSilent(last, first)
		}
		if p.Op != logic.Plus {
			a.addSilent(from, to)
		}
	}
}
