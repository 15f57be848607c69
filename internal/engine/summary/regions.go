package summary

// This file decides which nodes share a region.

import "github.com/bcaret/bcaret/internal/model/pds"

// joinEqualExits joins each node with those successors that have the same exits.
func (l *layout) joinEqualExits() partition {
	groups := newPartition(l.guard, len(l.drafts))
	for _, root := range l.roots {
		groups.join(0, root)
	}
	for id := range draftID(len(l.drafts)) {
		d, exits := &l.drafts[id], l.flows[id].exits
		l.guard.Tick()
		for i, target := range l.targetsOf(d) {
			if target < 0 {
				continue
			}
			// The site of a call belongs to that rule alone, and comes later. It
			// joins its caller, so that an abstract step stays within one region.
			if own := l.flows[target].exits; own != exits && d.limit != isSite && l.kinds[int(d.first)+i] == pds.Call {
				if l.flows[target].exits = exits; len(l.wide.sets) > 0 {
					l.ownExits[target] = own
				}
			}
			if l.flows[target].exits == exits {
				groups.join(id, target)
			}
		}
	}
	return groups
}

// A component is the nodes that follow each other in one frame: about one
// procedure. Its costs estimate, in words, what a check has to keep for it.
type component struct {
	exits        sparseSet
	nodes        int
	fine, coarse int
	isCoarse     bool
}

// coarsen makes one region of each component whose nodes have large and
// overlapping sets of exits. As many regions, it would repeat those exits, and
// need a jump for nearly every edge.
func (l *layout) coarsen(groups partition) {
	if len(l.wide.sets) == 0 {
		return
	}
	whole := partition(append(alloc[draftID](l.guard, len(groups))[:0], groups...))
	for id := range draftID(len(l.drafts)) {
		targets := l.targetsOf(&l.drafts[id])
		l.guard.Spend(1 + len(targets))
		for _, target := range targets {
			if target > 0 && l.flows[target].exits != noStates {
				whole.join(id, target)
			}
		}
	}
	components := l.measure(groups, whole)
	for l.dropCostly(groups, whole, components) {
	}
	for id := range draftID(len(l.drafts)) {
		if c := components[whole.find(id)]; c != nil && c.isCoarse {
			groups.join(id, whole.find(id))
			l.coarseExits[whole.find(id)] = c.exits
		}
	}
}

// measure returns the components that have a wide set, by their least members.
func (l *layout) measure(groups, whole partition) []*component {
	components := alloc[*component](l.guard, len(l.drafts))
	for id := range draftID(len(l.drafts)) {
		if root := whole.find(id); l.flows[id].exits >= firstWide && components[root] == nil {
			components[root] = &component{}
		}
	}
	const nodeCost = 4
	jumpedFrom := alloc[draftID](l.guard, len(l.drafts)) // the latest region; near enough
	for id := range draftID(len(l.drafts)) {
		c := components[whole.find(id)]
		if c == nil {
			continue
		}
		group, exits, targets := groups.find(id), l.sizeOf(l.flows[id].exits), l.targetsOf(&l.drafts[id])
		l.guard.Spend(1 + len(targets))
		c.nodes++
		c.fine += wordsFor(exits)
		if group == id {
			c.fine += nodeCost * exits
		}
		for _, target := range targets {
			if target < 0 {
				c.exits.add(blockOf(pds.State(^target)))
			} else if jumpedFrom[target] != group && groups.find(target) != group {
				jumpedFrom[target] = group
				c.fine += nodeCost + wordsFor(exits)
			}
		}
	}
	for _, c := range components {
		if c != nil {
			exits := c.exits.count()
			c.coarse = c.nodes*wordsFor(exits) + nodeCost*exits
			c.isCoarse = c.pays(0)
		}
	}
	return components
}

// pays reports whether one region is clearly cheaper, with so many rows of return edges from it.
func (c *component) pays(rows int) bool { return coarseMargin*(c.coarse+rows*c.exits.count()) < c.fine }

// coarseMargin is a variable for the tests, which set it to 0 to make small models coarse.
var coarseMargin = 4

// dropCostly gives up the coarse regions that too many others call, since each
// caller needs a return edge for every exit. It reports whether there was one.
func (l *layout) dropCostly(groups, whole partition, components []*component) (dropped bool) {
	type row struct {
		caller, callee draftID
		below          pds.Symbol
	}
	seen, rows := map[row]bool{}, map[*component]int{}
	for id, d := range l.drafts {
		if l.guard.Tick(); d.limit != isSite {
			continue
		}
		r := row{whole.find(draftID(id)), whole.find(l.sites[d.first].entry), d.top}
		if callee := components[r.callee]; callee == nil || !callee.isCoarse {
			continue
		}
		if caller := components[r.caller]; caller == nil || !caller.isCoarse {
			r.caller = groups.find(draftID(id))
		}
		if !seen[r] {
			seen[r] = true
			rows[components[r.callee]]++
		}
	}
	for c, count := range rows {
		if !c.pays(count) {
			c.isCoarse, dropped = false, true
		}
	}
	return dropped
}
