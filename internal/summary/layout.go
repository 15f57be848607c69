package summary

import (
	"slices"

	"github.com/bcaret/bcaret/internal/pds"
)

// A layout sorts the explorer's nodes into regions, and writes the Graph.
type layout struct {
	*explorer
	graph   *Graph
	resumes table[int32, draftID] // for each site, where it goes on after each exit
	home    []regionID            // for each draft
	slots   []slot                // for each draft
	members table[regionID, draftID]
	callees []regionID

	// Of the region being written:
	current regionID
	exits   []pds.State
	jumps   []draftID
	jumpTo  map[draftID]slot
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
		g.roots = append(g.roots, l.slots[root])
	}
	g.base = baseUnfolding(e.guard, g, l.callees)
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
	for _, d := range l.drafts {
		if d.limit == isSite {
			for _, state := range l.sets.members[l.sites[d.first].resumed] {
				l.guard.Tick()
				l.resumes.values = append(l.resumes.values, l.head(state, d.top))
			}
			l.resumes.start = append(l.resumes.start, int32(len(l.resumes.values)))
		}
	}
	l.byRule, l.byState, l.others = nil, nil, nil
}

func (l *layout) targetsOf(d *draft) []draftID {
	if d.limit == isSite {
		return l.resumes.row(d.first)
	}
	return l.targets[d.first:d.limit]
}

// findRegions joins each node with those successors that have the same exits.
func (l *layout) findRegions() {
	// The site of a call belongs to that rule alone. It joins its caller, so
	// that an abstract step stays within one region.
	for id := range l.drafts {
		d := &l.drafts[id]
		for edge := d.first; edge < d.limit; edge++ {
			if l.kinds[edge] == pds.Call {
				l.drafts[l.targets[edge]].exits = d.exits
			}
		}
	}
	groups := newPartition(l.guard, len(l.drafts))
	for _, root := range l.roots {
		groups.join(0, root)
	}
	for id := range l.drafts {
		d := &l.drafts[id]
		l.guard.Tick()
		for _, target := range l.targetsOf(d) {
			if target > 0 && l.drafts[target].exits == d.exits {
				groups.join(draftID(id), target)
			}
		}
	}
	var count int
	l.home, count = groups.number(l.guard)
	l.graph.regions = alloc[region](l.guard, count)
	l.members = newTable(l.guard, count, func(b *tableBuilder[regionID, draftID]) {
		for _, sites := range []bool{false, true} {
			for id := 1; id < len(l.drafts); id++ {
				if (l.drafts[id].limit == isSite) == sites {
					b.add(l.home[id], draftID(id))
				}
			}
		}
	})
}

func (l *layout) exitsOf(r regionID) []pds.State {
	if r == 0 {
		return nil
	}
	return l.sets.members[l.drafts[l.members.row(r)[0]].exits]
}

// allocate gives each draft its slot, and makes room for the graph.
func (l *layout) allocate() {
	g := l.graph
	l.slots = alloc[slot](l.guard, len(l.drafts))
	nodes, edges, sites := len(l.drafts), len(l.targets)+len(l.resumes.values), len(l.sites)
	for r := range regionID(len(g.regions)) {
		exits := len(l.exitsOf(r))
		nodes += exits
		for i, id := range l.members.row(r) {
			l.slots[id] = slot(exits + i)
		}
	}
	checkSize(nodes)
	spare := len(g.regions) + nodes/16 // a guess at the jumps
	g.labels = alloc[head](l.guard, nodes+spare)[:0]
	g.edges.start = alloc[int32](l.guard, nodes+spare+1)[:1]
	g.edges.values = alloc[slot](l.guard, edges+2*spare)[:0]
	g.kinds = alloc[pds.Kind](l.guard, edges+2*spare)[:0]
	g.entries = alloc[slot](l.guard, sites+spare)[:0]
	l.callees = alloc[regionID](l.guard, sites+spare)[:0]
	l.jumpTo = map[draftID]slot{}
}

func (l *layout) writeRegion(id regionID) {
	g, members := l.graph, l.members.row(id)
	l.current, l.exits, l.jumps = id, l.exitsOf(id), l.jumps[:0]
	r := &g.regions[id]
	*r = region{first: node(len(g.labels)), heads: slot(len(l.exits)), firstSite: int32(len(g.entries))}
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
		for _, state := range l.exitsOf(l.home[target]) {
			l.addEdge(exitDraft(state), pds.Int)
		}
		l.addEntry(target)
		l.endNode(head{l.drafts[target].state, jump})
		delete(l.jumpTo, target)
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
	if l.home[target] == l.current {
		return l.slots[target]
	}
	s, ok := l.jumpTo[target]
	if !ok {
		r := &l.graph.regions[l.current]
		s = r.end
		r.end++
		l.jumps, l.jumpTo[target] = append(l.jumps, target), s
	}
	return s
}

func (l *layout) addEntry(entry draftID) {
	l.graph.entries, l.callees = append(l.graph.entries, l.slots[entry]), append(l.callees, l.home[entry])
}

func (l *layout) endNode(label head) {
	g := l.graph
	l.guard.Tick()
	g.labels, g.edges.start = append(g.labels, label), append(g.edges.start, int32(len(g.edges.values)))
}
