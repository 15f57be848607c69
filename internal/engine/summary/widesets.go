package summary

// This file passes large sets of exits on, as solvers for Andersen's points-to
// analysis do: only the difference travels, and the nodes of a cycle share one
// set (Pearce, Kelly and Hankin, SCAM 2003).

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
)

type wideID int32

// A wideSet holds the exits of one node, or of several that must have the same.
type wideSet struct {
	states, fresh sparseSet // fresh has those that the waiters do not know yet
	node          draftID
	parent        wideID // itself, unless it was merged into another
	firstWaiter   waiterID
}

type wideSets struct {
	sets    []wideSet
	resumed []sparseSet     // of the sites
	due     minHeap[wideID] // the sets with fresh states
	turn    cost            // of the latest set taken from due
	work    int             // since cycles were last merged
}

func (w *wideSets) find(id wideID) wideID {
	for w.sets[id].parent != id {
		w.sets[id].parent = w.sets[w.sets[id].parent].parent
		id = w.sets[id].parent
	}
	return id
}

// wideOf returns the wide set of a node, and first makes one if the node's set is small.
func (e *explorer) wideOf(id draftID) wideID {
	f := e.flows[id]
	if f.exits >= firstWide {
		return e.wide.find(wideID(f.exits - firstWide))
	}
	w := wideID(len(e.wide.sets))
	push(e.guard, &e.wide.sets, wideSet{node: id, parent: w, firstWaiter: f.firstWaiter})
	e.flows[id] = flow{exits: firstWide + stateSet(w)}
	e.addSmall(w, f.exits)
	return w
}

func (e *explorer) growWide(id draftID, more stateSet) {
	w := e.wideOf(id)
	if more < firstWide {
		e.addSmall(w, more)
	} else if from := e.wide.find(wideID(more - firstWide)); from != w {
		e.addStates(w, e.wide.sets[from].states)
	}
}

func (e *explorer) addSmall(w wideID, set stateSet) {
	var room stateList
	for _, state := range e.small.appendMembers(room[:0], set) {
		e.addBlock(w, blockOf(state))
	}
}

func (e *explorer) addStates(w wideID, states sparseSet) {
	e.guard.Spend(len(states))
	e.wide.work += len(states)
	for _, b := range states {
		e.addBlock(w, b)
	}
}

func (e *explorer) addBlock(w wideID, b block) {
	if b.bits = e.wide.sets[w].states.add(b); b.bits != 0 {
		e.markFresh(w, b)
	}
}

// markFresh keeps some states for a set's next turn. Turns go in sweeps from
// the newest node to the oldest, which is mostly the way that exits travel.
func (e *explorer) markFresh(w wideID, b block) {
	const sweep = 1 << 32
	set := &e.wide.sets[w]
	if len(set.fresh) == 0 {
		turn := cost(int64(e.wide.turn)/sweep*sweep) + cost(math.MaxInt32-set.node)
		if turn <= e.wide.turn {
			turn += sweep
		}
		e.wide.due.push(turn, w)
	}
	set.fresh.add(b)
}

// passOnWide gives the waiters of one set its fresh states.
func (e *explorer) passOnWide() {
	// A search for cycles is linear in the graph, so this keeps its share small.
	if e.wide.work > 2*len(e.waiters) {
		e.mergeCycles()
		e.wide.work = 0
	}
	var w wideID
	e.wide.turn, w = e.wide.due.pop()
	fresh := e.wide.sets[w].fresh
	if e.wide.sets[w].fresh = nil; len(fresh) == 0 {
		return
	}
	for at := e.wide.sets[w].firstWaiter; at != 0; at = e.waiters[at].next {
		if node := e.waiters[at].node; node < 0 {
			e.resumeWide(-node, fresh)
		} else {
			e.addStates(e.wideOf(node), fresh)
		}
	}
}

// resumeWide follows a site to what comes after those of some exits that are new to it.
func (e *explorer) resumeWide(id draftID, exits sparseSet) {
	site := &e.sites[e.drafts[id].first]
	if site.resumed < firstWide {
		var followed sparseSet
		for _, state := range e.small.appendMembers(nil, site.resumed) {
			followed.add(blockOf(state))
		}
		site.resumed = firstWide + stateSet(len(e.wide.resumed))
		push(e.guard, &e.wide.resumed, followed)
	}
	followed, below := site.resumed-firstWide, e.drafts[id].top
	e.guard.Spend(len(exits))
	for _, b := range exits {
		b.bits = e.wide.resumed[followed].add(b)
		for state := range b.states {
			e.follow(id, e.head(state, below))
		}
	}
}

// mergeCycles merges the sets that depend on each other, among those that
// fresh states will get to. This is Tarjan's algorithm, without recursion.
func (e *explorer) mergeCycles() {
	type visit struct {
		set       wideID
		next      waiterID
		low       int32
		looksBack bool // the head has one step, so its target has the same exits
	}
	const finished = math.MaxInt32
	var (
		path   []visit
		open   []wideID
		number []int32 // for each set: 0, its place in open from 1, or finished
	)
	reach := func(w wideID) {
		number = append(number, make([]int32, len(e.wide.sets)-len(number))...)
		if number[w] == 0 {
			open = append(open, w)
			d := e.drafts[e.wide.sets[w].node]
			number[w] = int32(len(open))
			path = append(path, visit{w, e.wide.sets[w].firstWaiter, number[w], d.limit == d.first+1 && e.targets[d.first] > 0})
		} else if len(path) > 0 {
			path[len(path)-1].low = min(path[len(path)-1].low, number[w])
		}
	}
	for _, due := range slices.Clone(e.wide.due.entries) {
		for reach(e.wide.find(due.value)); len(path) > 0; {
			e.guard.Tick()
			switch v := &path[len(path)-1]; {
			case v.next != 0:
				waiter := e.waiters[v.next]
				if v.next = waiter.next; waiter.node > 0 {
					reach(e.wideOf(waiter.node))
				}
			case v.looksBack:
				v.looksBack = false
				reach(e.wideOf(e.targets[e.drafts[e.wide.sets[v.set].node].first]))
			case v.low < number[v.set]:
				low := pop(&path).low
				path[len(path)-1].low = min(path[len(path)-1].low, low)
			default:
				first := number[pop(&path).set] - 1
				for _, w := range open[first:] {
					number[w] = finished
				}
				e.merge(open[first:])
				open = open[:first]
			}
		}
	}
}

// merge makes one set of several. All its states are fresh then, since each waiter knew only some.
func (e *explorer) merge(members []wideID) {
	if len(members) == 1 {
		return
	}
	into, sets := members[0], e.wide.sets
	for _, w := range members[1:] {
		e.addStates(into, sets[w].states)
		sets[w].states, sets[w].fresh, sets[w].parent = nil, nil, into
	}
	var outside waiterID
	for _, w := range members {
		for at := sets[w].firstWaiter; at != 0; {
			waiter := e.waiters[at]
			if waiter.node < 0 || e.wideOf(waiter.node) != into {
				e.waiters[at].next, outside = outside, at
			}
			at = waiter.next
		}
	}
	sets[into].firstWaiter = outside
	for _, b := range sets[into].states {
		e.markFresh(into, b)
	}
}

// numberWideSets gives equal sets equal numbers, once they are final.
func (e *explorer) numberWideSets() {
	if len(e.wide.sets) == 0 {
		return
	}
	var (
		keys    pds.Names[wideID]
		numbers []stateSet // by key
		key     []byte
	)
	final := alloc[stateSet](e.guard, len(e.wide.sets))
	for w, set := range e.wide.sets {
		if set.parent != wideID(w) {
			continue
		}
		e.guard.Spend(len(set.states))
		if set.states.count() <= largestSmall { // the search for cycles made it
			final[w] = e.small.number(set.states.appendMembers(nil))
			continue
		}
		key = key[:0]
		for _, b := range set.states {
			key = binary.LittleEndian.AppendUint64(binary.AppendUvarint(key, uint64(b.index)), b.bits)
		}
		id := keys.InternBytes(key)
		if int(id) == len(numbers) {
			numbers = append(numbers, firstWide+stateSet(w))
		}
		final[w] = numbers[id]
	}
	for id, f := range e.flows {
		if f.exits >= firstWide {
			e.flows[id].exits = final[e.wideOf(draftID(id))]
		}
	}
	e.wide.resumed = nil
}

// appendMembers appends the states of a final set, sorted.
func (e *explorer) appendMembers(states []pds.State, set stateSet) []pds.State {
	if set >= firstWide {
		return e.wide.sets[set-firstWide].states.appendMembers(states)
	}
	return e.small.appendMembers(states, set)
}

// sizeOf counts the states of a final set.
func (e *explorer) sizeOf(set stateSet) int {
	switch {
	case set < 0:
		return 1
	case set >= firstWide:
		return e.wide.sets[set-firstWide].states.count()
	}
	return len(e.small.lists.row(set))
}
