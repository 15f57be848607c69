package summary

import (
	"github.com/bcaret/bcaret/internal/engine/linear"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// runWitness returns a whole fair run for E{ψ}, which must hold. Only in a
// partial graph may it stop early, at a trace.Goal after which any run will do.
func (c *Checker) runWitness(t *term, env *logic.Bindings, from Position) *trace.Path {
	var run linear.Run
	var readsStack bool
	c.withRuns(t, env, func(s *runSolution) {
		head, stack := s.locate(from)
		if !s.product.Holds(head, stack) {
			panic("summary: a formula in braces holds without a run")
		}
		run, readsStack = s.product.Run(head, stack), s.unfolding != c.graph.base
	})
	switch {
	case run.Open:
		return &trace.Path{Prefix: run.Prefix, End: trace.Goal}
	case len(run.Loop) == 0:
		return &trace.Path{Prefix: run.Prefix, End: trace.Stuck}
	}
	path := looping(from, run.Prefix, run.Loop)
	firstRound := trace.Length(path.Prefix)
	// On a growing stack, a pattern may tell the earlier rounds from the later ones.
	if m := c.graph.model; !readsStack || growthOf(m, path.Loop) == 0 {
		path.Prefix, path.Loop = tighten(m, path.Prefix, path.Loop)
	}
	path.Fair = run.Fair
	start, round := trace.Length(path.Prefix), trace.Length(path.Loop)
	for i, statement := range c.fairness {
		fair := &path.Fair[i]
		if fair.Statement = statement.Text; !fair.Avoided {
			fair.Step = start.Plus(fair.Step.Plus(firstRound-start) % round)
		}
	}
	return path
}

// fairPathWitness returns the path of a weak until under fairness: the shorter of a finite one and a fair one.
func (c *Checker) fairPathWitness(t *term, env *logic.Bindings, from Position) (path *trace.Path) {
	finite, infinite, goal := t.subs[0], t.subs[1], t.subs[2]
	if c.holdsAt(finite, env, from) {
		path = c.pathWitness(finite, env, from)
		if last := from.AfterAll(path.Prefix); !c.holdsAt(goal, env, last) {
			path.End, _ = last.Ending(t.mode == abstract)
		}
	}
	if c.holdsAt(infinite, env, from) {
		endless := c.runWitness(infinite, env, from)
		if path == nil || trace.Length(endless.Prefix).Plus(trace.Length(endless.Loop)) < trace.Length(path.Prefix) {
			return endless
		}
	}
	return path
}
