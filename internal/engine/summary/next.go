package summary

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// solveNext solves EX.
func solveNext(guard *limit.Guard, operand labeling, m mode) *solution {
	u, g := operand.unfolding, operand.graph
	callers, steps := u.callersOf(guard), g.predecessors(guard, m)
	holds, sure := slices.Clone(operand.truth), u.newSet(guard)
	pending := slices.Collect(u.addresses(holds))
	for len(pending) > 0 {
		at := pop(&pending)
		first, before := u.instances[at.in].first, steps.row(u.node(at))
		guard.Spend(1 + len(before))
		for _, from := range before {
			sure.add(first + item(from))
		}
		for _, site := range callers.row(first + item(at.offset)) {
			holds.add(u.item(site))
			pending = append(pending, site)
		}
	}
	return &solution{
		unfolding: u,
		self:      condition{sure, g.oneStepPops(guard, m)},
		resume:    condition{holds, *g.exitMasks.get(func() *masks { return newMasks(guard, g.base) })},
	}
}

// oneStepPops returns, for each head, the exits among its successors.
func (g *Graph) oneStepPops(guard *limit.Guard, m mode) *masks {
	return *g.stepPops[m].get(func() *masks {
		pops, steps := newMasks(guard, g.base), g.predecessors(guard, m)
		for id, r := range g.regions {
			row := pops.row(g.base, regionID(id))
			for exit := range r.heads {
				for _, from := range steps.row(r.first + node(exit)) {
					row.at(from).add(exit)
				}
			}
		}
		return pops
	})
}
