package summary

// This file passes large sets of exits on, as solvers for Andersen's points-to
// analysis do: only the difference travels, and the nodes of a cycle share one
// set (Pearce, Kelly and Hankin, SCAM 2003).

import (
	"encoding/binary"
	"math"

	"github.com/bcaret/bcaret/internal/model/pds"
)

type wideID int32

// A wideSet holds the exits of one node, or of several that must have the same.
type wideSet struct {
	states      sparseSet
	fresh       []block // those that the waiters do not know yet, in any order
	node        draftID
	parent      wideID // itself, unless it was merged into another
	firstWaiter waiterID
}

type wideSets struct {
	sets     []wideSet
	due      sweepQueue // the nodes of the sets with fresh states
	taken    gatherer   // the fresh states of the latest turn
	work     int        // since cycles were last merged
	searches int        // for cycles

	// For resumeWide:
	resumed       []sparseSet // of the sites
	returns       map[pds.Symbol]*returnsTo
	gained        gatherer
	settled       []settledness // beside drafts
	expandedBelow draftID       // all older nodes have their steps, and their small sets are passed on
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

func (e *explorer) addStates(w wideID, states []block) {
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

// markFresh keeps some states for a set's next turn.
func (e *explorer) markFresh(w wideID, b block) {
	set := &e.wide.sets[w]
	if len(set.fresh) == 0 {
		e.wide.due.add(set.node)
	}
	set.fresh = append(set.fresh, b)
}

// passOnWide gives the waiters of one set its fresh states.
func (e *explorer) passOnWide() {
	e.wide.expandedBelow = draftID(len(e.drafts))
	// A search for cycles is linear in the graph, so this keeps its share small.
	if e.wide.work > e.wide.workBetweenSearches(len(e.waiters)) {
		e.mergeCycles()
	}
	w := e.wideOf(e.wide.due.take())
	set := &e.wide.sets[w]
	for _, b := range set.fresh {
		e.wide.taken.add(b)
	}
	fresh := e.wide.taken.take()
	const worthKeeping = 32
	if set.fresh = set.fresh[:0]; cap(set.fresh) > worthKeeping {
		set.fresh = nil
	}
	for at := set.firstWaiter; at != 0 && len(fresh) > 0; at = e.waiters[at].next {
		if node := e.waiters[at].node; node < 0 {
			e.resumeWide(-node, fresh)
		} else {
			e.addStates(e.wideOf(node), fresh)
		}
	}
}

// workBetweenSearches doubles with each search for cycles, which then take a share that shrinks.
func (w *wideSets) workBetweenSearches(edges int) int { return 2 * edges << min(w.searches, 4) }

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
	e.wide.work, e.wide.searches = 0, e.wide.searches+1
	for _, due := range e.wide.due.members() {
		for reach(e.wideOf(due)); len(path) > 0; {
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
		if b.bits != 0 {
			e.markFresh(into, b)
		}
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
		if set.states.count() <= smallLimit { // the search for cycles made it
			final[w] = e.small.number(set.states.appendMembers(nil))
			continue
		}
		key = key[:0]
		for _, b := range set.states {
			if b.bits != 0 {
				key = binary.LittleEndian.AppendUint64(binary.AppendUvarint(key, uint64(b.index)), b.bits)
			}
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
	e.wide = wideSets{sets: e.wide.sets}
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
