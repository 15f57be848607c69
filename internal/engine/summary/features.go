package summary

import (
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// features are the sets of heads that the model alone determines.
type features struct {
	calls, returns bitset[node]
	bottoms        bitset[node]    // ⊥ is an abstract successor
	pathEnds       [2]bitset[node] // a maximal path may end here, for each mode
}

func (g *Graph) featuresOf(guard *limit.Guard) *features {
	return g.features.get(func() features {
		u := g.base
		f := features{calls: u.newSet(guard), returns: u.newSet(guard), bottoms: u.newSet(guard)}
		stuck := u.newSet(guard)
		for at := range u.addresses(u.heads) {
			n := u.node(at)
			kinds := g.kindsOf(n)
			if len(kinds) == 0 {
				stuck.add(n)
			}
			for i, kind := range kinds {
				switch kind {
				case pds.Ret:
					f.returns.add(n)
				case pds.Call:
					f.calls.add(n)
				}
				if kind != pds.Int && g.leadsToBottom(u.regionOf(at.in), n, i) {
					f.bottoms.add(n)
				}
			}
		}
		f.pathEnds = [2]bitset[node]{global: stuck, abstract: stuck.or(f.bottoms)}
		return f
	})
}

// solveHang finds the frames that, on some run, are never popped.
func (g *Graph) solveHang(guard *limit.Guard) *solution {
	return solveUntil(guard, g.base, g.base.heads, g.base.newSet(guard), global, true)
}

// hangingCall returns the number of a call edge whose callee may never return, or -1.
func (g *Graph) hangingCall(endless *solution, at address) int {
	n := g.base.node(at)
	for i, to := range g.edges.row(n) {
		if g.kindsOf(n)[i] == pds.Call && endless.self.sure.has(g.base.node(g.base.entry(address{at.in, to}))) {
			return i
		}
	}
	return -1
}

func (g *Graph) hangs(guard *limit.Guard) bitset[node] {
	return *g.hanging.get(func() bitset[node] {
		endless, hanging := g.solveHang(guard), g.base.newSet(guard)
		for at := range g.base.addresses(g.featuresOf(guard).calls) {
			if g.hangingCall(endless, at) >= 0 {
				hanging.add(g.base.node(at))
			}
		}
		return hanging
	})
}

// callsByName returns the heads at which call(name) holds, for each name.
func (g *Graph) callsByName(guard *limit.Guard) map[string][]node {
	return *g.calls.get(func() map[string][]node {
		calls, byEntry := map[string][]node{}, map[pds.Symbol][]node{}
		for n := range g.featuresOf(guard).calls.all() {
			for _, rule := range g.rulesOf(n) {
				guard.Tick()
				if g.model.Rules[rule].Kind != pds.Call {
					continue
				}
				names := g.model.Callees(rule)
				if len(names) == 0 {
					entry := g.model.Push(rule)[0]
					if entry == pds.Any {
						entry = g.labels[n].top
					}
					byEntry[g.model.Frame(entry)] = append(byEntry[g.model.Frame(entry)], n)
				}
				for _, name := range names {
					calls[name] = append(calls[name], n)
				}
			}
		}
		for entry, heads := range byEntry {
			name := g.model.Symbols.Name(entry)
			calls[name] = append(calls[name], heads...)
		}
		return calls
	})
}

func (g *Graph) headsInState(guard *limit.Guard, state pds.State) []node {
	return g.byState.get(func() table[pds.State, node] {
		return newTable(guard, g.model.States.Len(), func(b *tableBuilder[pds.State, node]) {
			for n := range g.base.heads.all() {
				b.add(g.model.Location(g.labels[n].state), n)
			}
		})
	}).row(state)
}

// headsWithTop leaves out the blind heads.
func (g *Graph) headsWithTop(guard *limit.Guard, top pds.Symbol) []node {
	return g.bySymbol.get(func() table[pds.Symbol, node] {
		return newTable(guard, g.model.Symbols.Len(), func(b *tableBuilder[pds.Symbol, node]) {
			for n := range g.base.heads.all() {
				if top := g.labels[n].top; top >= 0 {
					b.add(g.model.Frame(top), n)
				}
			}
		})
	}).row(top)
}
