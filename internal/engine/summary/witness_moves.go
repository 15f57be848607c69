package summary

import (
	"iter"
	"math"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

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
	from  address
	exit  offset
}

func newPathWriter(guard *limit.Guard, g *Graph) *pathWriter {
	return &pathWriter{graph: g, guard: guard, runs: map[runKey]*trace.Run{}}
}

// A pathStep leads from a head to one of its successors.
type pathStep struct {
	edge   int
	to     offset
	callee runKey // of an abstract step over a call; else its table is nil
	cost   cost
}

// stepsFrom yields the steps from a head of the graph's own unfolding. Each costs 1,
// and one over a call a trifle more, so that of equal paths the one with shorter calls wins.
func (g *Graph) stepsFrom(guard *limit.Guard, from address, m mode) iter.Seq[pathStep] {
	return func(yield func(pathStep) bool) {
		n := g.base.node(from)
		for edge, target := range g.edges.row(n) {
			var targets []offset
			over := m == abstract && g.kindsOf(n)[edge] == pds.Call
			if over {
				targets = g.edges.row(g.nodeAt(from.in, target))
			} else {
				targets = g.successors(guard, &g.regions[from.in], n, edge, m)
			}
			for exit, to := range targets {
				step := pathStep{edge: edge, to: to, cost: 1}
				if over {
					if !g.canTake(address{from.in, target}, offset(exit)) {
						continue
					}
					step.callee = runKey{g.allRuns(guard, global), g.base.entry(address{from.in, target}), offset(exit)}
					inside := step.callee.table.way(g.base, step.callee.from, offset(exit)).cost
					step.cost += cost(min(math.Log2(float64(1+inside)), 64) / (1 << 26))
				}
				if !yield(step) {
					return
				}
			}
		}
	}
}

// appendStep appends the moves from a head to a successor, both given in the graph's own unfolding.
func (w *pathWriter) appendStep(moves []trace.Move, from address, to offset, m mode) []trace.Move {
	g, best := w.graph, pathStep{edge: -1, cost: unbounded}
	for step := range g.stepsFrom(w.guard, from, m) {
		if step.to == to && step.cost < best.cost {
			best = step
		}
	}
	moves = append(moves, trace.Move{Rule: g.rulesOf(g.base.node(from))[best.edge]})
	if best.callee.table != nil {
		moves = append(moves, trace.Move{Run: w.run(best.callee)})
	}
	return moves
}

// appendCallee appends the moves from a site of u to its return edge for an exit.
func (w *pathWriter) appendCallee(moves []trace.Move, table *popRuns, u *unfolding, site address, exit offset) []trace.Move {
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
func (w *pathWriter) enter(moves []trace.Move, table *popRuns, site address, exit offset) (_ []trace.Move, inline bool) {
	g, u := w.graph, table.of
	entry := u.entry(site)
	if g.labels[u.node(site)].top == jump || !isOneSymbol(u, entry) {
		return moves, true
	}
	return append(moves, trace.Move{Run: w.run(runKey{table, entry, exit})}), false
}

// isOneSymbol reports whether an item's frame is exactly one symbol, its label's.
func isOneSymbol(u *unfolding, at address) bool {
	g := u.graph
	return g.labels[u.node(at)].top >= 0 && (at.offset < u.regionOf(at.in).sites || g.blind.has(u.node(u.entry(at))))
}

func (w *pathWriter) run(key runKey) *trace.Run {
	run := w.runs[key]
	if run == nil {
		run = &trace.Run{To: w.graph.labels[key.table.of.node(address{key.from.in, key.exit})].state}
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
		case at.offset >= r.sites:
			pending = append(pending, runKey{table, address{at.in, w.graph.edges.row(u.node(at))[next]}, key.exit})
			var inline bool
			if moves, inline = w.enter(moves, table, at, next); inline {
				pending = append(pending, runKey{table, u.entry(at), next})
			}
		case at.offset >= r.heads:
			moves = w.appendStep(moves, address{u.instances[at.in].region, at.offset}, next, table.mode)
			pending = append(pending, runKey{table, address{at.in, next}, key.exit})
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
