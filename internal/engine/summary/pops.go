package summary

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// An exitSet is a set of the exits of one region.
type exitSet = bitset[offset]

// masks holds an exitSet for each item of an unfolding. Each exit has itself, and at first all else nothing.
type masks struct {
	of    *unfolding // the graph's own one serves for every other
	first []int      // for each instance, in words
	words []uint64
	units []uint64
}

func newMasks(guard *limit.Guard, u *unfolding) *masks {
	m := &masks{of: u, first: alloc[int](guard, len(u.instances)), units: u.graph.unitSets(guard)}
	size := 0
	for in := range instanceID(len(u.instances)) {
		r := u.regionOf(in)
		m.first[in] = size
		size += r.maskWords() * int(r.end-r.heads)
	}
	checkSize(size)
	m.words = alloc[uint64](guard, size)
	return m
}

// unitSets returns 64 stretches of zeros, each with one bit set in its middle
// word. Every set of one exit is a window on them, and so takes no memory.
func (g *Graph) unitSets(guard *limit.Guard) []uint64 {
	return *g.units.get(func() []uint64 {
		widest := 1
		for i := range g.regions {
			widest = max(widest, g.regions[i].maskWords())
		}
		units := alloc[uint64](guard, 64*2*widest)
		for bit := range 64 {
			units[(2*bit+1)*widest] = 1 << bit
		}
		return units
	})
}

// A maskRow holds the exitSets of one instance.
type maskRow struct {
	words, units []uint64
	stride       int
	exits        offset
}

func (m *masks) row(u *unfolding, in instanceID) maskRow {
	r := u.regionOf(in)
	if m.of != u {
		in = u.instances[in].region
	}
	return maskRow{m.words[m.first[in]:], m.units, r.maskWords(), r.heads}
}

// at returns the set of an offset. That of an exit must not be changed.
func (r *maskRow) at(s offset) exitSet {
	if s < r.exits {
		return r.units[int(2*(s&63)+1)*(len(r.units)>>7)-int(s>>6):][:r.stride]
	}
	return r.words[int(s-r.exits)*r.stride:][:r.stride]
}

func (m *masks) at(u *unfolding, at address) exitSet {
	// Entries are looked up for each return edge, so this does without a row where it can.
	region := u.instances[at.in].region
	if r := &u.graph.regions[region]; at.offset >= r.heads {
		if m.of == u {
			region = at.in
		}
		return m.words[m.first[region]+int(at.offset-r.heads)*r.maskWords():][:r.maskWords()]
	}
	row := m.row(u, at.in)
	return row.at(at.offset)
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

// globalPops needs no search, since the exploration has found every head's exits.
func (g *Graph) globalPops(guard *limit.Guard) *masks {
	pops := newMasks(guard, g.base)
	for id := range g.regions {
		r, row := &g.regions[id], pops.row(g.base, regionID(id))
		guard.Spend(int(r.end))
		if r.coarse {
			copy(row.words, g.ownExits[regionID(id)].words)
			continue
		}
		all := newBitset[offset](int(r.heads))
		for exit := range r.heads {
			all.add(exit)
		}
		for s := r.heads; s < r.sites; s++ {
			if g.base.heads.has(r.first + node(s)) {
				copy(row.at(s), all)
			}
		}
		// A site returns to exits, heads and jumps; the jumps come last, and return to exits.
		for s := r.end - 1; s >= r.sites && r.heads > 0; s-- {
			for _, to := range g.returnPoints(guard, r, s) {
				row.include(s, to)
			}
		}
	}
	return pops
}

// include adds the set of one offset to that of another, and reports whether that grew.
func (r *maskRow) include(into, from offset) bool {
	own := r.at(into)
	if from >= r.exits {
		return own.absorb(r.at(from))
	}
	isNew := !own.has(from)
	own.add(from)
	return isNew
}

// A popSearch finds, backwards from the exits, those that each item can reach.
type popSearch struct {
	*unfolding
	guard   *limit.Guard
	pops    *masks
	blocked bitset[item]
	steps   *table[node, offset]
	queued  bitset[item]
	queue   []address
	wide    []address        // wait for the others, so that a large set is passed on with many new exits at once
	resumed map[item]exitSet // of the entries with many exits: those that their sites have followed
}

// findPops returns, for each item, the exits that it can reach without passing a blocked item.
func findPops(guard *limit.Guard, u *unfolding, blocked bitset[item], m mode) *masks {
	steps, returns, callers := u.backwardEdges(guard, m)
	s := popSearch{
		unfolding: u, guard: guard, pops: newMasks(guard, u), blocked: blocked,
		steps: steps, queued: u.newSet(guard), resumed: map[item]exitSet{},
	}
	var round []address
	passOn := func(queue *[]address) {
		round, *queue = *queue, round[:0]
		for _, at := range round {
			s.queued.remove(u.item(at))
			s.passBack(at, returns.row(u.node(at)))
			if sites := callers.row(u.item(at)); len(sites) > 0 {
				s.resume(at, sites)
			}
		}
	}
	for in := range instanceID(len(u.instances)) {
		for exit := range u.regionOf(in).heads {
			s.grew(address{in, exit})
		}
		// One instance at a time keeps the work in the processor's cache.
		for len(s.queue) > 0 {
			passOn(&s.queue)
		}
	}
	for len(s.queue)+len(s.wide) > 0 {
		if len(s.queue) > 0 {
			passOn(&s.queue)
		} else {
			passOn(&s.wide)
		}
	}
	return s.pops
}

func (s *popSearch) grew(at address) {
	i := s.item(at)
	switch {
	case s.queued.has(i):
	case s.regionOf(at.in).maskWords() > 1:
		s.wide = append(s.wide, at)
	default:
		s.queue = append(s.queue, at)
	}
	s.queued.add(i)
}

// passBack gives an item's exits to what comes before it in its frame.
func (s *popSearch) passBack(at address, returns []returnEdge) {
	first, r, row := s.instances[at.in].first, s.regionOf(at.in), s.pops.row(s.unfolding, at.in)
	before := s.steps.row(r.first + node(at.offset))
	s.guard.Spend(1 + len(before))
	for _, from := range before {
		if !s.blocked.has(first+item(from)) && row.include(from, at.offset) {
			s.grew(address{at.in, from})
		}
	}
	for _, edge := range returns {
		site, end := address{at.in, edge.site}, s.graph.sharersEnd(r, edge.site)
		s.guard.Spend(int(end - edge.site))
		callee := s.pops.row(s.unfolding, s.entry(site).in)
		for ; site.offset < end; site.offset++ {
			if !s.blocked.has(first+item(site.offset)) && callee.at(s.entry(site).offset).has(edge.exit) && row.include(site.offset, at.offset) {
				s.grew(site)
			}
		}
	}
}

// resume gives the sites of an entry the exits of what follows its own.
func (s *popSearch) resume(entry address, sites []address) {
	exits := s.pops.at(s.unfolding, entry)
	if len(exits) > 1 {
		old := s.resumed[s.item(entry)]
		if s.resumed[s.item(entry)] = slices.Clone(exits); old != nil {
			exits = exits.without(old)
		}
	}
	for _, site := range sites {
		if s.blocked.has(s.item(site)) || s.regionOf(site.in).heads == 0 {
			continue
		}
		row, resumes, grew := s.pops.row(s.unfolding, site.in), s.graph.edges.row(s.node(site)), false
		for exit := range exits.all() {
			s.guard.Tick()
			grew = row.include(site.offset, resumes[exit]) || grew
		}
		if grew {
			s.grew(site)
		}
	}
}

// passes reports whether the callee of a site can be popped at an exit.
func (m *masks) passes(u *unfolding, site address, exit offset) bool {
	return m.at(u, u.entry(site)).has(exit)
}
