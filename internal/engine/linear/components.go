package linear

// This file is the emptiness check for Streett acceptance of Emerson and Lei
// (1987): a component that has a premise without its answer is taken apart
// again, without the steps that have that premise.

import "iter"

// A component is strongly connected by the steps that avoid some marks, and those have enough marks to be accepted.
type component struct {
	nodes []node
	avoid marks
}

// acceptingComponents yields the largest such components among some nodes.
func (p *Product) acceptingComponents(nodes []node, avoid marks) iter.Seq[component] {
	return func(yield func(component) bool) {
		for pending := []component{{nodes, avoid}}; len(pending) > 0; {
			whole := pop(&pending)
			for members, inside := range p.subgraph(whole).cycles() {
				premises, _ := p.unanswered(inside)
				switch {
				case p.without(p.required, inside) != 0:
				case premises != 0:
					pending = append(pending, component{members, p.union(whole.avoid, premises)})
				case !yield(component{members, whole.avoid}):
					return
				}
			}
		}
	}
}

// A subgraph has the edges among some nodes. They lead to places in that list.
type subgraph struct {
	*Product
	members []node
	first   []int // for each member, in edges; and their end
	edges   []edge
}

func (p *Product) subgraph(c component) *subgraph {
	p.guard.Reserve(64 * len(c.nodes))
	places := make(map[node]node, len(c.nodes))
	for i, n := range c.nodes {
		places[n] = node(i)
	}
	g, steps := &subgraph{Product: p, members: c.nodes, first: make([]int, 1, len(c.nodes)+1)}, p.avoiding(c.avoid)
	var all []edge
	for _, n := range c.nodes {
		all, _ = steps.appendEdges(all[:0], n)
		for _, e := range all {
			if place, ok := places[e.to]; ok {
				push(p.guard, &g.edges, edge{marks: e.marks, to: place})
			}
		}
		g.first = append(g.first, len(g.edges))
	}
	return g
}

// cycles yields the strongly connected components that have an edge, with their marks, by Tarjan's algorithm.
func (g *subgraph) cycles() iter.Seq2[[]node, marks] {
	return func(yield func([]node, marks) bool) {
		type call struct {
			place        node
			edge, height int
		}
		var calls []call
		var live []node
		// low is 0 for a new place, then the lowest height in live that it can reach, and at last closed.
		low, closed := make([]int, len(g.members)), len(g.members)+1
		enter := func(place node) {
			live = append(live, place)
			low[place], calls = len(live), append(calls, call{place, g.first[place], len(live)})
		}
		for start := range node(len(g.members)) {
			if low[start] == 0 {
				enter(start)
			}
			for len(calls) > 0 {
				g.guard.Tick()
				if c := &calls[len(calls)-1]; c.edge < g.first[c.place+1] {
					if to := g.edges[c.edge].to; low[to] == 0 {
						enter(to)
					} else {
						low[c.place] = min(low[c.place], low[to])
						c.edge++
					}
					continue
				}
				done := pop(&calls)
				if low[done.place] < done.height {
					continue
				}
				places := live[done.height-1:]
				inside, cyclic := g.marksAmong(places, func(to node) bool { return low[to] != closed })
				for _, place := range places {
					low[place] = closed
				}
				if live = live[:done.height-1]; cyclic && !yield(g.nodesAt(places), inside) {
					return
				}
			}
		}
	}
}

// marksAmong returns the marks of the edges from some places that stay inside, and whether there is such an edge.
func (g *subgraph) marksAmong(places []node, isInside func(node) bool) (inside marks, cyclic bool) {
	for _, place := range places {
		for _, e := range g.edges[g.first[place]:g.first[place+1]] {
			if isInside(e.to) {
				inside, cyclic = g.union(inside, e.marks), true
			}
		}
	}
	return inside, cyclic
}

func (g *subgraph) nodesAt(places []node) []node {
	nodes := make([]node, len(places))
	for i, place := range places {
		nodes[i] = g.members[place]
	}
	return nodes
}
