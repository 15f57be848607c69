package linear

// This file decides the formula at many heads at once, on any stack. All that
// matters of a stack is its context: the exits of the frame on it after which a run is accepted.

import (
	"encoding/binary"
	"iter"
	"slices"
)

// A Context numbers a set of exit nodes. The empty one is 0, and is that of the lowest frame.
type Context int32

// A Labeling has the truth of the formula at some heads, in each context.
type Labeling struct {
	p       *Product
	matter  map[int32][]node  // for each frame, the exits on which one of the heads depends
	sites   map[int32][]Point // that start each of those frames
	callees map[int32][]int32 // for each frame, the frames whose exits depend on its own
	always  nodeSet           // the exits that are in every context of their frame

	contexts []exitSet
	numbers  map[string]Context
	loaded   Context
	holding  nodeSet // the members of loaded
}

// Label prepares for questions about some heads.
func (p *Product) Label(heads iter.Seq[Point]) *Labeling {
	l := &Labeling{p: p, sites: map[int32][]Point{}, callees: map[int32][]int32{}, contexts: []exitSet{nil}, numbers: map[string]Context{"": 0}}
	l.always.guard, l.holding.guard = p.guard, p.guard
	l.findExitsThatMatter(heads)
	if l.findExitsThatAlwaysHold() {
		l.findExitsThatMatter(heads)
	}
	return l
}

// isSure reports whether a run from a node is accepted in every context.
func (l *Labeling) isSure(n node) bool {
	return l.p.isKnownToModel(*l.p.nodes.at(n)) || l.p.search.accepts(n) || l.always.meets(l.p.search.all.exitsOf(n))
}

func (l *Labeling) findExitsThatMatter(heads iter.Seq[Point]) {
	p := l.p
	l.matter = map[int32][]node{}
	seen := nodeSet{column[pageID, uint64]{guard: p.guard}}
	var pending []node
	need := func(n node) {
		if p.guard.Tick(); l.isSure(n) {
			return
		}
		for _, b := range p.search.all.exitsOf(n) {
			b.members &^= *seen.at(b.page)
			*seen.at(b.page) |= b.members
			for exit := range p.exitsIn(exitSet{b}) {
				push(p.guard, &pending, exit)
			}
		}
	}
	for head := range heads {
		need(p.nodeOf(head, p.start))
	}
	for len(pending) > 0 {
		exit := pop(&pending)
		frame := p.nodes.at(exit).Frame
		if l.sites[frame] == nil {
			l.sites[frame] = p.model.Sites(frame)
			p.guard.Reserve(128 + 16*len(l.sites[frame]))
			for _, site := range l.sites[frame] {
				l.callees[site.Frame] = append(l.callees[site.Frame], frame)
			}
		}
		l.matter[frame] = append(l.matter[frame], exit)
		for _, site := range l.sites[frame] {
			need(p.resumeBelow(site, exit))
		}
	}
}

// findExitsThatAlwaysHold takes all exits to hold, and strikes out those that
// do not at some site. It reports whether any is left.
func (l *Labeling) findExitsThatAlwaysHold() bool {
	p, left := l.p, 0
	var pending []int32
	queued := map[int32]bool{}
	for frame, exits := range l.matter {
		pending, queued[frame], left = append(pending, frame), true, left+len(exits)
		for _, exit := range exits {
			l.always.add(exitSet{p.blockOf(exit)})
		}
	}
	slices.Sort(pending)
	for ; len(pending) > 0; pending = pending[1:] {
		frame, before := pending[0], left
		queued[frame] = false
		for _, exit := range l.matter[frame] {
			fails := func(site Point) bool {
				p.guard.Tick()
				after := p.resumeBelow(site, exit)
				return p.model.Shape(p.nodes.at(after).Point) != Void && !l.isSure(after)
			}
			if own := (exitSet{p.blockOf(exit)}); l.always.meets(own) && slices.ContainsFunc(l.sites[frame], fails) {
				l.always.remove(own)
				left--
			}
		}
		for _, callee := range l.callees[frame] {
			if left < before && !queued[callee] {
				pending, queued[callee] = append(pending, callee), true
			}
		}
	}
	return left > 0
}

func (l *Labeling) holdsIn(context Context, n node) bool {
	if l.p.guard.Tick(); l.isSure(n) {
		return true
	}
	if context != l.loaded {
		l.holding.remove(l.contexts[l.loaded])
		l.holding.add(l.contexts[context])
		l.loaded = context
	}
	return l.holding.meets(l.p.search.all.exitsOf(n))
}

// NeedsContexts reports whether any but the empty one can occur.
func (l *Labeling) NeedsContexts() bool { return len(l.matter) > 0 }

// Holds reports whether the formula holds at one of the heads, in a context of its frame.
func (l *Labeling) Holds(context Context, head Point) bool {
	return l.holdsIn(context, l.p.nodeOf(head, l.p.start))
}

// Descend returns the context of the frame that a site starts, given that of the site's own.
func (l *Labeling) Descend(context Context, site Point) Context {
	var key []byte
	var holding exitSet
	for _, exit := range l.matter[l.p.model.Entry(site).Frame] {
		if l.holdsIn(context, l.p.resumeBelow(site, exit)) {
			key, holding = binary.AppendUvarint(key, uint64(exit)), append(holding, l.p.blockOf(exit))
		}
	}
	inner, ok := l.numbers[string(key)]
	if !ok {
		l.p.guard.Reserve(64 + 32*len(holding))
		inner = Context(len(l.contexts))
		l.contexts, l.numbers[string(key)] = append(l.contexts, holding), inner
	}
	return inner
}
