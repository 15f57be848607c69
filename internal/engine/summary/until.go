package summary

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// An untilSolver finds the items at which an until holds without their being popped.
type untilSolver struct {
	*unfolding
	guard *limit.Guard
	mode  mode
	drop  bitset[item] // the heads outside keep
	sure  bitset[item]
	pops  *masks // nil while no call is known to return
}

// solveUntil solves E[keep U goal] or, if weak, E[keep W goal].
func solveUntil(guard *limit.Guard, u *unfolding, keep, goal bitset[item], m mode, weak bool) *solution {
	g := u.graph
	s := &untilSolver{unfolding: u, guard: guard, mode: m, drop: u.heads.without(keep), sure: slices.Clone(goal)}
	search := s.addAncestors
	if weak {
		s.sure.absorb(keep.and(u.spread(guard, g.featuresOf(guard).pathEnds[m])))
		search = s.addEndless
	}
	ownPops := u.canPopSome(s.drop)
	if ownPops {
		// Pops are the costly part, and no item that is sure needs them.
		search()
		s.pops = findPops(guard, u, s.drop.or(s.sure), m)
	} else {
		s.pops = g.allPops(guard, m)
	}
	search()
	both := condition{s.sure, s.pops}
	return &solution{unfolding: u, self: both, resume: both, keep: keep, goal: goal, ownPops: ownPops}
}

// canPopSome reports whether one of some items lies in a frame that can be popped. Those in `main` often do not.
func (u *unfolding) canPopSome(items bitset[item]) bool {
	for at := range u.addresses(items) {
		if u.regionOf(at.in).heads > 0 {
			return true
		}
	}
	return false
}

// addAncestors makes sure every item that can reach a sure one. It searches
// backwards, so a goal that few items can reach costs little.
func (s *untilSolver) addAncestors() {
	steps, returns, callers := s.backwardEdges(s.guard, s.mode)
	closed := s.drop.or(s.sure)
	var pending []address
	add := func(at address, i item) {
		closed.add(i)
		s.sure.add(i)
		pending = append(pending, at)
	}
	// Where many sites share their edges, all the new return points are tried at once.
	var shared []address
	waiting := s.newSet(s.guard)
	search := func() {
		for len(pending) > 0 {
			at := pop(&pending)
			first, n := s.instances[at.in].first, s.node(at)
			before := steps.row(n)
			s.guard.Spend(1 + len(before))
			for _, from := range before {
				if i := first + item(from); !closed.has(i) {
					add(address{at.in, from}, i)
				}
			}
			for _, site := range callers.row(first + item(at.offset)) {
				if i := s.item(site); !closed.has(i) {
					add(site, i)
				}
			}
			if s.pops == nil {
				continue
			}
			for _, edge := range returns.row(n) {
				switch site, i := (address{at.in, edge.site}), first+item(edge.site); {
				case waiting.has(i):
				case s.graph.sharesEdges(s.regionOf(at.in), edge.site+1):
					waiting.add(i)
					shared = append(shared, site)
				case !closed.has(i) && s.pops.passes(s.unfolding, site, edge.exit):
					add(site, i)
				}
			}
		}
	}
	for seed := range s.addresses(slices.Clone(s.sure)) {
		pending = append(pending, seed)
		search()
	}
	for ; len(shared) > 0; shared = shared[1:] {
		site := shared[0]
		waiting.remove(s.item(site))
		sure := s.sureExits(site)
		for end := s.graph.sharersEnd(s.regionOf(site.in), site.offset); site.offset < end; site.offset++ {
			if i := s.item(site); !closed.has(i) && sure.meets(s.pops.at(s.unfolding, s.entry(site))) {
				add(site, i)
			}
		}
		search()
	}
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

// A cursor walks through the successors of an item.
type cursor struct {
	at         address
	edge, exit int32
}

// addEndless makes sure every item that can reach a sure one or a cycle. It
// searches depth first, and takes the path so far for sure: either the path
// meets such an item, which proves all of it, or its end is struck out again.
func (s *untilSolver) addEndless() {
	struck := s.drop.without(s.sure)
	for in, instance := range s.instances {
		for exit := range s.regionOf(instanceID(in)).heads {
			struck.add(instance.first + item(exit))
		}
	}
	var path []cursor
	for start := range s.addresses(s.allBut(s.sure.or(struck))) {
		if i := s.item(start); !s.sure.has(i) && !struck.has(i) {
			s.sure.add(i)
			path = append(path, cursor{at: start})
		}
		for len(path) > 0 {
			switch next, ok := s.advance(&path[len(path)-1], struck); {
			case !ok:
				i := s.item(pop(&path).at)
				s.sure.remove(i)
				struck.add(i)
			case s.sure.has(s.item(next)):
				path = path[:0]
			default:
				s.sure.add(s.item(next))
				path = append(path, cursor{at: next})
			}
		}
	}
}

// advance moves a cursor to its next successor that is not struck out; not ok after the last.
func (s *untilSolver) advance(c *cursor, struck bitset[item]) (_ address, ok bool) {
	g, first, r := s.graph, s.instances[c.at.in].first, s.regionOf(c.at.in)
	n := r.first + node(c.at.offset)
	edges := g.edges.row(n)
	s.guard.Tick()
	if c.at.offset < r.sites {
		for ; int(c.edge) < len(edges); c.edge, c.exit = c.edge+1, 0 {
			for targets := g.successors(s.guard, r, n, int(c.edge), s.mode); int(c.exit) < len(targets); c.exit++ {
				if to := targets[c.exit]; !struck.has(first + item(to)) {
					return address{c.at.in, to}, true
				}
			}
		}
		return address{}, false
	}
	entry := s.entry(c.at)
	if !struck.has(s.item(entry)) {
		return entry, true
	}
	if s.pops == nil {
		return address{}, false
	}
	for exits := s.pops.at(s.unfolding, entry); int(c.exit) < len(edges); c.exit++ {
		if to := edges[c.exit]; exits.has(offset(c.exit)) && !struck.has(first+item(to)) {
			return address{c.at.in, to}, true
		}
	}
	return address{}, false
}
