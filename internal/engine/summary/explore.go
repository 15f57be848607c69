package summary

// This file computes procedure summaries by tabulation, after Sharir and Pnueli
// (1981) and Reps, Horwitz and Sagiv (POPL 1995).

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// An explorer finds the reachable heads and, for each, the states in which it
// can be popped. The two depend on each other: what follows a call is reachable
// only if the callee returns.
type explorer struct {
	Options
	guard *limit.Guard
	model *pds.Model
	rules *ruleIndex // nil if the model's steps are generated
	small *smallSets
	wide  wideSets

	drafts  []draft // drafts[0] is unused, so that 0 can mean none
	flows   []flow  // beside drafts
	sites   []draftSite
	targets []draftID  // of a generated model: beside its Rules
	kinds   []pds.Kind // beside targets
	waiters []waiter
	roots   []draftID

	byKey   []draftID // a head, at its key in the index
	byState []draftID // a blind state
	others  map[head]draftID
	met     headTable // all the heads of a generated model

	unexpanded []draftID
	olderOpen  int // how many of unexpanded were there before the latest step
	random     rand.PCG
	grown      []draftID
	record     func(*pds.Step) bool // e.recordStep, made once
	current    draftID              // the head whose steps are being recorded

	expanded           int // heads
	nextWatch          int // in waiters
	partial, someRoots bool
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

// Two more values that a draft's limit can have.
const (
	isSite       = -1
	isUnexplored = -2
)

// A flow is the part of a draft that is read from its neighbours, kept apart to fit the processor's cache.
type flow struct {
	exits       stateSet
	firstWaiter waiterID // a wideSet has its own list
}

type draftSite struct {
	entry   draftID
	resumed stateSet // the exits of the entry that have been followed; if wide, in wideSets.resumed
}

// A waiter is a node whose exits depend on those of another: a site on its
// entry, or any node on what follows it in the same frame.
type waiter struct {
	node draftID // negated if it waits on its entry
	next waiterID
}

type waiterID int32

func explore(guard *limit.Guard, m *pds.Model, init []pds.Config, options Options) *explorer {
	room := len(m.Rules) + 16
	e := &explorer{
		Options: options, guard: guard, model: m,
		small:   newSmallSets(guard),
		wide:    wideSets{returns: map[pds.Symbol]*returnsTo{}},
		drafts:  alloc[draft](guard, room)[:1],
		flows:   alloc[flow](guard, room)[:1],
		waiters: alloc[waiter](guard, room)[:1],
		targets: alloc[draftID](guard, room)[:0],
		kinds:   alloc[pds.Kind](guard, room)[:0],
	}
	if m.Expansion != nil {
		e.startGenerated()
	} else {
		e.startWritten(init)
	}
	for {
		guard.Tick()
		switch {
		case len(e.grown) > 0:
			e.notify(pop(&e.grown))
		case len(e.unexpanded) > 0:
			e.expand(e.takeUnexpanded())
		case !e.wide.due.empty():
			e.passOnWide()
		default:
			e.waiters = nil
			e.numberWideSets()
			return e
		}
	}
}

func (e *explorer) startWritten(init []pds.Config) {
	m := e.model
	e.rules = indexRules(e.guard, m)
	e.byKey = alloc[draftID](e.guard, max(len(m.Rules), len(e.rules.rows.start)))
	e.others = map[head]draftID{}
	e.byState = alloc[draftID](e.guard, m.States.Len())
	for _, config := range init {
		e.roots = append(e.roots, e.word(config.State, append(slices.Clip(config.Stack), bottom), pds.Any))
	}
}

// head returns the node of state<top>. With pds.Any for top, the frame holds no
// symbol of its own, and is left as soon as a state would read the top.
func (e *explorer) head(state pds.State, top pds.Symbol) draftID {
	if e.rules == nil {
		return e.generatedHead(head{state, top})
	}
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

// otherHead returns the node of a written model's head that has no key.
func (e *explorer) otherHead(h head) draftID {
	id := e.others[h]
	if id == 0 {
		if h.top != bottom && e.rules.blind(h.state) {
			id = e.site(e.head(h.state, pds.Any), h)
		} else {
			id = e.add(draft{head: h})
		}
		e.guard.Reserve(32)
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
	push(e.guard, &e.sites, draftSite{entry: entry})
	return e.add(draft{head: label, first: int32(len(e.sites) - 1), limit: isSite})
}

func (e *explorer) add(d draft) draftID {
	id := draftID(len(e.drafts))
	push(e.guard, &e.drafts, d)
	push(e.guard, &e.flows, flow{})
	push(e.guard, &e.unexpanded, id)
	return id
}

func (e *explorer) expand(id draftID) {
	d := e.drafts[id]
	if d.limit == isSite {
		e.wait(-id, e.sites[d.first].entry)
		e.resume(id)
		return
	}
	first := len(e.targets)
	switch e.expanded++; {
	case d.top == bottom:
	case e.Budget > 0 && e.expanded > e.Budget:
		e.drafts[id].limit, e.partial = isUnexplored, true
		return
	case e.rules == nil:
		if !e.generate(id) {
			e.drafts[id].limit, e.partial = isUnexplored, true
			return
		}
	default:
		if d.top >= 0 {
			e.apply(id, e.rules.in(e.rules.written(d.state, d.top)))
		}
		e.apply(id, e.rules.wildcards(d.head))
	}
	e.drafts[id].first, e.drafts[id].limit = int32(first), int32(len(e.targets))
}

func (e *explorer) apply(id draftID, rules []indexedRule) {
	for _, indexed := range rules {
		rule := &e.model.Rules[indexed.id]
		e.addStep(id, rule.Kind, e.word(rule.To, e.model.Push(indexed.id), e.drafts[id].top))
	}
}

func (e *explorer) addStep(from draftID, kind pds.Kind, target draftID) {
	push(e.guard, &e.targets, target)
	push(e.guard, &e.kinds, kind)
	e.follow(from, target)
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
	if e.guard.Tick(); len(e.waiters) >= e.nextWatch {
		e.watch()
	}
	first := &e.flows[on].firstWaiter
	if e.flows[on].exits >= firstWide {
		first = &e.wide.sets[e.wideOf(on)].firstWaiter
	}
	push(e.guard, &e.waiters, waiter{node, *first})
	*first = waiterID(len(e.waiters) - 1)
}

func (e *explorer) watch() {
	const interval = 1 << 12
	e.nextWatch += interval
	checkSize(len(e.waiters) + len(e.targets))
	if e.Watch != nil {
		e.Watch(Progress{Heads: e.expanded, Nodes: len(e.drafts) + len(e.roots), Model: e.model})
	}
}

// resume follows a site to what comes after each new exit of its entry.
func (e *explorer) resume(id draftID) {
	site := &e.sites[e.drafts[id].first]
	old, now := site.resumed, e.flows[site.entry].exits
	if now >= firstWide {
		e.resumeWide(id, slices.Clone(e.wide.sets[e.wideOf(site.entry)].states))
		return
	}
	site.resumed = now
	var oldRoom, newRoom stateList
	followed := e.small.appendMembers(oldRoom[:0], old)
	for _, state := range e.small.appendMembers(newRoom[:0], now) {
		if len(followed) > 0 && followed[0] == state {
			followed = followed[1:]
		} else {
			e.follow(id, e.head(state, e.drafts[id].top))
		}
	}
}

func (e *explorer) grow(id draftID, more stateSet) {
	exits := e.flows[id].exits
	if more == exits {
		return
	}
	union := more
	if exits >= firstWide || more >= firstWide {
		union = firstWide
	} else if exits != noStates {
		union = e.small.union(exits, more)
	}
	if union == firstWide {
		e.growWide(id, more)
	} else if union != exits {
		e.flows[id].exits = union
		e.grown = append(e.grown, id)
	}
}

// notify passes a small set of exits on. A node that has become wide since has handed its waiters over.
func (e *explorer) notify(id draftID) {
	for w := e.flows[id].firstWaiter; w != 0 && e.flows[id].exits < firstWide; w = e.waiters[w].next {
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
