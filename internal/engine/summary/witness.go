package summary

import (
	"context"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// Witness returns a path that shows why a formula holds at a position, or nil
// if it does not hold. The formula is an existential temporal operator, E{…} or hang().
//
// A path to a goal is a shortest one; an abstract step over a call counts as one.
// A path that loops is taken if it is shorter than any that ends. For E[a R b] the goal is a & b.
func (c *Checker) Witness(ctx context.Context, f *logic.Formula, env *logic.Bindings, from Position) (_ *trace.Path, err error) {
	defer limit.Catch(&err)
	c.begin(ctx, explainBudget)
	t := c.terms.compile(c.guard, f)
	if !c.holdsAt(t, env, from) {
		return nil, nil
	}
	var path *trace.Path
	switch t.op {
	case opRuns:
		path = c.runWitness(t, env, from)
	case opFairPath:
		path = c.fairPathWitness(t, env, from)
	default:
		path = c.pathWitness(t, env, from)
	}
	path.Start, path.Abstract = from.Config(), t.mode == abstract
	return path, nil
}

// pathWitness returns the path of hang(), a next or an until, which must hold.
func (c *Checker) pathWitness(t *term, env *logic.Bindings, from Position) (path *trace.Path) {
	w := newPathWriter(c.guard, c.graph)
	switch {
	case t.op == opAtom:
		path = c.hangWitness(w, from)
	case t.op == opNext:
		path = c.nextWitness(w, t, env, from)
	default:
		path = newSearch(w, c.solve(t, env), t.mode, t.weak, from.stack).path(nil, from, from.at.offset)
	}
	w.finish()
	return path
}

// Ending says why a maximal path may end at p; not ok if none does. Under the
// abstract successors, any End but Stuck means that ⊥ is one of them.
func (p Position) Ending(isAbstract bool) (_ trace.End, ok bool) {
	return p.graph.ending(p.at, modeOf(isAbstract))
}

func (g *Graph) ending(at address, m mode) (_ trace.End, ok bool) {
	n := g.base.node(at)
	for i, kind := range g.kindsOf(n) {
		if m == global || !g.leadsToBottom(&g.regions[at.in], n, i) {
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
	var targets minHeap[offset]
	for step := range g.stepsFrom(c.guard, from.at, t.mode) {
		if s.holds(s.resume, in, step.to) {
			targets.push(step.cost, step.to)
		}
	}
	_, to := targets.pop()
	return &trace.Path{Prefix: w.appendStep(nil, from.at, to, t.mode), End: trace.Goal}
}

func (c *Checker) hangWitness(w *pathWriter, from Position) *trace.Path {
	g, endless := c.graph, c.graph.solveHang(c.guard)
	edge := g.hangingCall(endless, from.at)
	entry := g.base.entry(address{from.at.in, g.edges.row(from.node())[edge]})
	search := newSearch(w, endless, global, true, nil)
	search.levels[0].in = origin{of: entry.in} // in the empty context, so the callee must not return
	return search.path([]trace.Move{{Rule: from.Enabled()[edge]}}, from, entry.offset)
}
