package summary

import (
	"context"
	"slices"

	"github.com/bcaret/bcaret/internal/limit"
	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/pds"
	"github.com/bcaret/bcaret/internal/trace"
)

// Witness returns a path that shows why a formula holds at a position, or nil
// if it does not hold. The formula is an existential temporal operator, or hang().
//
// A path to a goal is a shortest one; an abstract step over a call counts as one.
// A path that ends is preferred to one that loops. For E[a R b] the goal is a & b.
func (c *Checker) Witness(ctx context.Context, f *logic.Formula, env *logic.Bindings, from Position) (_ *trace.Path, err error) {
	defer limit.Catch(&err)
	c.begin(ctx, explainBudget)
	t := c.terms.compile(c.guard, f)
	if !c.holdsAt(t, env, from) {
		return nil, nil
	}
	w := newPathWriter(c.guard, c.graph)
	var path *trace.Path
	switch {
	case f.Op == logic.Hang:
		path = c.hangWitness(w, from)
	case t.op == opNext:
		path = c.nextWitness(w, t, env, from)
	default:
		path = newSearch(w, c.solve(t, env), t.mode, t.weak, from.stack).path(nil, from, from.at.slot)
	}
	w.finish()
	path.Start, path.Abstract = from.Config(), t.mode == abstract
	return path, nil
}

// Ending says why a maximal path may end at p; not ok if none does. Under the
// abstract successors, any End but Stuck means that ⊥ is one of them.
func (p Position) Ending(isAbstract bool) (_ trace.End, ok bool) {
	return p.graph.ending(p.at, modeOf(isAbstract))
}

func (g *Graph) ending(at spot, m mode) (_ trace.End, ok bool) {
	n := g.base.node(at)
	for i, kind := range g.kindsOf(n) {
		if len(g.successors(&g.regions[at.in], n, i, m)) > 0 {
			continue
		}
		if kind == pds.Ret {
			return trace.Returned, true
		}
		return trace.NoReturn, true
	}
	return trace.Stuck, len(g.edges.row(n)) == 0
}

func (c *Checker) nextWitness(w *pathWriter, t *term, env *logic.Bindings, from Position) *trace.Path {
	g, s := c.graph, c.solve(t, env)
	in := s.originOf(c.guard, from.stack)
	for edge := range g.edges.row(from.node()) {
		for _, to := range g.successors(&g.regions[from.at.in], from.node(), edge, t.mode) {
			if s.holds(s.resume, in, to) {
				return &trace.Path{Prefix: w.appendStep(nil, from.at, to, t.mode), End: trace.Goal}
			}
		}
	}
	panic("summary: EX holds without a successor")
}

func (c *Checker) hangWitness(w *pathWriter, from Position) *trace.Path {
	g, endless := c.graph, c.graph.solveHang(c.guard)
	edge := g.hangingCall(endless, from.at)
	entry := g.base.entry(spot{from.at.in, g.edges.row(from.node())[edge]})
	search := newSearch(w, endless, global, true, nil)
	search.levels[0].in = origin{of: entry.in} // in the empty context, so the callee must not return
	return search.path([]trace.Move{{Rule: from.Enabled()[edge]}}, from, entry.slot)
}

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
	spot
	level int32
}

const pushed = -1

// A hop leads to a place. From a site that is either its entry or, past the callee, a return edge.
type hop struct {
	from, to place
	exit     slot // of the callee; noExit for other hops
	cost     cost
}

const noExit slot = -1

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

func (s *search) isHead(p place) bool { return s.heads.has(s.item(p.spot)) }

func (s *search) inGraph(p place) spot { return spot{s.instances[p.in].region, p.slot} }

// hops returns the hops from a place to those at which the formula still holds.
func (s *search) hops(from place) []hop {
	var hops []hop
	add := func(to place, exit slot, c cost) {
		in := origin{of: to.in}
		if to.level != pushed {
			in = s.levels[to.level].in
		}
		if s.guard.Spend(8); s.holds(s.self, in, to.slot) {
			hops = append(hops, hop{from, to, exit, c})
		}
	}
	beside := func(at slot) place { return place{spot{from.in, at}, from.level} }
	g, r, n := s.graph, s.regionOf(from.in), s.node(from.spot)
	switch {
	case from.slot < r.heads:
		stack := s.levels[from.level].stack
		if int(from.level)+1 == len(s.levels) {
			s.levels = append(s.levels, level{s.originOf(s.guard, stack.below), stack.below})
		}
		resume := g.edges.row(g.base.node(stack.site))[from.slot]
		add(place{spot{s.levels[from.level+1].in.of, resume}, from.level + 1}, noExit, 0)
	case from.slot >= r.sites:
		entry := s.entry(from.spot)
		add(place{entry, pushed}, noExit, 0)
		for exit, to := range g.edges.row(n) {
			if w := s.runs.way(s.unfolding, entry, slot(exit)); w.state == settled {
				add(beside(to), slot(exit), w.cost)
			}
		}
	case s.keep.has(s.item(from.spot)):
		for edge := range g.edges.row(n) {
			for _, to := range g.successors(r, n, edge, s.mode) {
				add(beside(to), noExit, 1)
			}
		}
	}
	return hops
}

// cheapest returns the hops to the nearest place that accept takes, after the
// first hops given. Without one, it returns the cost of every place it reached.
func (s *search) cheapest(first []hop, accept func(place) bool) ([]hop, map[place]cost) {
	type candidate struct {
		hop
		after int // an index into taken, or -1
	}
	var queue minHeap[candidate]
	for _, h := range first {
		queue.push(h.cost, candidate{h, -1})
	}
	var taken []candidate
	costs := map[place]cost{}
	for !queue.empty() {
		total, c := queue.pop()
		if _, seen := costs[c.to]; seen {
			continue
		}
		costs[c.to], taken = total, append(taken, c)
		if accept(c.to) {
			var hops []hop
			for i := len(taken) - 1; i >= 0; i = taken[i].after {
				hops = append(hops, taken[i].hop)
			}
			slices.Reverse(hops)
			return hops, nil
		}
		for _, h := range s.hops(c.to) {
			if _, seen := costs[h.to]; !seen {
				queue.push(total+h.cost, candidate{h, len(taken) - 1})
			}
		}
	}
	return nil, costs
}

func (s *search) endAt(p place) (_ trace.End, ok bool) {
	switch i := s.item(p.spot); {
	case s.goal.has(i):
		return trace.Goal, true
	case s.weak && s.keep.has(i):
		return s.graph.ending(s.inGraph(p), s.mode)
	}
	return "", false
}

// path completes the moves made from origin, which lead to a slot of the top level.
func (s *search) path(moves []trace.Move, origin Position, at slot) *trace.Path {
	start := []hop{{to: place{spot{s.levels[0].in.of, at}, 0}}}
	hops, costs := s.cheapest(start, func(p place) bool { _, ok := s.endAt(p); return ok })
	if hops != nil {
		end, _ := s.endAt(hops[len(hops)-1].to)
		return &trace.Path{Prefix: s.appendMoves(moves, hops[1:]), End: end}
	}
	knot := s.nearCycle(costs)
	atKnot := func(p place) bool { return p.spot == knot }
	prefix, _ := s.cheapest(start, atKnot)
	cycle, _ := s.cheapest(s.hops(place{knot, pushed}), atKnot)
	moves, round := s.appendMoves(moves, prefix[1:]), s.appendMoves(nil, cycle)
	// At a blind head, the first round may start on another symbol than the later ones.
	before := origin.afterAll(moves)
	firstTop, _ := before.Top()
	if laterTop, _ := before.afterAll(round).Top(); laterTop != firstTop {
		moves = append(moves, round...)
	}
	return &trace.Path{Prefix: moves, Loop: round}
}

func (p Position) afterAll(moves []trace.Move) Position {
	for _, move := range moves {
		p = p.After(move)
	}
	return p
}

// nearCycle returns a head on a cycle, given the places of a search that found
// no end. It walks from the nearest item that need not be popped, always to the
// successor nearest the start, until it meets itself.
func (s *search) nearCycle(costs map[place]cost) spot {
	nearness := map[spot]cost{}
	for p, c := range costs {
		if known, ok := nearness[p.spot]; s.self.sure.has(s.item(p.spot)) && (!ok || c < known) {
			nearness[p.spot] = c
		}
	}
	nearer := func(a, b spot) bool {
		return nearness[a] < nearness[b] || nearness[a] == nearness[b] && s.item(a) < s.item(b)
	}
	var at spot
	found := false
	for candidate := range nearness {
		if !found || nearer(candidate, at) {
			at, found = candidate, true
		}
	}
	for seen := map[spot]bool{}; !seen[at] || !s.isHead(place{spot: at}); {
		seen[at] = true
		hops := s.hops(place{at, pushed})
		at = hops[0].to.spot
		for _, h := range hops {
			if nearer(h.to.spot, at) {
				at = h.to.spot
			}
		}
	}
	return at
}

func (s *search) appendMoves(moves []trace.Move, hops []hop) []trace.Move {
	for _, h := range hops {
		if h.exit != noExit {
			moves = s.writer.appendCallee(moves, s.runs, s.unfolding, h.from.spot, h.exit)
		} else if s.isHead(h.from) {
			moves = s.writer.appendStep(moves, s.inGraph(h.from), h.to.slot, s.mode)
		}
	}
	return moves
}
