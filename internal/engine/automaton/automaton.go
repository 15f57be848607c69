// Package automaton turns a set of configurations, as the engines compute it,
// into a small multi-automaton.
//
// The engines read a stack from the bottom, and so sort stacks into finitely
// many classes. Whatever a node of the result accepts, reading from the top, is
// a union of classes. The nodes are the control states and the prime residuals:
// the languages that are left after some word, and are no union of smaller such
// languages. That is the canonical residual automaton of Denis, Lemay and
// Terlutte. It never has more nodes than the minimal deterministic automaton,
// and can have exponentially fewer. It depends on the set alone, so both
// engines give the same one.
package automaton

import (
	"context"
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A StackClass is a state of a deterministic automaton that reads a stack from
// the bottom. The first class is the empty stack's, and every other is some stack's.
type StackClass struct {
	Next    []pds.Node  // for each symbol put on top, the index of the new stack's class
	Accepts []pds.State // the control states that are in the set with such a stack
}

// Reduce returns a multi-automaton for a set of a model's configurations. Each
// of its nodes and edges lies on a way from a control state to a final node.
// Its error is a *limit.Error, or the context's cause.
func Reduce(ctx context.Context, m *pds.Model, classes []StackClass) (_ *pds.Automaton, err error) {
	defer limit.Catch(&err)
	guard := limit.NewGuard(ctx)
	b := builder{
		guard: guard, model: m, residuals: findResiduals(guard, m.States.Len(), classes),
		result: &pds.Automaton{Initial: map[pds.State]pds.Node{}}, nodes: map[*residual]pds.Node{},
	}
	for state, language := range b.residuals.ofState {
		if language != nil {
			b.result.Initial[pds.State(state)] = b.add(m.States.Name(pds.State(state)), language)
		}
	}
	for node := pds.Node(0); int(node) < len(b.languages); node++ {
		b.connect(node)
	}
	return b.result, nil
}

type builder struct {
	guard     *limit.Guard
	model     *pds.Model
	residuals *residuals
	result    *pds.Automaton

	languages []*residual            // by node
	nodes     map[*residual]pds.Node // the first node of each language
	numbered  int                    // in the name of the last node that is no control state
}

func (b *builder) add(name string, language *residual) pds.Node {
	b.guard.Spend(8)
	node := pds.Node(len(b.languages))
	b.result.Nodes, b.languages = append(b.result.Nodes, name), append(b.languages, language)
	if _, known := b.nodes[language]; !known {
		b.nodes[language] = node
	}
	if language.has(emptyStack) {
		b.result.Final = append(b.result.Final, node)
	}
	return node
}

// connect adds the edges of a node. A target that will do after every symbol gets one edge, on the wildcard.
func (b *builder) connect(from pds.Node) {
	targets := b.residuals.targets(b.languages[from])
	onAny, explicit := map[*residual]bool{}, false
	for _, list := range targets {
		for _, target := range list {
			if _, known := onAny[target]; !known {
				if onAny[target] = b.residuals.followsEverySymbol(b.languages[from], target); onAny[target] {
					b.edge(from, pds.Any, target)
				}
			}
			explicit = explicit || !onAny[target]
		}
	}
	if !explicit {
		return
	}
	for symbol, letter := range b.residuals.letterOf {
		b.guard.Spend(1 + len(targets[letter]))
		for _, target := range targets[letter] {
			if !onAny[target] {
				b.edge(from, pds.Symbol(symbol), target)
			}
		}
	}
}

func (b *builder) edge(from pds.Node, symbol pds.Symbol, target *residual) {
	to, known := b.nodes[target]
	switch {
	case target == b.languages[from]:
		to = from
	case !known:
		to = b.add(b.freshName(), target)
	}
	if edges := b.result.Edges; len(edges) == cap(edges) {
		const edgeBytes = 12
		b.guard.Reserve(2 * edgeBytes * len(edges))
		b.result.Edges = slices.Grow(edges, len(edges))
	}
	b.result.Edges = append(b.result.Edges, pds.Edge{From: from, Symbol: symbol, To: to})
}

// freshName returns s1, s2 and so on. The name of a control state would make
// the node initial, and that of a symbol would be hard to read.
func (b *builder) freshName() string {
	for {
		b.numbered++
		if name := "s" + strconv.Itoa(b.numbered); !b.model.States.Has(name) && !b.model.Symbols.Has(name) {
			return name
		}
	}
}
