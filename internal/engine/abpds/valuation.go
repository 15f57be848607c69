package abpds

// This file has the multi-automata M_e and M_¬e of regular valuations.

import (
	"fmt"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A node is a state of an automaton.
type node int32

// everything stands for any node that accepts every stack, so that reading can stop there.
const everything node = -1

// A multiAutomaton works its edges out on demand.
type multiAutomaton interface {
	initial(p pds.State) node
	next(from node, symbol pds.Symbol) []node
	final(n node) bool
	name(n node) string
}

// A headTest decides by the control state and the top symbol. Its nodes are the control states.
type headTest struct {
	model   *pds.Model
	holds   func(pds.State, pds.Symbol) bool
	negated bool
}

func (t headTest) initial(p pds.State) node { return node(p) }
func (t headTest) final(node) bool          { return t.negated }
func (t headTest) name(n node) string       { return t.model.States.Name(pds.State(n)) }

func (t headTest) next(from node, symbol pds.Symbol) []node {
	if t.holds(pds.State(from), symbol) == t.negated {
		return nil
	}
	return []node{everything}
}

// An nfa is a nondeterministic automaton with empty moves.
type nfa struct {
	guard  *limit.Guard
	starts map[pds.State]node
	start  node // of the other control states
	nodes  []nfaNode
	names  []string // of the first nodes, if the model declares them
}

type nfaNode struct {
	final  bool
	empty  []node
	on     map[pds.Symbol][]node
	others []node              // on every symbol but those of except
	except map[pds.Symbol]bool // nil for the wildcard
}

func (a *nfa) add(n nfaNode) node {
	a.nodes = limit.Append(a.guard, a.nodes, n)
	return node(len(a.nodes) - 1)
}

func compileAutomaton(guard *limit.Guard, declared *pds.Automaton) *nfa {
	a := &nfa{guard: guard, starts: map[pds.State]node{}, nodes: make([]nfaNode, len(declared.Nodes)), names: declared.Nodes}
	a.start = a.add(nfaNode{})
	for p, n := range declared.Initial {
		a.starts[p] = node(n)
	}
	for _, n := range declared.Final {
		a.nodes[n].final = true
	}
	for _, edge := range declared.Edges {
		guard.Tick()
		from := &a.nodes[edge.From]
		if edge.Symbol == pds.Any {
			from.others = append(from.others, node(edge.To))
			continue
		}
		if from.on == nil {
			from.on = map[pds.Symbol][]node{}
		}
		from.on[edge.Symbol] = append(from.on[edge.Symbol], node(edge.To))
	}
	return a
}

func compilePattern(guard *limit.Guard, m *pds.Model, pattern *logic.Pattern) *nfa {
	a := &nfa{guard: guard}
	a.start = a.prepend(m, pattern, a.add(nfaNode{final: true}))
	return a
}

// prepend returns a node that reads a match of the pattern and goes on at rest.
func (a *nfa) prepend(m *pds.Model, pattern *logic.Pattern, rest node) node {
	var n nfaNode
	switch pattern.Op {
	case logic.OneOf:
		n.on = map[pds.Symbol][]node{}
		for _, symbol := range lookUp(&m.Symbols, pattern.Terms) {
			n.on[symbol] = []node{rest}
		}
	case logic.NoneOf:
		n.others, n.except = []node{rest}, setOf(lookUp(&m.Symbols, pattern.Terms))
	case logic.Sequence:
		for _, sub := range slices.Backward(pattern.Sub) {
			rest = a.prepend(m, sub, rest)
		}
		return rest
	case logic.Choice:
		for _, sub := range pattern.Sub {
			n.empty = append(n.empty, a.prepend(m, sub, rest))
		}
	case logic.Optional:
		n.empty = []node{a.prepend(m, pattern.Sub[0], rest), rest}
	case logic.Star, logic.Plus:
		again := a.add(nfaNode{})
		once := a.prepend(m, pattern.Sub[0], again)
		a.nodes[again].empty = []node{once, rest}
		if pattern.Op == logic.Plus {
			return once
		}
		return again
	}
	return a.add(n)
}

func (a *nfa) initial(p pds.State) node {
	if n, ok := a.starts[p]; ok {
		return n
	}
	return a.start
}

func (a *nfa) name(n node) string {
	if int(n) < len(a.names) {
		return a.names[n]
	}
	return fmt.Sprint("node ", n)
}

func (a *nfa) final(n node) bool { return a.anyFinal(a.around(n)) }

func (a *nfa) next(from node, symbol pds.Symbol) []node {
	targets := a.step(a.around(from), symbol)
	if a.acceptsEverything(a.around(targets...)) {
		return []node{everything}
	}
	return targets
}

// around returns the nodes that empty moves lead to, sorted.
func (a *nfa) around(from ...node) []node {
	found, seen := slices.Clone(from), setOf(from)
	for i := 0; i < len(found); i++ {
		a.guard.Spend(1 + len(a.nodes[found[i]].empty))
		for _, n := range a.nodes[found[i]].empty {
			if !seen[n] {
				seen[n], found = true, append(found, n)
			}
		}
	}
	slices.Sort(found)
	return found
}

func (a *nfa) step(from []node, symbol pds.Symbol) []node {
	var targets []node
	for _, n := range from {
		if targets = append(targets, a.nodes[n].on[symbol]...); !a.nodes[n].except[symbol] {
			targets = append(targets, a.nodes[n].others...)
		}
	}
	a.guard.Spend(len(targets))
	slices.Sort(targets)
	return slices.Compact(targets)
}

func (a *nfa) anyFinal(nodes []node) bool {
	return slices.ContainsFunc(nodes, func(n node) bool { return a.nodes[n].final })
}

// acceptsEverything looks among some nodes for a wildcard loop through a final
// node, as in `_*`. To miss another way of accepting everything only costs time.
func (a *nfa) acceptsEverything(nodes []node) bool {
	return a.anyFinal(nodes) && slices.ContainsFunc(nodes, func(n node) bool {
		if len(a.nodes[n].except) > 0 {
			return false
		}
		return slices.ContainsFunc(a.nodes[n].others, func(target node) bool {
			loop := a.around(target)
			return slices.Contains(loop, n) && a.anyFinal(loop)
		})
	})
}

// A complement accepts what an nfa does not, by the subset construction.
type complement struct {
	of      *nfa
	keys    pds.Names[node]
	subsets [][]node
}

func newComplement(of *nfa) *complement { return &complement{of: of} }

func (c *complement) intern(subset []node) node {
	n := c.keys.Intern(fmt.Sprint(subset))
	if int(n) == len(c.subsets) {
		c.subsets = limit.Append(c.of.guard, c.subsets, subset)
	}
	return n
}

func (c *complement) initial(p pds.State) node { return c.intern(c.of.around(c.of.initial(p))) }
func (c *complement) final(n node) bool        { return !c.of.anyFinal(c.subsets[n]) }
func (c *complement) name(n node) string       { return fmt.Sprint("subset ", n) }

func (c *complement) next(from node, symbol pds.Symbol) []node {
	subset := c.of.around(c.of.step(c.subsets[from], symbol)...)
	switch {
	case len(subset) == 0:
		return []node{everything}
	case c.of.acceptsEverything(subset):
		return nil
	}
	return []node{c.intern(subset)}
}
