package summary

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
)

// A layout sorts the explorer's nodes into regions, and writes the Graph.
type layout struct {
	*explorer
	graph   *Graph
	resumes table[int32, draftID] // for each site, where it goes on after each exit
	places  []spot                // for each draft
	members table[int32, draftID] // the heads of region r in row 2r, its sites in the next
	entries []draftID             // for each site of the graph

	// Of the region being written:
	current regionID
	exits   []pds.State
	jumps   []draftID
	jumpTo  []slot // for each draft; no jump has slot 0
}

func layOut(e *explorer) *Graph {
	l := &layout{explorer: e, graph: &Graph{model: e.model, rules: e.rules, stuck: e.stuck}}
	l.listResumes()
	l.findRegions()
	l.allocate()
	for r := range l.graph.regions {
		l.writeRegion(regionID(r))
	}
	g := l.graph
	for _, root := range e.roots {
		g.roots = append(g.roots, l.places[root].slot)
	}
	g.base = baseUnfolding(e.guard, g, l.placeEntries())
	g.blind = newBitset[node](len(g.labels))
	for n := range g.base.heads.all() {
		if g.labels[n].top == pds.Any {
			g.blind.add(n)
		}
	}
	return g
}

func (l *layout) listResumes() {
	l.resumes.start = alloc[int32](l.guard, len(l.sites)+1)[:1]
	count := 0
	for _, site := range l.sites {
		count += len(l.sets.members(site.resumed))
	}
	checkSize(count)
	l.resumes.values = alloc[draftID](l.guard, count)[:0]
	for _, d := range l.drafts {
		if d.limit == isSite {
			for _, state := range l.sets.members(l.sites[d.first].resumed) {
				l.guard.Tick()
				l.resumes.values = append(l.resumes.values, l.head(state, d.top))
			}
			l.resumes.start = append(l.resumes.start, int32(len(l.resumes.values)))
		}
	}
	l.byKey, l.byState, l.others = nil, nil, nil
}

func (l *layout) targetsOf(d *draft) []draftID {
	if d.limit == isSite {
		return l.resumes.row(d.first)
	}
	return l.targets[d.first:d.limit]
}

// findRegions joins each node with those successors that have the same exits.
func (l *layout) findRegions() {
	groups := newPartition(l.guard, len(l.drafts))
	for _, root := range l.roots {
		groups.join(0, root)
	}
	for id := range draftID(len(l.drafts)) {
		d, exits := &l.drafts[id], l.flows[id].exits
		l.guard.Tick()
		for i, target := range l.targetsOf(d) {
			// The site of a call belongs to that rule alone, and comes later. It
			// joins its caller, so that an abstract step stays within one region.
			if d.limit != isSite && l.kinds[int(d.first)+i] == pds.Call {
				l.flows[target].exits = exits
			}
			if target > 0 && l.flows[target].exits == exits {
				groups.join(id, target)
			}
		}
	}
	count := groups.number()
	l.graph.regions = alloc[region](l.guard, count)
	l.members = newTable(l.guard, 2*count, func(b *tableBuilder[int32, draftID]) {
		for id := 1; id < len(l.drafts); id++ {
			row := 2 * int32(groups[id])
			if l.drafts[id].limit == isSite {
				row++
			}
			b.add(row, draftID(id))
		}
	})
}

func (l *layout) membersOf(r regionID) []draftID { return l.members.rows(2*int32(r), 2*int32(r)+2) }

func (l *layout) exitsOf(r regionID) []pds.State {
	if r == 0 {
		return nil
	}
	return l.sets.members(l.flows[l.membersOf(r)[0]].exits)
}

// allocate gives each draft its place, and makes room for the graph.
func (l *layout) allocate() {
	g := l.graph
	l.places = alloc[spot](l.guard, len(l.drafts))
	nodes, edges, sites := len(l.drafts), len(l.targets)+len(l.resumes.values), len(l.sites)
	for r := range regionID(len(g.regions)) {
		exits := len(l.exitsOf(r))
		nodes += exits
		for i, id := range l.membersOf(r) {
			l.places[id] = spot{r, slot(exits + i)}
		}
	}
	checkSize(nodes)
	spare := len(g.regions) + nodes/16 // a guess at the jumps
	g.labels = alloc[head](l.guard, nodes+spare)[:0]
	g.edges.start = alloc[int32](l.guard, nodes+spare+1)[:1]
	g.edges.values = alloc[slot](l.guard, edges+2*spare)[:0]
	g.kinds = alloc[pds.Kind](l.guard, edges+2*spare)[:0]
	l.entries = alloc[draftID](l.guard, sites+spare)[:0]
	l.jumpTo = alloc[slot](l.guard, len(l.drafts))
}

func (l *layout) writeRegion(id regionID) {
	g, members := l.graph, l.membersOf(id)
	l.current, l.exits, l.jumps = id, l.exitsOf(id), l.jumps[:0]
	r := &g.regions[id]
	*r = region{first: node(len(g.labels)), heads: slot(len(l.exits)), firstSite: int32(len(l.entries))}
	r.sites, r.end = r.heads, r.heads+slot(len(members))
	for _, state := range l.exits {
		l.endNode(head{state, pds.Any})
	}
	for _, member := range members {
		d := &l.drafts[member]
		for i, target := range l.targetsOf(d) {
			kind := pds.Int
			if d.limit != isSite {
				kind = l.kinds[int(d.first)+i]
			}
			l.addEdge(target, kind)
		}
		if d.limit == isSite {
			l.addEntry(l.sites[d.first].entry)
		} else {
			r.sites++
		}
		l.endNode(d.head)
	}
	for _, target := range l.jumps {
		for _, state := range l.exitsOf(l.places[target].in) {
			l.addEdge(exitDraft(state), pds.Int)
		}
		l.addEntry(target)
		l.endNode(head{l.drafts[target].state, jump})
		l.jumpTo[target] = 0
	}
	checkSize(max(len(g.labels), len(g.kinds)))
}

func (l *layout) addEdge(target draftID, kind pds.Kind) {
	g := l.graph
	g.edges.values, g.kinds = append(g.edges.values, l.slotFor(target)), append(g.kinds, kind)
}

// slotFor returns the slot that stands for a draft in the current region. For
// a draft of another region, that is a site which jumps to it.
func (l *layout) slotFor(target draftID) slot {
	if target < 0 {
		exit, _ := slices.BinarySearch(l.exits, pds.State(^target))
		return slot(exit)
	}
	if at := l.places[target]; at.in == l.current {
		return at.slot
	}
	if l.jumpTo[target] == 0 {
		r := &l.graph.regions[l.current]
		l.jumps, l.jumpTo[target] = append(l.jumps, target), r.end
		r.end++
	}
	return l.jumpTo[target]
}

func (l *layout) addEntry(entry draftID) { l.entries = append(l.entries, entry) }

// placeEntries returns each site's callee. In a loop of their own, the far lookups overlap.
func (l *layout) placeEntries() []regionID {
	g, callees := l.graph, alloc[regionID](l.guard, len(l.entries))
	g.entries = alloc[slot](l.guard, len(l.entries))
	for site, entry := range l.entries {
		callees[site], g.entries[site] = l.places[entry].in, l.places[entry].slot
	}
	return callees
}

func (l *layout) endNode(label head) {
	g := l.graph
	l.guard.Tick()
	g.labels, g.edges.start = append(g.labels, label), append(g.edges.start, int32(len(g.edges.values)))
}
