package summary

import (
	"math"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// A cost counts steps. It is a float because runs can be exponentially long.
type cost float64

var unbounded = cost(math.Inf(1))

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
	next  offset // of a head: its successor; of a site: the exit of its callee
	state progress
}

type progress uint8

const (
	unreached progress = iota
	reached
	settled
)

func (p *popRuns) way(u *unfolding, at address, exit offset) *way {
	exits := int(u.regionOf(at.in).heads)
	if p.of != u {
		at.in = u.instances[at.in].region
	}
	return &p.ways[p.first[at.in]+int(at.offset)*exits+int(exit)]
}

func (g *Graph) allRuns(guard *limit.Guard, m mode) *popRuns {
	return *g.freeRuns[m].get(func() *popRuns { return findRuns(guard, g.base, g.base.heads, m) })
}

// findRuns is findPops with distances, by Knuth's generalisation of Dijkstra's algorithm.
func findRuns(guard *limit.Guard, u *unfolding, keep bitset[item], m mode) *popRuns {
	type fact struct {
		at   address
		exit offset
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
	offer := func(at address, exit, next offset, c cost) {
		guard.Tick()
		if w := runs.way(u, at, exit); w.state == unreached || w.state == reached && c < w.cost {
			*w = way{c, next, reached}
			queue.push(c, fact{at, exit})
		}
	}
	for in := range instanceID(len(u.instances)) {
		for exit := range u.regionOf(in).heads {
			offer(address{in, exit}, exit, 0, 0)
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
			if before := (address{f.at.in, from}); keep.has(u.item(before)) {
				offer(before, f.exit, f.at.offset, c+1)
			}
		}
		for _, edge := range returns.row(u.node(f.at)) {
			for site, end := (address{f.at.in, edge.site}), g.sharersEnd(u.regionOf(f.at.in), edge.site); site.offset < end; site.offset++ {
				if callee := runs.way(u, u.entry(site), edge.exit); callee.state == settled {
					offer(site, f.exit, edge.exit, callee.cost+c)
				}
			}
		}
		for _, site := range callers.row(u.item(f.at)) {
			resume := address{site.in, g.edges.row(u.node(site))[f.exit]}
			for exit := range u.regionOf(site.in).heads {
				if rest := runs.way(u, resume, exit); rest.state == settled {
					offer(site, exit, f.exit, c+rest.cost)
				}
			}
		}
	}
	return runs
}
