package summary

import (
	"context"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
)

// Fairness returns the statements that the checker was given.
func (c *Checker) Fairness() []logic.Fairness { return c.fairness }

// WithoutFairRun returns a reachable configuration from which no run is fair,
// if there is one: an initial one if possible. A partial graph cannot tell, and has none.
func (c *Checker) WithoutFairRun(ctx context.Context) (at Position, found bool, err error) {
	defer limit.Catch(&err)
	if len(c.fairness) == 0 || c.graph.partial {
		return Position{}, false, nil
	}
	c.begin(ctx, checkBudget)
	c.withRuns(c.terms.someRun(c.terms.truth()), nil, func(s *runSolution) {
		for _, at = range c.graph.Initial() {
			if found = !s.product.Holds(s.locate(at)); found {
				return
			}
		}
		// What follows such a configuration is another, so one of them cannot pop its frame, and needs no context.
		at, found = s.nearest(c.guard, func(head address) bool { return s.product.IsTrapped(s.pointAt(head)) })
	})
	return at, found, nil
}

// nearest returns a reachable configuration whose head is sought, by a search in breadth.
func (u *unfolding) nearest(guard *limit.Guard, sought func(head address) bool) (_ Position, found bool) {
	type visit struct {
		at    address
		stack *frame
	}
	g, seen := u.graph, u.newSet(guard)
	var queue []visit
	reach := func(at address, stack *frame) {
		if guard.Tick(); !seen.has(u.item(at)) {
			seen.add(u.item(at))
			push(guard, &queue, visit{at, stack})
		}
	}
	for _, root := range g.roots {
		reach(address{0, root}, nil)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		r, inGraph := u.regionOf(v.at.in), address{u.instances[v.at.in].region, v.at.offset}
		next := g.edges.row(u.node(v.at))
		if v.at.offset >= r.sites {
			reach(u.entry(v.at), &frame{inGraph, v.stack})
			next = g.returnPoints(guard, r, v.at.offset)
		} else if u.heads.has(u.item(v.at)) && sought(v.at) {
			return Position{g, inGraph, v.stack}, true
		}
		for _, to := range next {
			reach(address{v.at.in, to}, v.stack)
		}
	}
	return Position{}, false
}
