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

	allReturn bool // each site can take all its edges, so pops need not be read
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
		s.pops, s.allReturn = g.allPops(guard, m), m == global && g.ownExits == nil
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
	var exits exitSet
	if !s.allReturn {
		exits = s.pops.at(s.unfolding, entry)
	}
	for ; int(c.exit) < len(edges); c.exit++ {
		if to := edges[c.exit]; !struck.has(first+item(to)) && (s.allReturn || exits.has(offset(c.exit))) {
			return address{c.at.in, to}, true
		}
	}
	return address{}, false
}
