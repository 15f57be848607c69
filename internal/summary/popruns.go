package summary

import (
	"slices"

	"github.com/bcaret/bcaret/internal/limit"
	"github.com/bcaret/bcaret/internal/pds"
	"github.com/bcaret/bcaret/internal/trace"
)

// A cost counts steps. It is a float because runs can be exponentially long.
type cost float64

// popRuns holds a shortest run from each item to each exit that it can reach.
type popRuns struct {
	of    *unfolding // the graph's own one serves for every other
	mode  mode
	first []int // for each instance, in ways
	ways  []way
}

// A way is the start of a shortest run to an exit.
type way struct {
	cost  cost
	next  slot // of a head: its successor; of a site: the exit of its callee
	state progress
}

type progress uint8

const (
	unreached progress = iota
	reached
	settled
)

func (p *popRuns) way(u *unfolding, at spot, exit slot) *way {
	exits := int(u.regionOf(at.in).heads)
	if p.of != u {
		at.in = u.instances[at.in].region
	}
	return &p.ways[p.first[at.in]+int(at.slot)*exits+int(exit)]
}

func (g *Graph) allRuns(guard *limit.Guard, m mode) *popRuns {
	return *g.freeRuns[m].get(func() *popRuns { return findRuns(guard, g.base, g.base.heads, m) })
}

// findRuns is findPops with distances, by Knuth's generalisation of Dijkstra's algorithm.
func findRuns(guard *limit.Guard, u *unfolding, keep bitset[item], m mode) *popRuns {
	type fact struct {
		at   spot
		exit slot
	}
	g := u.graph
	runs := &popRuns{of: u, mode: m, first: alloc[int](guard, len(u.instances))}
	size := 0
	for in := range instanceID(len(u.instances)) {
		runs.first[in] = size
		size += int(u.regionOf(in).heads) * int(u.regionOf(in).end)
	}
	checkSize(size)
	runs.ways = alloc[way](guard, size)
	var queue minHeap[fact]
	offer := func(at spot, exit, next slot, c cost) {
		guard.Tick()
		if w := runs.way(u, at, exit); w.state == unreached || w.state == reached && c < w.cost {
			*w = way{c, next, reached}
			queue.push(c, fact{at, exit})
		}
	}
	for in := range instanceID(len(u.instances)) {
		for exit := range u.regionOf(in).heads {
			offer(spot{in, exit}, exit, 0, 0)
		}
	}
	steps, returns, callers := g.predecessors(guard, m), g.returns(guard), u.callersOf(guard)
	for !queue.empty() {
		c, f := queue.pop()
		w := runs.way(u, f.at, f.exit)
		if w.state == settled {
			continue
		}
		w.state = settled
		for _, from := range steps.row(u.node(f.at)) {
			if before := (spot{f.at.in, from}); keep.has(u.item(before)) {
				offer(before, f.exit, f.at.slot, c+1)
			}
		}
		for _, edge := range returns.row(u.node(f.at)) {
			site := spot{f.at.in, edge.site}
			if callee := runs.way(u, u.entry(site), edge.exit); callee.state == settled {
				offer(site, f.exit, edge.exit, callee.cost+c)
			}
		}
		for _, site := range callers.row(u.item(f.at)) {
			resume := spot{site.in, g.edges.row(u.node(site))[f.exit]}
			for exit := range u.regionOf(site.in).heads {
				if rest := runs.way(u, resume, exit); rest.state == settled {
					offer(site, exit, f.exit, c+rest.cost)
				}
			}
		}
	}
	return runs
}

// A pathWriter turns steps in the graph into moves. It fills in each Run from a
// list of its own, since they nest too deep for recursion.
type pathWriter struct {
	graph    *Graph
	guard    *limit.Guard
	runs     map[runKey]*trace.Run
	unfilled []runKey
}

// A runKey names the shortest run from an item of table.of to an exit.
type runKey struct {
	table *popRuns
	from  spot
	exit  slot
}

func newPathWriter(guard *limit.Guard, g *Graph) *pathWriter {
	return &pathWriter{graph: g, guard: guard, runs: map[runKey]*trace.Run{}}
}

// appendStep appends the move from a head to a successor, both given in the graph's own unfolding.
func (w *pathWriter) appendStep(moves []trace.Move, from spot, to slot, m mode) []trace.Move {
	g := w.graph
	r, n := &g.regions[from.in], g.base.node(from)
	for i, target := range g.edges.row(n) {
		exit := slices.Index(g.successors(r, n, i, m), to)
		if exit < 0 {
			continue
		}
		moves = append(moves, trace.Move{Rule: g.rulesOf(n)[i]})
		if m == abstract && g.kindsOf(n)[i] == pds.Call {
			callee := runKey{g.allRuns(w.guard, global), g.base.entry(spot{from.in, target}), slot(exit)}
			moves = append(moves, trace.Move{Run: w.run(callee)})
		}
		return moves
	}
	panic("summary: a step without an edge")
}

// appendCallee appends the moves from a site of u to its return edge for an exit.
func (w *pathWriter) appendCallee(moves []trace.Move, table *popRuns, u *unfolding, site spot, exit slot) []trace.Move {
	if table.of != u {
		site.in = u.instances[site.in].region
	}
	moves, inline := w.enter(moves, table, site, exit)
	if inline {
		moves = w.appendRun(moves, runKey{table, table.of.entry(site), exit})
	}
	return moves
}

// enter appends a site's callee as a Run, if it is one symbol with a frame of
// its own. Otherwise it asks for the callee's moves to be written inline.
func (w *pathWriter) enter(moves []trace.Move, table *popRuns, site spot, exit slot) (_ []trace.Move, inline bool) {
	g, u := w.graph, table.of
	entry := u.entry(site)
	if g.labels[u.node(site)].top == jump || !isOneSymbol(u, entry) {
		return moves, true
	}
	return append(moves, trace.Move{Run: w.run(runKey{table, entry, exit})}), false
}

// isOneSymbol reports whether an item's frame is exactly one symbol, its label's.
func isOneSymbol(u *unfolding, at spot) bool {
	g := u.graph
	return g.labels[u.node(at)].top >= 0 && (at.slot < u.regionOf(at.in).sites || g.blind.has(u.node(u.entry(at))))
}

func (w *pathWriter) run(key runKey) *trace.Run {
	run := w.runs[key]
	if run == nil {
		run = &trace.Run{To: w.graph.labels[key.table.of.node(spot{key.from.in, key.exit})].state}
		w.runs[key] = run
		w.unfilled = append(w.unfilled, key)
	}
	return run
}

func (w *pathWriter) appendRun(moves []trace.Move, key runKey) []trace.Move {
	table, u := key.table, key.table.of
	for pending := []runKey{key}; len(pending) > 0; {
		w.guard.Tick()
		key := pop(&pending)
		at, r, next := key.from, u.regionOf(key.from.in), table.way(u, key.from, key.exit).next
		switch {
		case at.slot >= r.sites:
			pending = append(pending, runKey{table, spot{at.in, w.graph.edges.row(u.node(at))[next]}, key.exit})
			var inline bool
			if moves, inline = w.enter(moves, table, at, next); inline {
				pending = append(pending, runKey{table, u.entry(at), next})
			}
		case at.slot >= r.heads:
			moves = w.appendStep(moves, spot{u.instances[at.in].region, at.slot}, next, table.mode)
			pending = append(pending, runKey{table, spot{at.in, next}, key.exit})
		}
	}
	return moves
}

// finish fills in the runs that the moves so far refer to.
func (w *pathWriter) finish() {
	var unmeasured []*trace.Run
	for len(w.unfilled) > 0 {
		key := pop(&w.unfilled)
		w.runs[key].Moves = w.appendRun(nil, key)
		unmeasured = append(unmeasured, w.runs[key])
	}
	// A run is measured after those inside it. None has length 0.
	for len(unmeasured) > 0 {
		run, waiting := unmeasured[len(unmeasured)-1], len(unmeasured)
		for _, move := range run.Moves {
			if run.Length == 0 && move.Run != nil && move.Run.Length == 0 {
				unmeasured = append(unmeasured, move.Run)
			}
		}
		if len(unmeasured) == waiting {
			pop(&unmeasured).Length = trace.Length(run.Moves)
		}
	}
}
