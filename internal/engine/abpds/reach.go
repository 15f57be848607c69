package abpds

import "github.com/bcaret/bcaret/internal/base/limit"

// A reach holds the heads that some configurations can lead to, by any
// alternative and any target. Nothing else is ever built or solved.
type reach struct {
	guard *limit.Guard
	body  func(head) Body

	ids   map[head]headID
	heads []reached

	slots []slot
	seen  map[arrival]struct{}
	work  []arrival
}

type headID int32

const noHead headID = -1

// reached is what is known of one head.
type reached struct {
	head
	body    Body
	needs   []headID // the heads that come on top in the words that it pushes
	pops    []State  // the states in which its symbol can be popped
	waiting []slotID // the slots that can lie directly under it
}

// A slot is a place in a word that its owner pushes, or in an initial stack.
type slot struct {
	owner  headID // noHead in an initial stack
	symbol Symbol // Any: every symbol, any number of times; endOfWord: the place under the word
	under  slotID
}

type slotID int32

const endOfWord Symbol = -2

// An arrival says that a slot can come on top in a state.
type arrival struct {
	slot  slotID
	state State
}

func newReach(guard *limit.Guard, body func(head) Body) *reach {
	return &reach{guard: guard, body: body, ids: map[head]headID{}, seen: map[arrival]struct{}{}}
}

// from adds what some configurations lead to.
func (r *reach) from(configs []Config) {
	end := r.newSlot(slot{owner: noHead, symbol: endOfWord})
	for _, c := range configs {
		r.enter(noHead, c, end)
	}
	r.finish(nil)
}

// fromAllStacks adds what some states lead to, with any word over an alphabet as the stack.
// It returns a test for the states that get to read a part of that word.
func (r *reach) fromAllStacks(states []State, alphabet []Symbol) func(State) bool {
	loop := r.newSlot(slot{owner: noHead, symbol: Any, under: slotID(len(r.slots))})
	for _, state := range states {
		r.arrive(loop, state)
	}
	r.finish(alphabet)
	return func(state State) bool {
		_, seen := r.seen[arrival{loop, state}]
		return seen
	}
}

func (r *reach) newSlot(s slot) slotID {
	r.slots = limit.Append(r.guard, r.slots, s)
	return slotID(len(r.slots) - 1)
}

// enter lays a configuration's word on a slot, and arrives at its top.
func (r *reach) enter(owner headID, c Config, under slotID) {
	for i := len(c.Stack) - 1; i >= 0; i-- {
		under = r.newSlot(slot{owner, c.Stack[i], under})
	}
	if len(c.Stack) == 0 {
		r.arrive(under, c.State)
	} else {
		// No other arrival leads to the top of a word, so this one need not be remembered.
		r.work = limit.Append(r.guard, r.work, arrival{under, c.State})
	}
}

func (r *reach) arrive(at slotID, state State) {
	r.guard.Tick()
	a := arrival{at, state}
	if _, seen := r.seen[a]; !seen {
		r.seen[a] = struct{}{}
		r.work = limit.Append(r.guard, r.work, a)
	}
}

func (r *reach) finish(alphabet []Symbol) {
	for len(r.work) > 0 {
		a := r.work[len(r.work)-1]
		r.work = r.work[:len(r.work)-1]
		switch s := r.slots[a.slot]; s.symbol {
		case endOfWord:
			r.pop(s.owner, a.state)
		case Any:
			for _, symbol := range alphabet {
				r.uncover(s, head{a.state, symbol})
			}
		default:
			r.uncover(s, head{a.state, s.symbol})
		}
	}
}

func (r *reach) pop(id headID, state State) {
	if id == noHead {
		return
	}
	popped := &r.heads[id]
	popped.pops = append(popped.pops, state)
	for _, under := range popped.waiting {
		r.arrive(under, state)
	}
}

// uncover notes that a slot comes on top as a head.
func (r *reach) uncover(s slot, h head) {
	id := r.intern(h)
	if s.owner != noHead {
		r.heads[s.owner].needs = append(r.heads[s.owner].needs, id)
	}
	r.heads[id].waiting = limit.Append(r.guard, r.heads[id].waiting, s.under)
	for _, state := range r.heads[id].pops {
		r.arrive(s.under, state)
	}
}

func (r *reach) intern(h head) headID {
	id, known := r.ids[h]
	if known {
		return id
	}
	id = headID(len(r.heads))
	r.ids[h] = id
	r.heads = limit.Append(r.guard, r.heads, reached{head: h, body: r.body(h)})
	end := r.newSlot(slot{owner: id, symbol: endOfWord})
	for _, targets := range r.heads[id].body {
		for _, target := range targets {
			r.enter(id, target, end)
		}
	}
	return id
}

// components calls solve with each strongly connected component of the heads,
// after those that it needs. It is Tarjan's algorithm, without recursion.
func (r *reach) components(solve func(members []headID)) {
	const solved = 1<<31 - 1
	type frame struct {
		id          headID
		next, depth int32 // in its needs; in open
	}
	r.guard.Reserve(4 * len(r.heads))
	var (
		low    = make([]int32, len(r.heads)) // the least depth in open that a head leads to; 0 if unseen
		open   []headID
		frames []frame
	)
	visit := func(id headID) {
		open = limit.Append(r.guard, open, id)
		low[id] = int32(len(open))
		frames = limit.Append(r.guard, frames, frame{id: id, depth: low[id]})
	}
	for root := range headID(len(r.heads)) {
		if low[root] == 0 {
			visit(root)
		}
		for len(frames) > 0 {
			r.guard.Tick()
			f := &frames[len(frames)-1]
			if needs := r.heads[f.id].needs; int(f.next) < len(needs) {
				if needed := needs[f.next]; low[needed] == 0 {
					visit(needed)
				} else {
					low[f.id] = min(low[f.id], low[needed])
					f.next++
				}
				continue
			}
			frames = frames[:len(frames)-1]
			if low[f.id] == f.depth {
				members := open[f.depth-1:]
				open = open[:f.depth-1]
				solve(members)
				for _, id := range members {
					low[id] = solved
				}
			}
		}
	}
}
