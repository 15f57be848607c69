package summary

// This file writes what only a graph with coarse regions has.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func (l *layout) addVoids(groups partition) partition {
	for id, d := range l.drafts {
		r := regionID(groups[id])
		if d.limit == isSite && l.graph.regions[groups[l.sites[d.first].entry]].coarse && l.voids[r] == 0 {
			l.voids[r] = l.add(draft{head: head{top: jump}, limit: isUnexplored})
			groups = append(groups, draftID(r))
		}
	}
	return groups
}

// writeCoarseSite writes a site that calls a coarse region. It shares its
// edges with the site before it if that has the same callee and return point.
func (l *layout) writeCoarseSite(d *draft, callee regionID, before *draft) {
	g, entry, exits := l.graph, l.sites[d.first].entry, l.exits.row(callee)
	void := l.places[l.voids[l.current]].offset
	if before.limit != isSite || before.top != d.top || l.places[l.sites[before.first].entry].in != callee {
		g.edges.values, g.kinds = grow(l.guard, g.edges.values, len(exits)), grow(l.guard, g.kinds, len(exits))
		for range exits {
			g.edges.values, g.kinds = append(g.edges.values, void), append(g.kinds, pds.Int)
		}
	}
	first := len(g.kinds) - len(exits)
	l.states = l.appendMembers(l.states[:0], l.flows[entry].exits)
	l.guard.Spend(len(l.states))
	exit := 0
	for i, target := range l.targetsOf(d) {
		if exit = indexFrom(exits, exit, l.states[i]); g.edges.values[first+exit] == void {
			g.edges.values[first+exit] = l.offsetFor(target)
		}
	}
	l.addSite(d.head, entry, first)
}

// indexFrom returns the place of a state in a sorted list, where it is at or soon after start.
func indexFrom(states []pds.State, start int, state pds.State) int {
	for end := min(start+4, len(states)); start < end; start++ {
		if states[start] == state {
			return start
		}
	}
	further, _ := slices.BinarySearch(states[start:], state)
	return start + further
}

// listOwnExits returns at which of a coarse region's exits each of its members can be popped.
func (l *layout) listOwnExits(guard *limit.Guard, id regionID, offsetOf []offset) *maskRow {
	exits, members := l.exits.row(id), l.membersOf(id)
	row := &maskRow{words: alloc[uint64](guard, wordsFor(len(exits))*len(members)), stride: wordsFor(len(exits)), exits: offset(len(exits))}
	for exit, state := range exits {
		offsetOf[state] = offset(exit)
	}
	var states []pds.State
	listed := map[stateSet]exitSet{}
	for _, member := range members {
		set, taken := l.ownExits[member]
		if !taken {
			set = l.flows[member].exits
		}
		own := row.at(l.places[member].offset)
		if same := listed[set]; same != nil {
			copy(own, same)
			continue
		}
		if states = l.appendMembers(states[:0], set); set >= firstWide {
			listed[set] = own
		}
		guard.Spend(len(states))
		for _, state := range states {
			own.add(offsetOf[state])
		}
	}
	return row
}

func (l *layout) writeOwnExits(guard *limit.Guard) {
	states, _ := l.model.Size()
	offsetOf := alloc[offset](guard, states)
	l.graph.ownExits = map[regionID]*maskRow{}
	for least := range l.coarseExits {
		id := l.places[least].in
		l.graph.ownExits[id] = l.listOwnExits(guard, id, offsetOf)
	}
}
