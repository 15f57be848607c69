package summary

import (
	"context"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
)

// A Checker decides formulas on a Graph, and remembers recent subformulas. It
// serves one goroutine.
//
// Its methods fail with a *limit.Error, or with the cause of their context's end.
type Checker struct {
	graph    *Graph
	fairness []logic.Fairness
	terms    *termTable
	cache    cache
	runs     []*runSolution // the latest ones

	// Of the method that is running:
	guard        *limit.Guard
	combinations int // of the values of the quantifiers that are open
}

// maxTerms bounds what a long run of checks leaves behind in the term table.
const maxTerms = 1 << 14

// NewChecker returns a checker with an empty memory. The fairness statements apply to all its formulas.
func (g *Graph) NewChecker(fairness ...logic.Fairness) *Checker {
	return &Checker{graph: g, fairness: fairness, terms: newTermTable(g, len(fairness) > 0)}
}

func (c *Checker) begin(ctx context.Context, budget int) {
	c.guard, c.combinations, c.cache.budget = limit.NewGuard(ctx), 1, budget
	c.guard.Tick()
}

// Holds reports whether a closed formula holds in every initial configuration.
func (c *Checker) Holds(ctx context.Context, f *logic.Formula) (_ bool, err error) {
	defer func() {
		if err != nil {
			c.cache, c.runs = cache{}, nil // leave the memory to the next check
		}
	}()
	defer limit.Catch(&err)
	if len(c.terms.byFormula) > maxTerms {
		c.terms, c.cache, c.runs = newTermTable(c.graph, c.terms.fair), cache{}, nil
	}
	c.begin(ctx, checkBudget)
	initial := c.graph.Initial()
	return len(c.satisfying(c.terms.compile(c.guard, f), nil, initial)) == len(initial), nil
}

// HoldsAt reports whether a formula holds at a position. env must give a value to each free variable.
func (c *Checker) HoldsAt(ctx context.Context, f *logic.Formula, env *logic.Bindings, at Position) (_ bool, err error) {
	defer limit.Catch(&err)
	c.begin(ctx, explainBudget)
	return c.holdsAt(c.terms.compile(c.guard, f), env, at), nil
}

func (c *Checker) holdsAt(t *term, env *logic.Bindings, at Position) bool {
	return len(c.satisfying(t, env, []Position{at})) > 0
}

// satisfying returns those of some positions, in their order, at which a term
// holds. The outermost temporal operators need no split, and an operand that
// cannot change the outcome is never looked at.
func (c *Checker) satisfying(t *term, env *logic.Bindings, among []Position) []Position {
	c.guard.Spend(len(among))
	if len(among) == 0 {
		return nil
	}
	switch {
	case t.temporal == 0:
		return c.wrapLabeling(t, env).filter(c.guard, among)
	case t.shortcut != nil:
		return c.satisfying(t.shortcut, env, among)
	case t.op == opRuns:
		return c.satisfyingRuns(t, env, among)
	case t.op == opNot:
		return except(among, c.satisfying(t.subs[0], env, among))
	case t.op == opAnd:
		for _, sub := range t.subs {
			among = c.satisfying(sub, env, among)
		}
		return among
	case t.op == opIff:
		left, right := c.satisfying(t.subs[0], env, among), c.satisfying(t.subs[1], env, among)
		return except(except(among, except(left, right)), except(right, left))
	case t.op == opExists:
		open := among
		for inner := range c.bindings(t, env, c.nodesOf(among)) {
			if open = except(open, c.satisfying(t.subs[0], inner, open)); len(open) == 0 {
				break
			}
		}
		return except(among, open)
	case t.isReachability() && len(c.graph.roots) == 1 && slices.Equal(among, c.graph.Initial()):
		// The graph holds just what can be reached from there, so there is nothing to search for.
		if goal := c.labelEverywhere(t.subs[1], env); goal.truth.empty() {
			return nil
		} else if goal.unfolding == c.graph.base {
			return among
		}
	}
	return c.solve(t, env).filter(c.guard, among)
}

func except(all, some []Position) []Position {
	if len(some) == 0 {
		return all
	}
	dropped := make(map[Position]bool, len(some))
	for _, p := range some {
		dropped[p] = true
	}
	return slices.DeleteFunc(slices.Clone(all), func(p Position) bool { return dropped[p] })
}

func (c *Checker) nodesOf(positions []Position) bitset[node] {
	nodes := c.graph.base.newSet(c.guard)
	for _, p := range positions {
		nodes.add(p.node())
	}
	return nodes
}

// wrapLabeling returns the labeling of a term, as a solution in which no context matters.
func (c *Checker) wrapLabeling(t *term, env *logic.Bindings) *solution {
	return c.cache.get(keyOf(t, env, true), func() *solution {
		l := c.labelAnew(t, env, c.graph.base.heads)
		return &solution{unfolding: l.unfolding, self: condition{sure: l.truth}}
	})
}

func (c *Checker) labelEverywhere(t *term, env *logic.Bindings) labeling {
	s := c.wrapLabeling(t, env)
	return labeling{s.unfolding, s.self.sure}
}

// label returns a labeling that is right at the nodes in care, at least.
func (c *Checker) label(t *term, env *logic.Bindings, care bitset[node]) labeling {
	if slices.Equal(care, c.graph.base.heads) {
		return c.labelEverywhere(t, env)
	}
	return c.labelAnew(t, env, care)
}

func (c *Checker) labelAnew(t *term, env *logic.Bindings, care bitset[node]) labeling {
	g := c.graph
	c.guard.Spend(1 + len(care))
	if t.shortcut != nil {
		return c.label(t.shortcut, env, care)
	}
	switch t.op {
	case opTrue:
		return labeling{g.base, g.base.heads}
	case opAtom:
		return c.labelAtom(t.atom, env, care)
	case opBottom:
		return labeling{g.base, g.featuresOf(c.guard).bottoms}
	case opEnd:
		return labeling{g.base, g.featuresOf(c.guard).pathEnds[t.mode]}
	case opRuns:
		return c.labelRuns(t, env, care)
	case opNot:
		return c.label(t.subs[0], env, care).not()
	case opAnd:
		all := labeling{g.base, care}
		for _, sub := range t.subs {
			if all.truth.empty() {
				break
			}
			all = and(c.guard, all, c.label(sub, env, all.project(c.guard, all.truth)))
		}
		return all
	case opIff:
		u, left, right := align(c.guard, c.label(t.subs[0], env, care), c.label(t.subs[1], env, care))
		return labeling{u, left.without(right).or(right.without(left))}.not().simplified(c.guard).merged(c.guard)
	case opExists:
		open := labeling{g.base, care}
		for inner := range c.bindings(t, env, care) {
			if open.truth.empty() {
				break
			}
			open = and(c.guard, open, c.label(t.subs[0], inner, open.project(c.guard, open.truth)).not())
		}
		return open.not()
	}
	if scope := g.scopeOf(c.guard, t, care); !slices.Equal(scope, g.base.heads) {
		return c.solveWithin(t, env, scope).split(c.guard, care)
	}
	return c.solve(t, env).split(c.guard, care)
}

// solve solves a term whose root is a next or an until.
func (c *Checker) solve(t *term, env *logic.Bindings) *solution {
	return c.cache.get(keyOf(t, env, false), func() *solution { return c.solveWithin(t, env, c.graph.base.heads) })
}

// solveWithin is solve, with the operands taken to be false outside some heads.
func (c *Checker) solveWithin(t *term, env *logic.Bindings, scope bitset[node]) *solution {
	operand := func(i int) labeling {
		if slices.Equal(scope, c.graph.base.heads) {
			return c.labelEverywhere(t.subs[i], env)
		}
		l := c.labelAnew(t.subs[i], env, scope)
		return labeling{l.unfolding, l.truth.and(l.spread(c.guard, scope))}
	}
	if t.op == opNext {
		return solveNext(c.guard, operand(0), t.mode)
	}
	goal := operand(1)
	if !t.weak && goal.truth.empty() {
		return &solution{unfolding: goal.unfolding, self: condition{sure: goal.truth}}
	}
	u, keep, inGoal := align(c.guard, operand(0), goal)
	if t.release {
		inGoal = inGoal.and(keep)
	}
	return solveUntil(c.guard, u, keep, inGoal, t.mode, t.weak)
}
