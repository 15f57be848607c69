package summary

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/trace"
)

// lassoEffort is how many places the search for ever shorter lassos may visit.
const lassoEffort = 20_000

// shortLasso returns the hops to a head and those of a cycle through it, if
// together they are shorter than the path to the end that near has found, if any.
func (s *search) shortLasso(near sweep) (prefix, cycle []hop) {
	best, bounded := unbounded, near.found
	if bounded {
		best = near.visits[len(near.visits)-1].total
	}
	cyclic, effort := s.cyclicAddresses(near), 0
	for i, v := range near.visits {
		if bounded && (v.total >= best || effort > lassoEffort) {
			break
		}
		knot := place{v.to.address, pushed}
		if !cyclic[knot.address] || !s.isHead(knot) {
			continue
		}
		delete(cyclic, knot.address)
		bound := unbounded
		if best < unbounded {
			bound = best - v.total
		}
		round := s.sweep(s.hops(knot), bound, func(p place) bool { return p == knot })
		last := len(round.visits) - 1
		if effort += len(round.visits); round.found && (!bounded || v.total+round.visits[last].total < best) {
			prefix, cycle = near.hopsTo(i), round.hopsTo(last)
			best, bounded = v.total+round.visits[last].total, true
		}
	}
	return prefix, cycle
}

// cyclicAddresses returns the visited items that can come back to themselves without being popped.
func (s *search) cyclicAddresses(near sweep) map[address]bool {
	var addresses []address
	numbers := map[address]int{}
	for _, v := range near.visits {
		if _, known := numbers[v.to.address]; !known && s.self.sure.has(s.item(v.to.address)) {
			numbers[v.to.address], addresses = len(addresses), append(addresses, v.to.address)
		}
	}
	successors := make([][]int, len(addresses))
	for i, at := range addresses {
		for _, h := range s.hops(place{at, pushed}) {
			if number, visited := numbers[h.to.address]; visited {
				successors[i] = append(successors[i], number)
			}
		}
	}
	cyclic := map[address]bool{}
	for _, i := range onCycles(successors) {
		cyclic[addresses[i]] = true
	}
	return cyclic
}

// onCycles returns the vertices of a graph that lie on a cycle, by Tarjan's algorithm without recursion.
func onCycles(successors [][]int) (cyclic []int) {
	type call struct{ vertex, edge, height int }
	var calls []call
	var open []int
	// low is 0 for a new vertex, then the lowest height in open that it can reach, and at last closed.
	low, closed := make([]int, len(successors)), len(successors)+1
	enter := func(vertex int) {
		open = append(open, vertex)
		low[vertex], calls = len(open), append(calls, call{vertex, 0, len(open)})
	}
	for root := range successors {
		if low[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			c := &calls[len(calls)-1]
			if edges := successors[c.vertex]; c.edge < len(edges) {
				if to := edges[c.edge]; low[to] == 0 {
					enter(to)
				} else {
					low[c.vertex] = min(low[c.vertex], low[to])
					c.edge++
				}
				continue
			}
			if done := pop(&calls); low[done.vertex] == done.height {
				component := open[done.height-1:]
				if len(component) > 1 || slices.Contains(successors[done.vertex], done.vertex) {
					cyclic = append(cyclic, component...)
				}
				for _, vertex := range component {
					low[vertex] = closed
				}
				open = open[:done.height-1]
			}
		}
	}
	return cyclic
}

// looping returns the path from origin that repeats a round after a prefix.
func looping(origin Position, prefix, round []trace.Move) *trace.Path {
	// At a blind head, the first round may start on another symbol than the later ones.
	before := origin.AfterAll(prefix)
	firstTop, _ := before.Top()
	if laterTop, _ := before.AfterAll(round).Top(); laterTop != firstTop {
		prefix = append(prefix, round...)
	}
	return &trace.Path{Prefix: prefix, Loop: round}
}
