package summary

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A layout sorts the explorer's nodes into regions, and writes the Graph.
type layout struct {
	*explorer
	graph   *Graph
	resumes table[int32, draftID] // for each site, where it goes on after each exit
	places  []address             // for each draft
	members table[int32, draftID] // the heads of region r in row 2r, its sites in the next
	exits   table[regionID, pds.State]
	entries []draftID // for each site of the graph
	absent  []node    // in the offsets of heads: unexplored ones, and each void

	// Only where some set is wide:
	ownExits    map[draftID]stateSet  // of the sites that took their caller's
	coarseExits map[draftID]sparseSet // by the least member of a coarse region
	voids       map[regionID]draftID  // in a region that calls a coarse one: where an exit leads that no site takes

	// Of the region being written:
	current regionID
	jumps   []draftID
	jumpTo  []offset // for each draft; no jump has offset 0
	states  []pds.State
}

func layOut(e *explorer) *Graph {
	g := &Graph{model: e.model, rules: e.rules, stuck: e.Stuck, partial: e.partial, someRoots: e.someRoots, fanOut: e.fanOut()}
	l := &layout{explorer: e, graph: g, ownExits: map[draftID]stateSet{}, coarseExits: map[draftID]sparseSet{}, voids: map[regionID]draftID{}}
	l.listResumes()
	l.findRegions()
	l.allocate()
	writeRegions := func(*limit.Guard) {
		for r := range g.regions {
			l.writeRegion(regionID(r))
		}
	}
	if len(l.coarseExits) > 0 {
		e.guard.Both(writeRegions, l.writeOwnExits)
	} else {
		writeRegions(e.guard)
	}
	for _, root := range e.roots {
		g.roots = append(g.roots, l.places[root].offset)
	}
	g.base = baseUnfolding(e.guard, g, l.placeEntries())
	for _, n := range l.absent {
		g.base.heads.remove(n)
	}
	g.blind = newBitset[node](len(g.labels))
	for n := range g.base.heads.all() {
		if g.labels[n].top == pds.Any {
			g.blind.add(n)
		}
	}
	g.dropUnexploredRoots()
	return g
}

func (l *layout) listResumes() {
	l.resumes.start = alloc[int32](l.guard, len(l.sites)+1)[:1]
	count := 0
	for _, site := range l.sites {
		count += l.sizeOf(l.flows[site.entry].exits)
	}
	checkSize(count)
	l.resumes.values = alloc[draftID](l.guard, count)[:0]
	for _, d := range l.drafts {
		if d.limit == isSite {
			l.states = l.appendMembers(l.states[:0], l.flows[l.sites[d.first].entry].exits)
			l.guard.Spend(1 + len(l.states))
			for _, state := range l.states {
				l.resumes.values = append(l.resumes.values, l.head(state, d.top))
			}
			l.resumes.start = append(l.resumes.start, int32(len(l.resumes.values)))
		}
	}
	l.byKey, l.byState, l.others, l.met = nil, nil, nil, headTable{}
}

func (l *layout) targetsOf(d *draft) []draftID {
	switch d.limit {
	case isSite:
		return l.resumes.row(d.first)
	case isUnexplored:
		return nil
	}
	return l.targets[d.first:d.limit]
}

func (l *layout) findRegions() {
	g, groups := l.graph, l.joinEqualExits()
	l.coarsen(groups)
	count := groups.number()
	g.regions = alloc[region](l.guard, count)
	for least := range l.coarseExits {
		g.regions[groups[least]].coarse = true
	}
	l.listExits(groups)
	if len(l.coarseExits) > 0 {
		groups = l.addVoids(groups)
	}
	l.members = newTable(l.guard, 2*count, func(b *tableBuilder[int32, draftID]) {
		for id := 1; id < len(l.drafts); id++ {
			row := 2 * int32(groups[id])
			if l.drafts[id].limit == isSite {
				row++
			}
			b.add(row, draftID(id))
		}
	})
	for r := range l.voids {
		// Sites that can share their return edges come side by side.
		slices.SortStableFunc(l.members.row(2*int32(r)+1), func(a, b draftID) int {
			x, y := l.drafts[a], l.drafts[b]
			return cmp.Or(cmp.Compare(groups[l.sites[x.first].entry], groups[l.sites[y.first].entry]), cmp.Compare(x.top, y.top))
		})
	}
}

// listExits goes by the least member of each region, as groups are numbered in that order.
func (l *layout) listExits(groups partition) {
	l.exits.start = alloc[int32](l.guard, len(l.graph.regions)+1)[:1]
	for id, group := range groups {
		if int(group) < len(l.exits.start)-1 {
			continue
		}
		if l.graph.regions[group].coarse {
			l.states = l.coarseExits[draftID(id)].appendMembers(l.states[:0])
		} else {
			l.states = l.appendMembers(l.states[:0], l.flows[id].exits)
		}
		checkSize(len(l.exits.values) + len(l.states))
		l.exits.values = append(grow(l.guard, l.exits.values, len(l.states)), l.states...)
		l.exits.start = append(l.exits.start, int32(len(l.exits.values)))
	}
}

func (l *layout) membersOf(r regionID) []draftID { return l.members.rows(2*int32(r), 2*int32(r)+2) }

// allocate gives each draft its place, and makes room for the graph.
func (l *layout) allocate() {
	g := l.graph
	l.places = alloc[address](l.guard, len(l.drafts))
	nodes, edges, sites := len(l.drafts)+len(l.exits.values), len(l.targets), len(l.sites)
	for r := range regionID(len(g.regions)) {
		exits := len(l.exits.row(r))
		for i, id := range l.membersOf(r) {
			l.places[id] = address{r, offset(exits + i)}
		}
	}
	if len(l.coarseExits) == 0 {
		edges += len(l.resumes.values)
	}
	checkSize(nodes)
	spare := len(g.regions) + nodes/16 // a guess at the jumps
	g.labels = alloc[head](l.guard, nodes+spare)[:0]
	g.edges.spans = alloc[span](l.guard, nodes+spare)[:0]
	g.edges.values = alloc[offset](l.guard, edges+2*spare)[:0]
	g.kinds = alloc[pds.Kind](l.guard, edges+2*spare)[:0]
	if l.rules == nil {
		g.firstRules = alloc[pds.RuleID](l.guard, nodes+spare)[:0]
	}
	l.entries = alloc[draftID](l.guard, sites+spare)[:0]
	l.jumpTo = alloc[offset](l.guard, len(l.drafts))
}

func (l *layout) writeRegion(id regionID) {
	g, members, exits := l.graph, l.membersOf(id), l.exits.row(id)
	l.current, l.jumps = id, l.jumps[:0]
	r := &g.regions[id]
	r.first, r.heads, r.firstSite = node(len(g.labels)), offset(len(exits)), int32(len(l.entries))
	r.sites, r.end = r.heads, r.heads+offset(len(members))
	for _, state := range exits {
		l.addNode(head{state, pds.Any}, len(g.kinds), 0)
	}
	for i, member := range members {
		if d := &l.drafts[member]; d.limit != isSite {
			l.writeHead(member, d)
			r.sites++
		} else if callee := l.places[l.sites[d.first].entry].in; g.regions[callee].coarse {
			l.writeCoarseSite(d, callee, &l.drafts[members[i-1]]) // the void comes before any site
		} else {
			l.writeSite(d.head, l.sites[d.first].entry, l.targetsOf(d))
		}
	}
	for _, target := range l.jumps {
		first := len(g.kinds)
		for _, state := range l.exits.row(l.places[target].in) {
			l.addEdge(exitDraft(state), pds.Int)
		}
		l.addSite(head{l.drafts[target].state, jump}, target, first)
		l.jumpTo[target] = 0
	}
	checkSize(max(len(g.labels), len(g.kinds)))
}

func (l *layout) writeHead(id draftID, d *draft) {
	first, targets, rule := len(l.graph.kinds), l.targetsOf(d), pds.RuleID(d.first)
	for i, target := range targets {
		l.addEdge(target, l.kinds[int(d.first)+i])
	}
	if d.limit == isUnexplored {
		l.absent = append(l.absent, node(len(l.graph.labels)))
	} else if len(targets) == 0 && l.Stuck == pds.StuckLoops {
		l.addEdge(id, pds.Int)
		rule = pds.StuckLoop
	}
	l.addNode(d.head, first, rule)
}

func (l *layout) writeSite(label head, entry draftID, targets []draftID) {
	first := len(l.graph.kinds)
	for _, target := range targets {
		l.addEdge(target, pds.Int)
	}
	l.addSite(label, entry, first)
}

func (l *layout) addEdge(target draftID, kind pds.Kind) {
	push(l.guard, &l.graph.edges.values, l.offsetFor(target))
	push(l.guard, &l.graph.kinds, kind)
}

// offsetFor returns the offset that stands for a draft in the current region. For
// a draft of another region, that is a site which jumps to it.
func (l *layout) offsetFor(target draftID) offset {
	if target < 0 {
		exit, _ := slices.BinarySearch(l.exits.row(l.current), pds.State(^target))
		return offset(exit)
	}
	if at := l.places[target]; at.in == l.current {
		return at.offset
	}
	if l.jumpTo[target] == 0 {
		r := &l.graph.regions[l.current]
		l.jumps, l.jumpTo[target] = append(l.jumps, target), r.end
		r.end++
	}
	return l.jumpTo[target]
}

// placeEntries returns each site's callee. In a loop of their own, the far lookups overlap.
func (l *layout) placeEntries() []regionID {
	g, callees := l.graph, alloc[regionID](l.guard, len(l.entries))
	g.entries = alloc[offset](l.guard, len(l.entries))
	for site, entry := range l.entries {
		callees[site], g.entries[site] = l.places[entry].in, l.places[entry].offset
	}
	return callees
}

func (l *layout) addSite(label head, entry draftID, firstEdge int) {
	push(l.guard, &l.entries, entry)
	l.addNode(label, firstEdge, 0)
}

// addNode adds a node whose edges are the latest ones.
func (l *layout) addNode(label head, firstEdge int, firstRule pds.RuleID) {
	g := l.graph
	l.guard.Tick()
	if l.rules == nil {
		label = label.unmarked()
		push(l.guard, &g.firstRules, firstRule)
	}
	push(l.guard, &g.labels, label)
	push(l.guard, &g.edges.spans, span{int32(firstEdge), int32(len(g.kinds))})
}
