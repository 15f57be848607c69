package summary

import (
	"slices"

	"github.com/bcaret/bcaret/internal/limit"
)

// A condition says when a formula holds at each item: for sure, or else if the
// context has one of the exits in pops.
type condition struct {
	sure bitset[item]
	pops *masks // nil if the context never matters
}

// A solution is the truth of a temporal operator, before its contexts are known.
type solution struct {
	*unfolding
	self condition
	// resume decides a callee's context, at the site's return edges. For an
	// until that is the formula itself, for a next its operand.
	resume condition

	// Of an until, for the search for a witness:
	keep, goal bitset[item]
	ownPops    bool // keep is not everywhere, so the pops are not the graph's
	runs       *popRuns

	contexts contextTable
	frames   map[*frame]origin
}

// solveNext solves EX.
func solveNext(guard *limit.Guard, operand labeling, m mode) *solution {
	u, g := operand.unfolding, operand.graph
	callers, steps := u.callersOf(guard), g.predecessors(guard, m)
	holds, sure := slices.Clone(operand.truth), u.newSet(guard)
	pending := slices.Collect(u.spots(holds))
	for len(pending) > 0 {
		at := pop(&pending)
		first, before := u.instances[at.in].first, steps.row(u.node(at))
		guard.Spend(1 + len(before))
		for _, from := range before {
			sure.add(first + item(from))
		}
		for _, site := range callers.row(first + item(at.slot)) {
			holds.add(u.item(site))
			pending = append(pending, site)
		}
	}
	return &solution{
		unfolding: u,
		self:      condition{sure, g.oneStepPops(guard, m)},
		resume:    condition{holds, *g.exitMasks.get(func() *masks { return exitsOnly(guard, g.base) })},
	}
}

// oneStepPops returns, for each head, the exits among its successors.
func (g *Graph) oneStepPops(guard *limit.Guard, m mode) *masks {
	return *g.stepPops[m].get(func() *masks {
		pops, steps := newMasks(guard, g.base), g.predecessors(guard, m)
		for id, r := range g.regions {
			row := pops.row(g.base, regionID(id))
			for exit := range r.heads {
				for _, from := range steps.row(r.first + node(exit)) {
					row.at(from).add(exit)
				}
			}
		}
		return pops
	})
}

// An untilSolver finds the items that can meet the goal without being popped.
type untilSolver struct {
	*unfolding
	guard   *limit.Guard
	keep    bitset[item]
	pops    *masks
	steps   *table[node, slot]
	returns *table[node, returnEdge]
	callers *callers
	sites   []spot
}

// solveUntil solves E[keep U goal] or, if weak, E[keep W goal].
func solveUntil(guard *limit.Guard, u *unfolding, keep, goal bitset[item], m mode, weak bool) *solution {
	g := u.graph
	s := &untilSolver{
		unfolding: u, guard: guard, keep: keep,
		steps: g.predecessors(guard, m), returns: g.returns(guard), callers: u.callersOf(guard),
	}
	sure := slices.Clone(goal)
	if weak {
		sure.absorb(keep.and(u.spread(guard, g.featuresOf(guard).pathEnds[m])))
	}
	ownPops := !slices.Equal(keep, u.heads)
	if ownPops {
		s.pops = findPops(guard, u, keep.without(sure), m)
	} else {
		s.pops = g.allPops(guard, m)
	}
	s.addAncestors(sure)
	if weak {
		s.addEndless(sure)
	}
	both := condition{sure, s.pops}
	return &solution{unfolding: u, self: both, resume: both, keep: keep, goal: goal, ownPops: ownPops}
}

// sitesBefore returns the sites that lead to an item: as their entry, or after
// a run of their callee. The result is good until the next call.
func (s *untilSolver) sitesBefore(at spot, n node, i item) []spot {
	returns, callers := s.returns.row(n), s.callers.row(i)
	if len(returns) == 0 {
		return callers
	}
	s.sites = append(s.sites[:0], callers...)
	for _, edge := range returns {
		if site := (spot{at.in, edge.site}); s.pops.at(s.unfolding, s.entry(site)).has(edge.exit) {
			s.sites = append(s.sites, site)
		}
	}
	return s.sites
}

// addAncestors adds to a set every item that can reach it.
func (s *untilSolver) addAncestors(set bitset[item]) {
	var pending []spot
	for seed := range s.spots(slices.Clone(set)) {
		for pending = append(pending, seed); len(pending) > 0; {
			at := pop(&pending)
			first, n := s.instances[at.in].first, s.node(at)
			before := s.steps.row(n)
			s.guard.Spend(1 + len(before))
			for _, from := range before {
				if i := first + item(from); !set.has(i) && s.keep.has(i) {
					set.add(i)
					pending = append(pending, spot{at.in, from})
				}
			}
			for _, site := range s.sitesBefore(at, n, first+item(at.slot)) {
				if i := s.item(site); !set.has(i) {
					set.add(i)
					pending = append(pending, site)
				}
			}
		}
	}
}

// addEndless adds the items that can go on forever: those that remain when
// items without a successor are struck out, again and again.
func (s *untilSolver) addEndless(sure bitset[item]) {
	alive := s.keep.without(sure)
	if alive.empty() {
		return
	}
	for in, instance := range s.instances {
		r := s.regionOf(instanceID(in))
		for site := r.sites; site < r.end; site++ {
			if i := instance.first + item(site); !sure.has(i) {
				alive.add(i)
			}
		}
	}
	successors := alloc[int32](s.guard, s.size)
	var struck []spot
	count := func(at spot, change int32) {
		first, n := s.instances[at.in].first, s.node(at)
		before := s.steps.row(n)
		s.guard.Spend(1 + len(before))
		for _, from := range before {
			i := first + item(from)
			if successors[i] += change; successors[i] == 0 && alive.has(i) {
				struck = append(struck, spot{at.in, from})
			}
		}
		for _, site := range s.sitesBefore(at, n, first+item(at.slot)) {
			i := s.item(site)
			if successors[i] += change; successors[i] == 0 && alive.has(i) {
				struck = append(struck, site)
			}
		}
	}
	for at := range s.spots(alive) {
		count(at, 1)
	}
	for at := range s.spots(alive) {
		if successors[s.item(at)] == 0 {
			struck = append(struck, at)
		}
	}
	for len(struck) > 0 {
		at := pop(&struck)
		alive.remove(s.item(at))
		count(at, -1)
	}
	sure.absorb(alive)
}
