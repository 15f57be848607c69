package summary

import (
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A search is Dijkstra's algorithm from a position, through the places at which an until holds.
type search struct {
	*solution
	writer *pathWriter
	guard  *limit.Guard
	mode   mode
	weak   bool
	runs   *popRuns
	levels []level
}

// A level is a frame of the stack that the search starts with, top first.
type level struct {
	in    origin
	stack *frame // below it
}

// A place is an item in one of the levels, or in a frame that the search has
// pushed and will not pop.
type place struct {
	address
	level int32
}

const pushed = -1

// A hop leads to a place. From a site that is either its entry or, past the callee, a return edge.
type hop struct {
	from, to place
	exit     offset // of the callee; noExit for other hops
	cost     cost
}

const noExit offset = -1

func newSearch(w *pathWriter, s *solution, m mode, weak bool, stack *frame) *search {
	runs := s.runs
	if runs == nil && s.ownPops {
		runs = findRuns(w.guard, s.unfolding, s.keep, m)
		s.runs = runs
	} else if runs == nil {
		runs = s.graph.allRuns(w.guard, m)
	}
	return &search{s, w, w.guard, m, weak, runs, []level{{s.originOf(w.guard, stack), stack}}}
}

func (s *search) isHead(p place) bool { return s.heads.has(s.item(p.address)) }

func (s *search) inGraph(p place) address { return address{s.instances[p.in].region, p.offset} }

// hops returns the hops from a place to those at which the formula still holds.
func (s *search) hops(from place) []hop {
	var hops []hop
	add := func(to place, exit offset, c cost) {
		in := origin{of: to.in}
		if to.level != pushed {
			in = s.levels[to.level].in
		}
		if s.guard.Spend(8); s.holds(s.self, in, to.offset) {
			hops = append(hops, hop{from, to, exit, c})
		}
	}
	beside := func(at offset) place { return place{address{from.in, at}, from.level} }
	g, r, n := s.graph, s.regionOf(from.in), s.node(from.address)
	switch {
	case from.offset < r.heads:
		stack := s.levels[from.level].stack
		if int(from.level)+1 == len(s.levels) {
			s.levels = append(s.levels, level{s.originOf(s.guard, stack.below), stack.below})
		}
		resume := g.edges.row(g.base.node(stack.site))[from.offset]
		add(place{address{s.levels[from.level+1].in.of, resume}, from.level + 1}, noExit, 0)
	case from.offset >= r.sites:
		entry := s.entry(from.address)
		add(place{entry, pushed}, noExit, 0)
		for exit, to := range g.edges.row(n) {
			if w := s.runs.way(s.unfolding, entry, offset(exit)); w.state == settled {
				add(beside(to), offset(exit), w.cost)
			}
		}
	case s.keep.has(s.item(from.address)):
		for step := range g.stepsFrom(s.guard, s.inGraph(from), s.mode) {
			add(beside(step.to), noExit, step.cost)
		}
	}
	return hops
}

// A sweep lists the places that the search has reached, nearest first.
type sweep struct {
	visits []visit
	found  bool // the last one is what was sought
}

type visit struct {
	hop
	total cost
	after int // the visit that the hop leaves, or -1
}

// hopsTo returns the way to a visit, from one of the first hops.
func (w sweep) hopsTo(i int) []hop {
	length := 0
	for at := i; at >= 0; at = w.visits[at].after {
		length++
	}
	hops := make([]hop, length)
	for ; i >= 0; i = w.visits[i].after {
		length--
		hops[length] = w.visits[i].hop
	}
	return hops
}

// sweep takes some first hops, and goes on to the nearest place that is sought, if it is no further than bound.
func (s *search) sweep(first []hop, bound cost, sought func(place) bool) (w sweep) {
	var queue minHeap[visit]
	for _, h := range first {
		queue.push(h.cost, visit{h, h.cost, -1})
	}
	seen := map[place]bool{}
	for !queue.empty() {
		_, v := queue.pop()
		if v.total > bound {
			break
		}
		if seen[v.to] {
			continue
		}
		seen[v.to], w.visits = true, append(w.visits, v)
		if w.found = sought(v.to); w.found {
			break
		}
		for _, h := range s.hops(v.to) {
			if !seen[h.to] {
				queue.push(v.total+h.cost, visit{h, v.total + h.cost, len(w.visits) - 1})
			}
		}
	}
	return w
}

func (s *search) endAt(p place) (_ trace.End, ok bool) {
	switch i := s.item(p.address); {
	case s.goal.has(i):
		return trace.Goal, true
	case s.weak && s.keep.has(i):
		return s.graph.ending(s.inGraph(p), s.mode)
	}
	return "", false
}

// path completes the moves made from origin, which lead to an offset of the top level.
func (s *search) path(moves []trace.Move, origin Position, at offset) *trace.Path {
	start := []hop{{to: place{address{s.levels[0].in.of, at}, 0}}}
	near := s.sweep(start, unbounded, func(p place) bool { _, ok := s.endAt(p); return ok })
	if s.weak {
		if prefix, cycle := s.shortLasso(near); cycle != nil {
			return looping(origin, s.appendMoves(moves, prefix[1:]), s.appendMoves(nil, cycle))
		}
	}
	if !near.found {
		panic("summary: an until holds without a path")
	}
	last := len(near.visits) - 1
	end, _ := s.endAt(near.visits[last].to)
	return &trace.Path{Prefix: s.appendMoves(moves, near.hopsTo(last)[1:]), End: end}
}

func (s *search) appendMoves(moves []trace.Move, hops []hop) []trace.Move {
	for _, h := range hops {
		if h.exit != noExit {
			moves = s.writer.appendCallee(moves, s.runs, s.unfolding, h.from.address, h.exit)
		} else if s.isHead(h.from) {
			moves = s.writer.appendStep(moves, s.inGraph(h.from), h.to.offset, s.mode)
		}
	}
	return moves
}
