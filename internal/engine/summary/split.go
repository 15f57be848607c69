package summary

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// split makes a labeling that is right at the nodes in care. It copies an
// instance only for the contexts that can change the truth at such a node.
func (s *solution) split(guard *limit.Guard, care bitset[node]) labeling {
	u := s.unfolding
	cared := u.spread(guard, care)
	matter := s.exitsThatMatter(guard, cared)
	if always := s.exitsThatAlwaysHold(guard, matter); always != nil {
		s = &solution{unfolding: u, self: s.given(guard, s.self, always), resume: s.given(guard, s.resume, always)}
		matter = s.exitsThatMatter(guard, cared)
	}
	sure, unsure := s.self.sure.and(cared), cared.without(s.self.sure)
	if matter == nil {
		return labeling{u, sure}.simplified(guard)
	}
	refined, origins := u.refine(guard, func(caller origin, site offset) origin {
		callee := u.entry(address{caller.of, site}).in
		if matter[callee] == nil {
			return origin{of: callee}
		}
		return s.descend(caller, site, matter[callee])
	})
	truth := refined.copyFrom(guard, u, sure, func(in instanceID) instanceID { return origins[in].of })
	for id, o := range origins {
		if o.tag == 0 {
			continue
		}
		r, row := u.regionOf(o.of), s.self.pops.row(u, o.of)
		oldFirst, first := u.instances[o.of].first, refined.instances[id].first
		guard.Spend(int(r.end))
		for at := r.heads; at < r.sites; at++ {
			if unsure.has(oldFirst+item(at)) && s.contexts.meets(o.tag, row.at(at)) {
				truth.add(first + item(at))
			}
		}
	}
	return labeling{refined, truth}.simplified(guard).merged(guard)
}

// exitsThatMatter returns, for each instance, the exits on which one of some
// heads depends, be it in the instance or in a callee; nil where there is none.
func (s *solution) exitsThatMatter(guard *limit.Guard, heads bitset[item]) []exitSet {
	if s.self.pops == nil {
		return nil
	}
	u := s.unfolding
	var matter []exitSet
	var pending []instanceID
	var queued bitset[instanceID]
	need := func(in instanceID, exits exitSet) {
		if exits.empty() {
			return
		}
		if matter == nil {
			matter, queued = alloc[exitSet](guard, len(u.instances)), newBitset[instanceID](len(u.instances))
		}
		if matter[in] == nil {
			matter[in] = make(exitSet, len(exits))
		}
		if matter[in].absorb(exits) && !queued.has(in) {
			queued.add(in)
			pending = append(pending, in)
		}
	}
	for at := range u.addresses(heads.without(s.self.sure)) {
		need(at.in, s.self.pops.at(u, at))
	}
	callers := u.callersOf(guard)
	for len(pending) > 0 {
		in := pop(&pending)
		queued.remove(in)
		first := u.instances[in].first
		for _, site := range callers.rows(first, first+item(u.regionOf(in).end)) {
			if u.graph.ownExits != nil && u.graph.sharesEdges(u.regionOf(site.in), site.offset) {
				continue
			}
			resumes := u.graph.edges.row(u.node(site))
			guard.Spend(len(resumes))
			for exit := range matter[in].all() {
				if to := (address{site.in, resumes[exit]}); !s.resume.sure.has(u.item(to)) {
					need(site.in, s.resume.pops.at(u, to))
				}
			}
		}
	}
	return matter
}

// exitsThatAlwaysHold narrows some exits of each instance to those that are in
// every one of its contexts, without listing the contexts. It returns nil if none is left.
func (s *solution) exitsThatAlwaysHold(guard *limit.Guard, among []exitSet) []exitSet {
	always, pending := slices.Clone(among), make([]instanceID, len(among))
	queued := newBitset[instanceID](len(among))
	for in := range instanceID(len(among)) {
		always[in], pending[len(among)-1-int(in)] = slices.Clone(among[in]), in
		queued.add(in)
	}
	for len(pending) > 0 {
		in := pop(&pending)
		queued.remove(in)
		r := s.regionOf(in)
		guard.Spend(1 + int(r.end-r.sites))
		for site := r.sites; site < r.end; site = s.graph.sharersEnd(r, site) {
			callee, resumes := s.entry(address{in, site}).in, s.graph.edges.row(r.first+node(site))
			for exit := range always[callee].all() {
				to := address{in, resumes[exit]}
				if s.resume.sure.has(s.item(to)) || s.isVoid(to) || always[in].meets(s.resume.pops.at(s.unfolding, to)) {
					continue
				}
				if always[callee].remove(exit); !queued.has(callee) {
					queued.add(callee)
					pending = append(pending, callee)
				}
			}
		}
	}
	if !slices.ContainsFunc(always, func(exits exitSet) bool { return !exits.empty() }) {
		return nil
	}
	return always
}

// isVoid reports whether an offset only stands where an edge leads that no run takes.
func (u *unfolding) isVoid(at address) bool {
	return u.graph.labels[u.node(at)].top == jump && at.offset < u.regionOf(at.in).sites
}

// given returns a condition that is sure wherever it can be met at some exits of each instance.
func (u *unfolding) given(guard *limit.Guard, c condition, exits []exitSet) condition {
	sure := slices.Clone(c.sure)
	for in := range instanceID(len(exits)) {
		if exits[in].empty() {
			continue
		}
		first, end, row := u.instances[in].first, u.regionOf(in).end, c.pops.row(u, in)
		guard.Spend(int(end))
		for at := range end {
			if exits[in].meets(row.at(at)) {
				sure.add(first + item(at))
			}
		}
	}
	return condition{sure, c.pops}
}
