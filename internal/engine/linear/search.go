package linear

// This file looks for an accepted run that never pops its first frame, by
// Couvreur's search for strongly connected components (FM 1999). It stops at
// the first component that has collected enough marks.

import (
	"math"
	"slices"
)

// A rank is what the search knows of a node. A positive one is its place among the live nodes, plus one.
type rank int32

const (
	unranked rank = -iota
	rejected
	accepted
)

type search struct {
	*Product
	all *summaries
	// quick says that it takes the model's word where it can. It then need not visit the whole of a run that it accepts.
	quick bool
	// patience is how many more edges it may list. Once that is spent, it accepts whatever it has not rejected.
	patience int
	ranks    column[node, rank]
	onStacks map[stacked]bool

	live  []node // visited, in components that are not complete
	roots []root // of those components
	path  []searchStep
	edges []edge
}

type root struct {
	rank             rank
	cyclic           bool
	entering, inside marks
}

type searchStep struct {
	rank      rank
	firstEdge int32
}

func newSearch(p *Product, quick bool) *search {
	return &search{Product: p, all: p.avoiding(0), quick: quick, patience: math.MaxInt, ranks: column[node, rank]{guard: p.guard}, onStacks: map[stacked]bool{}}
}

// accepts reports whether there is such a run from a node.
func (s *search) accepts(start node) bool {
	if known := *s.ranks.at(start); known != unranked {
		return known == accepted
	}
	if s.patience < 0 {
		return true
	}
	found := s.follow(edge{to: start})
	for !found && len(s.path) > 0 {
		if len(s.edges) > int(s.path[len(s.path)-1].firstEdge) {
			found = s.follow(pop(&s.edges))
		} else {
			found = s.retreat()
		}
	}
	// Each live node can reach the last one.
	for _, n := range s.live {
		*s.ranks.at(n) = accepted
	}
	s.live, s.roots, s.path, s.edges = s.live[:0], s.roots[:0], s.path[:0], s.edges[:0]
	return found
}

// follow takes an edge from the last node of the path, and reports whether that completes a run.
func (s *search) follow(e edge) bool {
	switch to := s.ranks.at(e.to); {
	case *to > 0:
		return s.closeCycle(*to, e.marks)
	case *to != unranked:
		return *to == accepted
	case s.all.of.at(e.to).stage == transient:
		return false
	}
	if at := *s.nodes.at(e.to); s.quick && s.isKnownToModel(at) {
		return s.model.CanStay(at.Point)
	}
	return s.advance(e)
}

// advance puts a new node on the path. Its edges to known nodes are taken at once, as they may end the search.
func (s *search) advance(e edge) (found bool) {
	push(s.guard, &s.live, e.to)
	own, first := rank(len(s.live)), len(s.edges)
	*s.ranks.at(e.to) = own
	push(s.guard, &s.roots, root{rank: own, entering: e.marks})
	push(s.guard, &s.path, searchStep{own, int32(first)})
	s.edges, found = s.all.appendEdges(s.edges, e.to)
	if s.patience -= len(s.edges) - first; s.patience < 0 {
		return true
	}
	later := s.edges[:first]
	for _, next := range s.edges[first:] {
		if *s.ranks.at(next.to) == unranked {
			later = append(later, next)
		} else {
			found = found || s.follow(next)
		}
	}
	s.edges = later
	slices.Reverse(s.edges[first:])
	return found
}

func (s *search) closeCycle(to rank, collected marks) bool {
	for s.roots[len(s.roots)-1].rank > to {
		inner := pop(&s.roots)
		collected = s.union(collected, s.union(inner.entering, inner.inside))
	}
	r := &s.roots[len(s.roots)-1]
	collected = s.union(collected, r.inside)
	if r.cyclic && collected == r.inside {
		return false
	}
	r.cyclic, r.inside = true, collected
	return s.missing(collected) == 0
}

// retreat takes the last node off the path. If that completes a component which
// lacks nothing but answers to some premises, a part of it may do without those.
func (s *search) retreat() bool {
	last := pop(&s.path)
	if s.roots[len(s.roots)-1].rank != last.rank {
		return false
	}
	r, members := pop(&s.roots), s.live[last.rank-1:]
	if r.cyclic && s.without(s.required, r.inside) == 0 {
		premises, _ := s.unanswered(r.inside)
		for range s.acceptingComponents(members, premises) {
			return true
		}
	}
	for _, n := range members {
		*s.ranks.at(n) = rejected
	}
	s.live = s.live[:last.rank-1]
	return false
}
