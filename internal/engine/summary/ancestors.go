package summary

import "slices"

// An ancestorSearch goes backwards from the sure items of an until.
type ancestorSearch struct {
	*untilSolver
	steps   *table[node, offset]
	returns *table[node, returnEdge]
	callers *callers
	closed  bitset[item]
	pending []address

	// Where many sites share their edges, all their new return points are tried at once.
	shared  []address
	waiting bitset[item] // of those sites; nil if the graph has none
}

// addAncestors makes sure every item that can reach a sure one. It searches
// backwards, so a goal that few items can reach costs little.
func (s *untilSolver) addAncestors() {
	a := ancestorSearch{untilSolver: s, closed: s.drop.or(s.sure)}
	a.steps, a.returns, a.callers = s.backwardEdges(s.guard, s.mode)
	if s.graph.ownExits != nil {
		a.waiting = s.newSet(s.guard)
	}
	for seed := range s.addresses(slices.Clone(s.sure)) {
		a.searchFrom(seed)
	}
	for ; len(a.shared) > 0; a.shared = a.shared[1:] {
		site := a.shared[0]
		a.waiting.remove(s.item(site))
		sure := s.sureExits(site)
		for end := s.graph.sharersEnd(s.regionOf(site.in), site.offset); site.offset < end; site.offset++ {
			if i := s.item(site); !a.closed.has(i) && sure.meets(s.pops.at(s.unfolding, s.entry(site))) {
				a.closed.add(i)
				a.searchFrom(site)
			}
		}
	}
	s.sure.absorb(a.closed.without(s.drop))
}

// searchFrom closes the ancestors of a closed item. Only sureExits needs the sure ones before the end.
func (a *ancestorSearch) searchFrom(seed address) {
	u, closed, pending := a.unfolding, a.closed, append(a.pending[:0], seed)
	for len(pending) > 0 {
		at := pop(&pending)
		first, n := u.instances[at.in].first, u.node(at)
		if a.waiting != nil {
			a.sure.add(first + item(at.offset))
		}
		before := a.steps.row(n)
		a.guard.Spend(1 + len(before))
		for _, from := range before {
			if i := first + item(from); !closed.has(i) {
				closed.add(i)
				pending = append(pending, address{at.in, from})
			}
		}
		for _, site := range a.callers.row(first + item(at.offset)) {
			if i := u.item(site); !closed.has(i) {
				closed.add(i)
				pending = append(pending, site)
			}
		}
		if a.pops == nil {
			continue
		}
		for _, edge := range a.returns.row(n) {
			switch site, i := (address{at.in, edge.site}), first+item(edge.site); {
			case a.waiting != nil && a.postpone(site):
			case !closed.has(i) && (a.allReturn || a.pops.passes(u, site, edge.exit)):
				closed.add(i)
				pending = append(pending, site)
			}
		}
	}
	a.pending = pending
}

// postpone reports whether a site shares its edges, and then sees to it that it is tried later.
func (a *ancestorSearch) postpone(site address) bool {
	if !a.graph.sharesEdges(a.regionOf(site.in), site.offset+1) {
		return false
	}
	if i := a.item(site); !a.waiting.has(i) {
		a.waiting.add(i)
		a.shared = append(a.shared, site)
	}
	return true
}

// sureExits returns the exits by which a site's edges lead to a sure item.
func (s *untilSolver) sureExits(site address) exitSet {
	edges := s.graph.edges.row(s.node(site))
	s.guard.Spend(len(edges))
	exits := newBitset[offset](len(edges))
	for exit, to := range edges {
		if s.sure.has(s.item(address{site.in, to})) {
			exits.add(offset(exit))
		}
	}
	return exits
}
