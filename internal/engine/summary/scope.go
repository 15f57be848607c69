package summary

import "github.com/bcaret/bcaret/internal/base/limit"

// scopeOf returns the heads at which the operands of a next or an until decide
// it at the heads in care; or all heads, where narrowing would not pay.
//
// A term with variables is solved once for each value, and mostly matters at a
// few calls. A closed one is solved once for good.
func (g *Graph) scopeOf(guard *limit.Guard, t *term, care bitset[node]) bitset[node] {
	if len(t.free) == 0 || t.caller || t.op == opUntil && t.mode == global {
		return g.base.heads
	}
	u, budget := g.base, 64+len(g.labels)/8
	if care.count() > budget {
		return u.heads
	}
	seen := u.newSet(guard)
	var pending []address
	reach := func(at address) {
		if budget--; !seen.has(u.node(at)) {
			seen.add(u.node(at))
			pending = append(pending, at)
		}
	}
	step := func(from address) {
		n := u.node(from)
		for edge := range g.edges.row(n) {
			for _, to := range g.successors(guard, &g.regions[from.in], n, edge, t.mode) {
				reach(address{from.in, to})
			}
		}
	}
	for at := range u.addresses(care) {
		if t.op == opUntil {
			reach(at)
		} else {
			step(at)
		}
	}
	for len(pending) > 0 {
		if guard.Tick(); budget < 0 {
			return u.heads
		}
		switch at := pop(&pending); {
		case at.offset < g.regions[at.in].heads:
			for _, site := range g.sitesInto(guard, at.in) {
				reach(address{site.in, g.edges.row(u.node(site))[at.offset]})
			}
		case at.offset >= g.regions[at.in].sites:
			reach(u.entry(at))
		case t.op == opUntil:
			step(at)
		}
	}
	return seen.and(u.heads)
}
