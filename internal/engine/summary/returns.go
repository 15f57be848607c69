package summary

// This file has the return edges of sites. Those of a site that calls a coarse
// region are shared with its neighbours, and include exits that its entry cannot reach.

import (
	"github.com/bcaret/bcaret/internal/base/limit"
)

// sharesEdges reports whether an offset of a region is a site with the same edges as the site before it.
func (g *Graph) sharesEdges(r *region, site offset) bool {
	if g.ownExits == nil || site <= r.sites || site >= r.end {
		return false
	}
	own := g.edges.spans[r.first+node(site)]
	return own.first < own.limit && own == g.edges.spans[r.first+node(site)-1]
}

// sharersEnd returns the offset after the sites that share the edges of one.
func (g *Graph) sharersEnd(r *region, site offset) offset {
	for site++; g.sharesEdges(r, site); site++ {
	}
	return site
}

// canTake reports whether a site of the graph's own unfolding can take its edge for an exit.
func (g *Graph) canTake(site address, exit offset) bool {
	entry := g.base.entry(site)
	return !g.regions[entry.in].coarse || g.ownExits[entry.in].at(entry.offset).has(exit)
}

// returnPoints returns where a site goes on, by those of its edges that it can take.
func (g *Graph) returnPoints(guard *limit.Guard, r *region, site offset) []offset {
	number := r.firstSite + int32(site-r.sites)
	if g.ownExits == nil || !g.regions[g.base.callees[number]].coarse {
		return g.edges.row(r.first + node(site))
	}
	return g.ownReturns.get(func() table[int32, offset] {
		return newTable(guard, len(g.entries), func(b *tableBuilder[int32, offset]) {
			for id, r := range g.regions {
				for site := r.sites; site < r.end; site++ {
					entry, edges := g.base.entry(address{regionID(id), site}), g.edges.row(r.first+node(site))
					if guard.Spend(len(edges)); g.regions[entry.in].coarse {
						for exit := range g.ownExits[entry.in].at(entry.offset).all() {
							b.add(r.firstSite+int32(site-r.sites), edges[exit])
						}
					}
				}
			}
		})
	}).row(number)
}

// A returnEdge is the edge for one exit of a site, and of the sites after it that share its edges.
type returnEdge struct{ site, exit offset }

// returns lists, for each node, the return edges that lead to it.
func (g *Graph) returns(guard *limit.Guard) *table[node, returnEdge] {
	return g.returnsInto.get(func() table[node, returnEdge] {
		return newTable(guard, len(g.labels), func(b *tableBuilder[node, returnEdge]) {
			for i := range g.regions {
				r := &g.regions[i]
				for site := r.sites; site < r.end; site = g.sharersEnd(r, site) {
					for exit, to := range g.edges.row(r.first + node(site)) {
						b.add(r.first+node(to), returnEdge{site, offset(exit)})
					}
				}
			}
		})
	})
}
