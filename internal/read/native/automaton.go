package native

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
)

// An automaton is an automaton block, as written.
type automaton struct {
	name  string
	edges []edge
	final []string
	pos   source.Pos
}

type edge struct {
	from, to string
	symbol   Token
}

func (p *parser) automaton() *automaton {
	a := &automaton{pos: p.Pos()}
	a.name = p.Expect(Name, "the name of the automaton")
	p.Expect(OpenBrace, "`{` after the name of the automaton")
	anywhere := finalIsAlwaysKeyword(p.Lexer)
	for !p.Accept(CloseBrace) {
		if p.IsWord("final") && (anywhere || startsLastFinals(p.Lexer)) {
			for p.Next(); ; {
				if a.final = append(a.final, p.Expect(Name, "a final state")); !p.Accept(Comma) {
					break
				}
			}
			continue
		}
		var e edge
		e.from = p.Expect(Name, "an edge (from, symbol, to), `final` or `}`")
		if e.symbol = p.Token; !p.Accept(Wildcard) {
			p.Expect(Name, "the symbol of an edge (from, symbol, to)")
		}
		e.to = p.Expect(Name, "the state that an edge (from, symbol, to) leads to")
		a.edges = append(a.edges, e)
	}
	return a
}

// finalIsAlwaysKeyword reports whether the block at l can be read so. If not,
// a state or a symbol is named final, and the keyword must come last.
func finalIsAlwaysKeyword(l Lexer) bool {
	for !l.Accept(CloseBrace) {
		if l.IsWord("final") {
			for l.Next(); ; {
				if l.IsWord("final") || !l.Accept(Name) {
					return false
				}
				if !l.Accept(Comma) {
					break
				}
			}
			continue
		}
		for range 3 {
			if l.IsWord("final") || !l.Accept(Name) && !l.Accept(Wildcard) {
				return false
			}
		}
	}
	return true
}

// startsLastFinals reports whether the word "final" at l cannot start an edge.
func startsLastFinals(l Lexer) bool {
	l.Next()
	return l.Kind == CloseBrace || l.Peek().Kind != Name
}

// automaton resolves the names of an automaton block.
func (b *binder) automaton(written *automaton) *pds.Automaton {
	a := &pds.Automaton{Initial: map[pds.State]pds.Node{}}
	nodes := map[string]pds.Node{}
	node := func(name string) pds.Node {
		id, known := nodes[name]
		if !known {
			id = pds.Node(len(a.Nodes))
			nodes[name], a.Nodes = id, append(a.Nodes, name)
			if state, isState := b.model.States.Lookup(name); isState {
				a.Initial[state] = id
			}
		}
		return id
	}
	for _, e := range written.edges {
		symbol, known := pds.Any, true
		if e.symbol.Kind == Name {
			symbol, known = b.model.Symbols.Lookup(e.symbol.Text)
		}
		if !known {
			b.needSymbol(e.symbol.Text, written.pos.File.At(e.symbol.Offset))
			continue
		}
		a.Edges = append(a.Edges, pds.Edge{From: node(e.from), Symbol: symbol, To: node(e.to)})
	}
	for _, name := range written.final {
		a.Final = append(a.Final, node(name))
	}
	slices.Sort(a.Final)
	a.Final = slices.Compact(a.Final)
	b.doubtAutomaton(written, a)
	return a
}
