package testkit

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A Generator makes random models and formulas, the same ones for the same seed.
//
// Its models have every feature of the language: all kinds of rule, wildcards,
// explicit pushes and pops, `as` names, stuck heads, several initial
// configurations, unused names, and propositions with arguments, patterns and automata.
type Generator struct {
	// The largest sizes of a model. Lower them for a slow engine.
	States, Procedures, Points int

	Quantified bool // every formula starts with a quantifier
	Braces     bool // formulas have A{…} and E{…} too, which the Oracle cannot decide

	random *rand.Rand
}

// NewGenerator returns a generator of models with up to 3 states, and up to 4 procedures of 3 points.
func NewGenerator(seed int) *Generator {
	return &Generator{States: 3, Procedures: 4, Points: 3, random: rand.New(rand.NewPCG(uint64(seed), 0))}
}

func (g *Generator) oneIn(n int) bool          { return g.random.IntN(n) == 0 }
func (g *Generator) between(low, high int) int { return low + g.random.IntN(high-low+1) }

// size leans towards most.
func (g *Generator) size(most int) int { return max(g.between(1, most), g.between(1, most)) }

func pick[T any](g *Generator, choices ...T) T { return choices[g.random.IntN(len(choices))] }

// several returns from low to high results of one.
func several[T any](g *Generator, low, high int, one func() T) (all []T) {
	for range g.between(low, high) {
		all = append(all, one())
	}
	return all
}

// FiniteModel returns a model that NewOracle can explore from its initial configurations.
func (g *Generator) FiniteModel() *pds.Model {
	for {
		m := g.model(g.oneIn(4))
		// Most tiny graphs are dropped, since they test little.
		if o, finite := NewOracle(m, m.Init, pds.StuckEnds); finite && len(o.points) > g.random.IntN(1+2*g.States*g.Procedures*g.Points) {
			return m
		}
	}
}

// RecursiveModel returns a model that NewOracle cannot explore, nearly always as its stack grows without bound.
func (g *Generator) RecursiveModel() *pds.Model {
	for {
		m := g.model(true)
		if _, finite := NewOracle(m, m.Init, pds.StuckEnds); !finite {
			return m
		}
	}
}

// A modelMaker fills a model whose symbols are the points of procedures, in order.
type modelMaker struct {
	*Generator
	m                  *pds.Model
	procedures, points int
	recursive          bool // else a procedure pushes only later ones
}

func (g *Generator) model(recursive bool) *pds.Model {
	k := modelMaker{g, &pds.Model{File: "random.pds"}, g.size(g.Procedures), g.size(g.Points), recursive}
	for i := range g.size(g.States) {
		k.m.States.Intern(fmt.Sprintf("p%d", i))
	}
	for i := range k.procedures * k.points {
		k.m.Symbols.Intern(fmt.Sprintf("f%d_%d", i/k.points, i%k.points))
	}
	if g.oneIn(6) {
		k.m.Symbols.Intern("p0") // both a state and a symbol, so that state($d) can hold
	}
	for state := range pds.State(k.m.States.Len()) {
		for top := range pds.Symbol(k.procedures * k.points) {
			for range pick(g, 0, 1, 1, 1, 1, 2, 2, 2, 3) {
				k.addRule(state, top)
			}
		}
	}
	for range pick(g, 0, 0, 1, 2) {
		k.addWildcardRule()
	}
	k.addInitialConfigs()
	k.addProps()
	return k.m
}

func (k *modelMaker) state() pds.State   { return pds.State(k.random.IntN(k.m.States.Len())) }
func (k *modelMaker) symbol() pds.Symbol { return pds.Symbol(k.random.IntN(k.m.Symbols.Len())) }

func (k *modelMaker) symbolOrAny() pds.Symbol { return pick(k.Generator, k.symbol(), pds.Any) }

func (k *modelMaker) pointOf(procedure int) pds.Symbol {
	return pds.Symbol(procedure*k.points + k.random.IntN(k.points))
}

func (k *modelMaker) addRule(from pds.State, top pds.Symbol) {
	procedure, firstCallee := int(top)/k.points, 0
	if !k.recursive {
		firstCallee = procedure + 1
	}
	callee := func() pds.Symbol { return k.pointOf(k.between(firstCallee, k.procedures-1)) }
	canPush, next := firstCallee < k.procedures, k.pointOf(procedure)
	switch roll := k.random.IntN(20); {
	case roll < 6 && canPush:
		k.add(from, top, pds.Call, callee(), next)
	case roll < 8 && canPush:
		k.add(from, top, pds.Int, append(several(k.Generator, 1, 2, callee), next)...)
	case roll < 13:
		k.add(from, top, pds.Int, next)
	case roll < 15:
		k.add(from, top, pds.Int)
	default:
		k.add(from, top, pds.Ret)
	}
}

func (k *modelMaker) addWildcardRule() {
	switch k.random.IntN(4) {
	case 0:
		k.add(k.state(), pds.Any, pds.Ret)
	case 1:
		k.add(k.state(), pds.Any, pds.Call, k.symbolOrAny(), k.symbolOrAny())
	default:
		k.add(k.state(), pds.Any, pds.Int, several(k.Generator, 0, 3, k.symbolOrAny)...)
	}
}

func (k *modelMaker) add(from pds.State, top pds.Symbol, kind pds.Kind, push ...pds.Symbol) {
	id := k.m.AddRule(pds.Rule{From: from, Top: top, To: k.state(), Kind: kind}, push...)
	if kind == pds.Call && k.oneIn(3) {
		k.m.SetCallees(id, several(k.Generator, 1, 2, func() string {
			return pick(k.Generator, "Open", "Close", k.m.Symbols.Name(k.symbol()))
		})...)
	}
}

func (k *modelMaker) addInitialConfigs() {
	below := several(k.Generator, 0, pick(k.Generator, 0, 3), k.symbol)
	k.m.Init = []pds.Config{{State: k.state(), Stack: slices.Insert(below, 0, 0)}}
	for k.oneIn(4) {
		k.m.Init = append(k.m.Init, pds.Config{State: k.state(), Stack: several(k.Generator, 0, 3, k.symbol)})
	}
}

func (k *modelMaker) addProps() {
	heads := [][]string{{"a"}, {"b"}, {"c"}, {"val", "h"}}
	for range 2 {
		heads = append(heads, []string{"val", k.m.Symbols.Name(k.symbol())})
	}
	for _, head := range heads {
		// A body is made before its prop is declared, and only for a new name, so none is recursive.
		var body *logic.Formula
		if len(k.m.PropsNamed(head[0])) == 0 && k.oneIn(3) {
			body = k.formulaMaker(k.m).timeless(2)
		}
		switch prop := k.m.Declare(head[0], head[1:]...); {
		case body != nil:
			prop.Bodies = append(prop.Bodies, body)
		case k.oneIn(4):
			prop.Automata = append(prop.Automata, k.automaton())
		default:
			prop.States = append(prop.States, several(k.Generator, 0, min(1, k.m.States.Len()-1), k.state)...)
			prop.Symbols = append(prop.Symbols, several(k.Generator, 1-min(1, len(prop.States)), 1+k.m.Symbols.Len()/2, k.symbol)...)
		}
	}
}

func (k *modelMaker) automaton() *pds.Automaton {
	a := &pds.Automaton{Nodes: []string{"s", "t"}, Initial: map[pds.State]pds.Node{}}
	for state, name := range k.m.States.All() {
		if !k.oneIn(4) {
			a.Initial[state], a.Nodes = pds.Node(len(a.Nodes)), append(a.Nodes, name)
		}
	}
	node := func() pds.Node { return pds.Node(k.random.IntN(len(a.Nodes))) }
	a.Edges = several(k.Generator, len(a.Nodes), 3*len(a.Nodes), func() pds.Edge {
		return pds.Edge{From: node(), Symbol: k.symbolOrAny(), To: node()}
	})
	a.Final = several(k.Generator, 1, 2, node)
	return a
}
