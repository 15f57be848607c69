package summary

import "github.com/bcaret/bcaret/internal/base/limit"

// An exitSet is a set of the exits of one region.
type exitSet = bitset[slot]

// masks holds an exitSet for each item of an unfolding.
type masks struct {
	of    *unfolding // the graph's own one serves for every other
	first []int      // for each instance, in words
	words []uint64
}

func newMasks(guard *limit.Guard, u *unfolding) *masks {
	m := &masks{of: u, first: alloc[int](guard, len(u.instances))}
	size := 0
	for in := range instanceID(len(u.instances)) {
		r := u.regionOf(in)
		m.first[in] = size
		size += r.maskWords() * int(r.end)
	}
	checkSize(size)
	m.words = alloc[uint64](guard, size)
	return m
}

// A maskRow holds the exitSets of one instance.
type maskRow struct {
	words  []uint64
	stride int
}

func (m *masks) row(u *unfolding, in instanceID) maskRow {
	stride := u.regionOf(in).maskWords()
	if m.of != u {
		in = u.instances[in].region
	}
	return maskRow{m.words[m.first[in]:], stride}
}

func (r maskRow) at(s slot) exitSet { return r.words[int(s)*r.stride:][:r.stride] }

func (m *masks) at(u *unfolding, at spot) exitSet { return m.row(u, at.in).at(at.slot) }

// exitsOnly returns masks in which each exit has itself, and all else nothing.
func exitsOnly(guard *limit.Guard, u *unfolding) *masks {
	m := newMasks(guard, u)
	for in := range instanceID(len(u.instances)) {
		row := m.row(u, in)
		for exit := range u.regionOf(in).heads {
			row.at(exit).add(exit)
		}
	}
	return m
}

// allPops is findPops without any condition on the way. It is the same for all checks.
func (g *Graph) allPops(guard *limit.Guard, m mode) *masks {
	return *g.freePops[m].get(func() *masks {
		if m == global {
			return g.globalPops(guard)
		}
		return findPops(guard, g.base, g.base.newSet(guard), m)
	})
}

// globalPops needs no search, since each head can be popped at every exit of its region.
func (g *Graph) globalPops(guard *limit.Guard) *masks {
	pops := exitsOnly(guard, g.base)
	for id, r := range g.regions {
		row, all := pops.row(g.base, regionID(id)), newBitset[slot](int(r.heads))
		guard.Spend(int(r.end))
		for exit := range r.heads {
			all.add(exit)
		}
		for s := r.heads; s < r.sites; s++ {
			copy(row.at(s), all)
		}
		// A site returns to exits, heads and jumps; the jumps come last, and return to exits.
		for s := r.end - 1; s >= r.sites; s-- {
			for _, to := range g.edges.row(r.first + node(s)) {
				row.at(s).absorb(row.at(to))
			}
		}
	}
	return pops
}

// findPops returns, for each item, the exits that it can reach without passing a blocked item.
func findPops(guard *limit.Guard, u *unfolding, blocked bitset[item], m mode) *masks {
	g := u.graph
	pops := exitsOnly(guard, u)
	steps, returns, callers := g.predecessors(guard, m), g.returns(guard), u.callersOf(guard)
	queued := u.newSet(guard)
	var queue, round []spot
	grew := func(at spot) {
		if i := u.item(at); !queued.has(i) {
			queued.add(i)
			queue = append(queue, at)
		}
	}
	for in := range instanceID(len(u.instances)) {
		for exit := range u.regionOf(in).heads {
			grew(spot{in, exit})
		}
		// One instance at a time keeps the work in the processor's cache.
		for len(queue) > 0 {
			round, queue = queue, round[:0]
			for _, at := range round {
				first, n, row := u.instances[at.in].first, u.node(at), pops.row(u, at.in)
				queued.remove(first + item(at.slot))
				own, before := row.at(at.slot), steps.row(n)
				guard.Spend(1 + len(before))
				for _, from := range before {
					if !blocked.has(first+item(from)) && row.at(from).absorb(own) {
						grew(spot{at.in, from})
					}
				}
				for _, edge := range returns.row(n) {
					site := spot{at.in, edge.site}
					if !blocked.has(first+item(edge.site)) && pops.passes(u, site, edge.exit) && row.at(edge.site).absorb(own) {
						grew(site)
					}
				}
				for _, site := range callers.row(first + item(at.slot)) {
					if !blocked.has(u.item(site)) && pops.resume(guard, u, site, own) {
						grew(site)
					}
				}
			}
		}
	}
	return pops
}

// passes reports whether the callee of a site can be popped at an exit.
func (m *masks) passes(u *unfolding, site spot, exit slot) bool {
	return m.at(u, u.entry(site)).has(exit)
}

// resume gives a site the exits of what follows some exits of its callee, and reports whether it gained any.
func (m *masks) resume(guard *limit.Guard, u *unfolding, site spot, exits exitSet) (grew bool) {
	row, resumes := m.row(u, site.in), u.graph.edges.row(u.node(site))
	guard.Spend(len(resumes))
	own := row.at(site.slot)
	for exit := range exits.all() {
		grew = own.absorb(row.at(resumes[exit])) || grew
	}
	return grew
}
