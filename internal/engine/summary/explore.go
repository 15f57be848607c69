package summary

import (
	"math"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// An explorer finds the reachable heads and, for each, the states in which it
// can be popped. The two depend on each other: what follows a call is reachable
// only if the callee returns.
type explorer struct {
	guard *limit.Guard
	model *pds.Model
	rules *ruleIndex
	stuck pds.Stuck
	sets  *stateSets

	drafts  []draft // drafts[0] is unused, so that 0 can mean none
	flows   []flow  // beside drafts
	sites   []draftSite
	targets []draftID
	kinds   []pds.Kind // beside targets
	waiters []waiter
	roots   []draftID

	byKey   []draftID // a head, at its key in the index
	byState []draftID // a blind state
	others  map[head]draftID

	unexpanded []draftID
	grown      []draftID
	deferred   map[draftID][]stateSet
	due        minHeap[draftID] // the nodes in deferred
	turn       cost             // of the latest node taken from due
}

type head struct {
	state pds.State
	top   pds.Symbol
}

// A draftID is a node before it has its place in a region. A negative one is
// the exit in control state ^id.
type draftID int32

func exitDraft(state pds.State) draftID { return ^draftID(state) }

type draft struct {
	head               // of a site: the entry's state, and the symbol below the entry
	first, limit int32 // its targets; of a site: its index in sites, and isSite
}

// A flow is the part of a draft that is read from its neighbours, kept apart to fit the processor's cache.
type flow struct {
	exits       stateSet
	firstWaiter int32
}

const isSite = -1

type draftSite struct {
	entry   draftID
	resumed stateSet // the exits of the entry that have been followed
}

// A waiter is a node whose exits depend on those of another: a site on its
// entry, or any node on what follows it in the same frame.
type waiter struct {
	node draftID // negated if it waits on its entry
	next int32
}

// bigSet is the size from which a node's new exits are gathered and merged in
// one go. Merging them one by one would be quadratic.
const bigSet = 8

func explore(guard *limit.Guard, m *pds.Model, init []pds.Config, stuck pds.Stuck) *explorer {
	room, rules := len(m.Rules)+16, indexRules(guard, m)
	e := &explorer{
		guard: guard, model: m, stuck: stuck,
		rules:    rules,
		sets:     newStateSets(guard, m.States.Len()),
		drafts:   alloc[draft](guard, room)[:1],
		flows:    alloc[flow](guard, room)[:1],
		waiters:  alloc[waiter](guard, room)[:1],
		targets:  alloc[draftID](guard, room)[:0],
		kinds:    alloc[pds.Kind](guard, room)[:0],
		byKey:    alloc[draftID](guard, max(len(m.Rules), len(rules.rows.start))),
		byState:  alloc[draftID](guard, m.States.Len()),
		others:   map[head]draftID{},
		deferred: map[draftID][]stateSet{},
	}
	for _, config := range init {
		e.roots = append(e.roots, e.word(config.State, append(slices.Clip(config.Stack), bottom), pds.Any))
	}
	for {
		guard.Tick()
		checkSize(len(e.waiters) + len(e.targets))
		switch {
		case len(e.grown) > 0:
			e.notify(pop(&e.grown))
		case len(e.unexpanded) > 0:
			e.expand(pop(&e.unexpanded))
		case !e.due.empty():
			e.mergeDeferred()
		default:
			e.waiters = nil
			return e
		}
	}
}

// head returns the node of state<top>. With pds.Any for top, the frame holds no
// symbol of its own, and is left as soon as a state would read the top.
func (e *explorer) head(state pds.State, top pds.Symbol) draftID {
	var known *draftID
	switch blind := e.rules.blind(state); {
	case top == pds.Any && !blind:
		return exitDraft(state)
	case top == pds.Any:
		known = &e.byState[state]
	case top != bottom && !blind:
		if key := e.rules.key(state, top); key >= 0 {
			known = &e.byKey[key]
		}
	}
	if known == nil {
		return e.otherHead(head{state, top})
	}
	if *known == 0 {
		*known = e.add(draft{head: head{state, top}})
	}
	return *known
}

// otherHead returns the node of a head that has no key.
func (e *explorer) otherHead(h head) draftID {
	id := e.others[h]
	if id == 0 {
		if h.top != bottom && e.rules.blind(h.state) {
			id = e.site(e.head(h.state, pds.Any), h)
		} else {
			id = e.add(draft{head: h})
		}
		e.others[h] = id
	}
	return id
}

// word returns the node of state<symbols>, in which pds.Any stands for top.
func (e *explorer) word(state pds.State, symbols []pds.Symbol, top pds.Symbol) draftID {
	id := exitDraft(state)
	for i, symbol := range symbols {
		if symbol == pds.Any {
			symbol = top
		}
		if i == 0 {
			id = e.head(state, symbol)
		} else {
			id = e.site(id, head{state, symbol})
		}
	}
	return id
}

func (e *explorer) site(entry draftID, label head) draftID {
	e.sites = append(e.sites, draftSite{entry: entry})
	return e.add(draft{head: label, first: int32(len(e.sites) - 1), limit: isSite})
}

func (e *explorer) add(d draft) draftID {
	e.guard.Tick()
	id := draftID(len(e.drafts))
	e.drafts, e.flows = append(e.drafts, d), append(e.flows, flow{})
	e.unexpanded = append(e.unexpanded, id)
	return id
}

func (e *explorer) expand(id draftID) {
	d := e.drafts[id]
	if d.limit == isSite {
		e.wait(-id, e.sites[d.first].entry)
		e.resume(id)
		return
	}
	first := int32(len(e.targets))
	if d.top >= 0 {
		e.apply(id, e.rules.in(e.rules.written(d.state, d.top)))
	}
	e.apply(id, e.rules.wildcards(d.head))
	if int(first) == len(e.targets) && e.stuck == pds.StuckLoops {
		e.targets, e.kinds = append(e.targets, id), append(e.kinds, pds.Int)
	}
	e.drafts[id].first, e.drafts[id].limit = first, int32(len(e.targets))
}

func (e *explorer) apply(id draftID, rules []indexedRule) {
	for _, indexed := range rules {
		rule := &e.model.Rules[indexed.id]
		target := e.word(rule.To, e.model.Push(indexed.id), e.drafts[id].top)
		e.targets, e.kinds = append(e.targets, target), append(e.kinds, rule.Kind)
		e.follow(id, target)
	}
}

// follow records that a node is followed by target in the same frame.
func (e *explorer) follow(id, target draftID) {
	if target < 0 {
		e.grow(id, singleton(pds.State(^target)))
		return
	}
	e.wait(id, target)
	if exits := e.flows[target].exits; exits != noStates {
		e.grow(id, exits)
	}
}

func (e *explorer) wait(node, on draftID) {
	e.guard.Tick()
	e.waiters = append(e.waiters, waiter{node, e.flows[on].firstWaiter})
	e.flows[on].firstWaiter = int32(len(e.waiters) - 1)
}

// resume follows a site to what comes after each new exit of its entry.
func (e *explorer) resume(id draftID) {
	site := &e.sites[e.drafts[id].first]
	old, now := site.resumed, e.flows[site.entry].exits
	site.resumed = now
	followed := e.sets.members(old)
	for _, state := range e.sets.members(now) {
		if len(followed) > 0 && followed[0] == state {
			followed = followed[1:]
		} else {
			e.follow(id, e.head(state, e.drafts[id].top))
		}
	}
}

func (e *explorer) grow(id draftID, more stateSet) {
	switch exits := e.flows[id].exits; {
	case more == exits || more == noStates:
	case exits == noStates:
		e.setExits(id, more)
	case exits > 0 && len(e.sets.members(exits)) >= bigSet:
		e.postpone(id, more)
	default:
		e.setExits(id, e.sets.union(exits, more))
	}
}

func (e *explorer) setExits(id draftID, exits stateSet) {
	if e.flows[id].exits != exits {
		e.flows[id].exits = exits
		e.grown = append(e.grown, id)
	}
}

// postpone keeps some exits for a node's next turn. Turns go in sweeps from the
// newest node to the oldest, which is mostly the way that exits travel.
func (e *explorer) postpone(id draftID, more stateSet) {
	const sweep = 1 << 32
	waiting := e.deferred[id]
	if e.deferred[id] = append(waiting, more); waiting == nil {
		turn := cost(int64(e.turn)/sweep*sweep) + cost(math.MaxInt32-id)
		if turn <= e.turn {
			turn += sweep
		}
		e.due.push(turn, id)
	}
}

func (e *explorer) mergeDeferred() {
	var id draftID
	e.turn, id = e.due.pop()
	e.setExits(id, e.sets.unionOf(append(e.deferred[id], e.flows[id].exits)))
	delete(e.deferred, id)
}

func (e *explorer) notify(id draftID) {
	for w := e.flows[id].firstWaiter; w != 0; w = e.waiters[w].next {
		e.guard.Tick()
		if node := e.waiters[w].node; node < 0 {
			e.resume(-node)
		} else {
			e.grow(node, e.flows[id].exits)
		}
	}
}

// checkSize refuses a graph that 32-bit ids cannot number.
func checkSize(size int) {
	if size > math.MaxInt32/2 {
		limit.Exceeded("the check needs more than %d nodes", math.MaxInt32/2)
	}
}
