package summary

import (
	"fmt"
	"maps"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/regular"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// labelAtom returns a labeling that is right at the nodes in care.
func (c *Checker) labelAtom(f *logic.Formula, env *logic.Bindings, care bitset[node]) labeling {
	g, m := c.graph, c.graph.model
	switch f.Op {
	case logic.Or, logic.Prop, logic.State, logic.Top:
		var union pds.Prop
		c.gather(&union, f, env)
		return c.labelProp(&union, care)
	case logic.Stack:
		return c.labelStacks(regular.OfPattern(f.Pattern, func(terms []logic.Term) []pds.Symbol {
			return lookUp(&m.Symbols, resolve(terms, env))
		}), care)
	case logic.Call:
		if len(f.Args) == 0 {
			return labeling{g.base, g.featuresOf(c.guard).calls}
		}
		calls := c.nowhere()
		for _, name := range resolve(f.Args, env) {
			addAll(calls.truth, g.callsByName(c.guard)[name])
		}
		return calls
	case logic.Test:
		return c.labelTest(f, env, care)
	case logic.Ret:
		return labeling{g.base, g.featuresOf(c.guard).returns}
	case logic.Hang:
		return labeling{g.base, g.hangs(c.guard)}
	case logic.Contains:
		if args := resolve(f.Args, env); logic.NameContains(args[0], args[1]) {
			return c.nowhere().not()
		}
		return c.nowhere()
	}
	panic(fmt.Sprintf("summary: %v is no atom", f))
}

// isUnion reports whether an atom can be gathered with others.
func isUnion(f *logic.Formula) bool {
	return f.Op == logic.Prop || f.Op == logic.State || f.Op == logic.Top
}

// gather adds the parts of an atom, or of a disjunction of atoms, to a proposition.
func (c *Checker) gather(union *pds.Prop, f *logic.Formula, env *logic.Bindings) {
	m, args := c.graph.model, resolve(f.Args, env)
	c.guard.Spend(16)
	switch f.Op {
	case logic.Or:
		for _, atom := range f.Sub {
			c.gather(union, atom, env)
		}
	case logic.State:
		union.States = append(union.States, lookUp(&m.States, args)...)
	case logic.Top:
		union.Symbols = append(union.Symbols, lookUp(&m.Symbols, args)...)
	case logic.Prop:
		prop := m.Meaning(f.Name, args...)
		union.States, union.Symbols = append(union.States, prop.States...), append(union.Symbols, prop.Symbols...)
		union.Automata = append(union.Automata, prop.Automata...)
		for _, body := range prop.Bodies {
			if body.Op == logic.State || body.Op == logic.Top {
				c.gather(union, body, nil)
			} else {
				union.Bodies = append(union.Bodies, body)
			}
		}
	}
}

func resolve(terms []logic.Term, env *logic.Bindings) []string {
	names := make([]string, len(terms))
	for i, t := range terms {
		var ok bool
		if names[i], ok = env.Resolve(t); !ok {
			panic(fmt.Sprintf("summary: %v has no value", t))
		}
	}
	return names
}

// lookUp returns the ids of those names that have one.
func lookUp[ID ~int32](known *pds.Names[ID], names []string) []ID {
	var ids []ID
	for _, name := range names {
		if id, ok := known.Lookup(name); ok {
			ids = append(ids, id)
		}
	}
	return ids
}

func addAll(set bitset[node], nodes []node) {
	for _, n := range nodes {
		set.add(n)
	}
}

func (c *Checker) nowhere() labeling { return labeling{c.graph.base, c.graph.base.newSet(c.guard)} }

func (c *Checker) labelProp(prop *pds.Prop, care bitset[node]) labeling {
	holds := c.labelStates(prop.States)
	if len(prop.Symbols) > 0 {
		holds = or(c.guard, holds, c.labelTops(prop.Symbols, care))
	}
	for _, body := range prop.Bodies {
		holds = or(c.guard, holds, c.labelEverywhere(c.terms.compile(c.guard, body), nil))
	}
	for _, automaton := range prop.Automata {
		if candidates := care.and(c.labelStates(slices.Collect(maps.Keys(automaton.Initial))).truth); !candidates.empty() {
			holds = or(c.guard, holds, c.labelStacks(regular.OfAutomaton(automaton), candidates))
		}
	}
	return holds
}

func (c *Checker) labelStates(states []pds.State) labeling {
	holds := c.nowhere()
	for _, state := range states {
		addAll(holds.truth, c.graph.headsInState(c.guard, state))
	}
	return holds
}

// labelTops must tell apart the instances under a blind head, by the symbol that they lie on.
func (c *Checker) labelTops(symbols []pds.Symbol, care bitset[node]) labeling {
	g, holds := c.graph, c.nowhere()
	for _, symbol := range symbols {
		addAll(holds.truth, g.headsWithTop(c.guard, symbol))
	}
	if len(symbols) == 0 || !g.blind.meets(care) {
		return holds
	}
	wanted := newBitset[pds.Symbol](g.model.Symbols.Len())
	for _, symbol := range symbols {
		wanted.add(symbol)
	}
	const onWanted tag = 1
	matters := g.regionsUnder(c.guard, g.blind.and(care), false)
	u, origins := g.base.refine(c.guard, func(caller origin, site offset) origin {
		callee := origin{of: g.base.entry(address{caller.of, site}).in}
		switch below := g.labels[g.nodeAt(caller.of, site)].top; {
		case !matters.has(callee.of):
		case below == pds.Any || below == jump:
			callee.tag = caller.tag
		case below != bottom && wanted.has(below):
			callee.tag = onWanted
		}
		return callee
	})
	truth := u.spread(c.guard, holds.truth)
	for id, o := range origins {
		if r := &g.regions[o.of]; o.tag == onWanted {
			truth.absorbRange(u.instances[id].first, g.blind, r.first, int(r.end))
		}
	}
	return labeling{u, truth}.simplified(c.guard)
}

// labelStacks copies each region for each state that a reader can be in below it.
func (c *Checker) labelStacks(reader *regular.Reader, care bitset[node]) labeling {
	g := c.graph
	push := func(below tag, symbol pds.Symbol) regular.Suffix {
		if symbol < 0 {
			return regular.Suffix(below)
		}
		return reader.Push(c.guard, regular.Suffix(below), g.model.Frame(symbol))
	}
	matters := g.regionsUnder(c.guard, care, true)
	u, origins := g.base.refine(c.guard, func(caller origin, site offset) origin {
		callee := origin{of: g.base.entry(address{caller.of, site}).in}
		if matters.has(callee.of) {
			callee.tag = tag(push(caller.tag, g.labels[g.nodeAt(caller.of, site)].top))
		}
		return callee
	})
	truth := u.newSet(c.guard)
	for at := range u.addresses(u.spread(c.guard, care)) {
		c.guard.Tick()
		if label := g.labels[u.node(at)]; reader.Accepts(g.model.Location(label.state), push(origins[at.in].tag, label.top)) {
			truth.add(u.item(at))
		}
	}
	return labeling{u, truth}.simplified(c.guard).merged(c.guard)
}

// regionsUnder returns the regions of some heads and of the frames under them:
// of all, if deep, and otherwise of those that lie on the same symbol.
func (g *Graph) regionsUnder(guard *limit.Guard, heads bitset[node], deep bool) bitset[regionID] {
	found := newBitset[regionID](len(g.regions))
	var pending []regionID
	visit := func(r regionID) {
		if !found.has(r) {
			found.add(r)
			pending = append(pending, r)
		}
	}
	for at := range g.base.addresses(heads) {
		visit(at.in)
	}
	for len(pending) > 0 {
		for _, site := range g.sitesInto(guard, pop(&pending)) {
			guard.Tick()
			if deep || g.labels[g.base.node(site)].top < 0 {
				visit(site.in)
			}
		}
	}
	return found
}

func (g *Graph) sitesInto(guard *limit.Guard, id regionID) []address {
	r := &g.regions[id]
	return g.base.callersOf(guard).rows(r.first, r.first+node(r.end))
}
