package summary

// This file follows a site to its return points, where its entry has many exits.
// Pairs of a site and an exit then far outnumber the nodes, so each must cost next to nothing.

import (
	"github.com/bcaret/bcaret/internal/model/pds"
)

// returnsTo is what is known of the heads with one symbol on top, by their states.
type returnsTo struct {
	passing sparseSet // are popped in their own state and no other, as after a tail call
	staying sparseSet // are never popped
}

// resumeWide follows a site to what comes after those of some exits that are new to it.
func (e *explorer) resumeWide(id draftID, exits []block) {
	followed, below := e.followedBy(id), e.drafts[id].top
	known := e.wide.returns[below]
	if known == nil {
		e.guard.Reserve(128)
		known = &returnsTo{}
		e.wide.returns[below] = known
	}
	e.guard.Spend(len(exits))
	for _, b := range exits {
		b.bits = followed.add(b) &^ known.staying.at(b.index)
		if passing := b.bits & known.passing.at(b.index); passing != 0 {
			e.wide.gained.add(block{b.index, passing})
			b.bits &^= passing
		}
		for state := range b.states {
			e.returnTo(id, state, below, known)
		}
	}
	if gained := e.wide.gained.take(); len(gained) > 0 {
		e.addStates(e.wideOf(id), gained)
	}
}

// followedBy returns the exits of a site's entry that it has been followed for.
func (e *explorer) followedBy(id draftID) *sparseSet {
	site := &e.sites[e.drafts[id].first]
	if site.resumed < firstWide {
		var followed sparseSet
		for _, state := range e.small.appendMembers(nil, site.resumed) {
			followed.add(blockOf(state))
		}
		site.resumed = firstWide + stateSet(len(e.wide.resumed))
		push(e.guard, &e.wide.resumed, followed)
	}
	return &e.wide.resumed[site.resumed-firstWide]
}

func (e *explorer) returnTo(site draftID, state pds.State, below pds.Symbol, known *returnsTo) {
	target := e.head(state, below)
	if target < 0 || !e.isSettled(target, longestSettled) {
		e.follow(site, target)
		return
	}
	switch exits := e.flows[target].exits; {
	case exits == noStates:
		known.staying.add(blockOf(state))
	case exits == singleton(state):
		known.passing.add(blockOf(state))
		e.wide.gained.add(blockOf(state))
	case exits < 0:
		e.wide.gained.add(blockOf(pds.State(^exits)))
	default:
		e.grow(site, exits)
	}
}

// longestSettled bounds the steps that isSettled looks ahead.
const longestSettled = 12

// A settledness says whether a node's exits are final, so that nothing need wait on it.
type settledness uint8

const (
	notYetKnown settledness = iota
	isFinal                 // it gets to its exits in a few steps, without a call or a cycle
	mayGrow
)

func (e *explorer) isSettled(id draftID, depth int) bool {
	if int(id) < len(e.wide.settled) && e.wide.settled[id] != notYetKnown {
		return e.wide.settled[id] == isFinal
	}
	d := &e.drafts[id]
	if e.rules == nil && d.top >= 0 && d.top&lowest != 0 {
		return true // it has no exits at all
	}
	// With work pending, a node may lack its steps, or some of its targets' exits.
	if id >= e.wide.expandedBelow {
		return false
	}
	if missing := len(e.drafts) - len(e.wide.settled); missing > 0 {
		e.wide.settled = append(grow(e.guard, e.wide.settled, missing), make([]settledness, missing)...)
	}
	e.wide.settled[id] = mayGrow
	if d.limit < 0 || depth == 0 || e.flows[id].exits >= firstWide {
		return false
	}
	for _, target := range e.targets[d.first:d.limit] {
		if target > 0 && !e.isSettled(target, depth-1) {
			return false
		}
	}
	e.wide.settled[id] = isFinal
	return true
}

// A gatherer collects states in any order, and gives them back with each word once.
type gatherer struct {
	words  []uint64
	blocks []block
}

func (g *gatherer) add(b block) {
	if missing := int(b.index) + 1 - len(g.words); missing > 0 {
		g.words = append(g.words, make([]uint64, missing)...)
	}
	if g.words[b.index] == 0 {
		g.blocks = append(g.blocks, block{index: b.index})
	}
	g.words[b.index] |= b.bits
}

// take empties the gatherer. The result lasts until the next add.
func (g *gatherer) take() []block {
	blocks := g.blocks
	for i, b := range blocks {
		blocks[i].bits, g.words[b.index] = g.words[b.index], 0
	}
	g.blocks = blocks[:0]
	return blocks
}
