package linear

// This file computes procedure summaries (Sharir and Pnueli, 1981) of the
// product, with marks as in Esparza, Hansel, Rossmanith and Schwoon (CAV 2000).
// A depth-first search settles the nodes that reach no cycle, in one pass. The
// others are evaluated again, in the order in which it left them, until nothing changes.

import (
	mathbits "math/bits"
	"slices"
	"unsafe"
)

// summaries has the exits of nodes, by the steps that have none of some marks.
type summaries struct {
	*Product
	avoid marks
	of    column[node, summary]
	sets  column[int32, exitSet] // the first is empty
	count int32

	// Of the search that is running:
	path    []visit
	edges   []edge
	open    []openNode
	dirty   bits // of open
	waiters []waiter
	clock   int64
	joined  union
	old     nodeSet
	scratch exitSet
}

type summary struct {
	set   int32
	open  int32 // its place in summaries.open, plus one; until it has one, its first waiter
	stage stage
}

type stage uint8

const (
	unvisited stage = iota
	onPath
	isOpen
	settled
	transient // settled, and all its runs pop its frame or are rejected after finitely many steps
)

// An openNode has exits that may still grow.
type openNode struct {
	node               node
	firstWaiter        int32
	evaluated, changed int64
	followed           exitSet // of a site: the exits of its entry that it waits behind
}

// A waiter is an open node that depends on another, in that one's list.
type waiter struct{ open, next int32 }

// A visit is a node on the path of the search.
type visit struct {
	node        node
	first, next int  // in summaries.edges, where its own come last
	fresh       int  // from here on, its edges are new to it
	entry       node // of a site, until its return edges are listed
	ends        bool
}

// avoiding returns the summaries of the steps that have none of some marks.
func (p *Product) avoiding(avoid marks) *summaries {
	const mostKept = 16
	s := p.summaries[avoid]
	if s == nil {
		if len(p.summaries) == mostKept {
			p.summaries = map[marks]*summaries{0: p.summaries[0]}
		}
		s = &summaries{Product: p, avoid: avoid, joined: union{acceptance: p.acceptance}}
		s.of.guard, s.sets.guard, s.joined.first.guard, s.old.guard = p.guard, p.guard, p.guard, p.guard
		p.summaries[avoid] = s
	}
	return s
}

func (s *summaries) current(n node) exitSet { return *s.sets.at(s.of.at(n).set) }

// exitsOf returns all the exits that a node can reach.
func (s *summaries) exitsOf(n node) exitSet {
	if s.of.at(n).stage == unvisited {
		s.explore(n)
		s.iterate()
	}
	return s.current(n)
}

// appendEdges appends the edges of a node by which a run can go on without
// popping its frame. It also reports whether an accepted run can end at the node.
func (s *summaries) appendEdges(edges []edge, n node) (_ []edge, ends bool) {
	switch at := *s.nodes.at(n); s.model.Shape(at.Point) {
	case Head:
		return s.appendSteps(edges, at, s.avoid)
	case Site:
		entry := s.entryOf(at)
		edges = s.appendReturns(edges, at, s.exitsOf(entry))
		if s.mayStay(at) {
			push(s.guard, &edges, edge{to: entry})
		}
	case Unexplored:
		return edges, s.mayGoOnAnyhow(at)
	}
	return edges, false
}

func (s *summaries) appendReturns(edges []edge, site pair, exits exitSet) []edge {
	for exit, inside := range s.exitsIn(exits) {
		push(s.guard, &edges, edge{marks: s.carried(site, inside), to: s.resumeAt(site, exit)})
	}
	return edges
}

// iterate evaluates the open nodes until they are settled.
func (s *summaries) iterate() {
	for again := true; again; {
		again = false
		s.guard.Spend(len(s.dirty))
		for word := 0; word < len(s.dirty); word++ {
			for done := uint64(0); s.dirty[word]&^done != 0; again = true {
				bit := mathbits.TrailingZeros64(s.dirty[word] &^ done)
				done = 2<<bit - 1
				s.dirty.remove(word<<6 + bit)
				s.explore(s.open[word<<6+bit].node)
			}
		}
	}
	for _, o := range s.open {
		s.of.at(o.node).stage = settled
	}
	clear(s.open)
	s.open, s.dirty, s.waiters = s.open[:0], s.dirty[:0], s.waiters[:0]
}

// explore evaluates a node, after those of its successors that are new.
func (s *summaries) explore(root node) {
	s.begin(root)
	for len(s.path) > 0 {
		switch v := &s.path[len(s.path)-1]; {
		case v.next < len(s.edges):
			v.next++
			if to := s.edges[v.next-1].to; s.of.at(to).stage == unvisited {
				s.begin(to)
			}
		case v.entry != 0:
			s.listReturns(v)
		default:
			s.finish(v)
			s.edges = s.edges[:pop(&s.path).first]
		}
	}
}

// begin puts a node on the path, unless it depends on no other. A site's first edge leads to its entry.
func (s *summaries) begin(n node) {
	at, own := *s.nodes.at(n), s.of.at(n)
	v := visit{node: n, first: len(s.edges), next: len(s.edges), fresh: len(s.edges)}
	switch shape := s.model.Shape(at.Point); {
	case shape == Exit:
		own.stage = transient
		s.store(own, exitSet{s.blockOf(n)})
		return
	case shape > Exit || !s.model.HasExits(at.Point):
		own.stage = settled
		return
	case s.isKnownToModel(at):
		s.settleByModel(own, at.Point)
		return
	case shape == Head:
		s.edges, v.ends = s.appendSteps(s.edges, at, s.avoid)
	default:
		v.entry = s.entryOf(at)
		push(s.guard, &s.edges, edge{to: v.entry, step: toEntry})
	}
	if own.stage == isOpen {
		v.fresh = len(s.edges)
	} else {
		own.stage = onPath
	}
	push(s.guard, &s.path, v)
}

// settleByModel settles a node in the idle state, whose steps put nothing off.
func (s *summaries) settleByModel(own *summary, at Point) {
	for exit := range s.model.Exits(at) {
		s.guard.Tick()
		s.joined.add(exitSet{s.blockOf(s.nodeOf(exit, idle))}, s.answers)
	}
	s.storeJoined(own, nil)
	if own.stage = settled; !s.model.CanStay(at) {
		own.stage = transient
	}
}

// toEntry is the step of the edge from a site to its entry, along which no exits pass.
const toEntry = -1

// listReturns appends a site's edges past its frame, the new ones last.
func (s *summaries) listReturns(v *visit) {
	site, exits, own := *s.nodes.at(v.node), s.current(v.entry), s.of.at(v.node)
	v.entry = 0
	if own.stage != isOpen {
		s.edges = s.appendReturns(s.edges, site, exits)
		return
	}
	// part returns those exits that are followed already, or the others.
	part := func(isFollowed bool) exitSet {
		s.scratch = s.scratch[:0]
		for _, b := range exits {
			if isFollowed {
				b.members &= *s.old.at(b.page)
			} else {
				b.members &^= *s.old.at(b.page)
			}
			s.scratch = append(s.scratch, b)
		}
		return s.scratch
	}
	followed := s.open[own.open-1].followed
	s.old.add(followed)
	s.edges = s.appendReturns(s.edges, site, part(true))
	v.fresh = len(s.edges)
	s.edges = s.appendReturns(s.edges, site, part(false))
	s.old.remove(followed)
}

func (s *summaries) finish(v *visit) {
	own, edges := s.of.at(v.node), s.edges[v.first:]
	if own.stage == onPath {
		stage := transient
		for _, e := range edges {
			stage = min(stage, s.of.at(e.to).stage)
		}
		if v.ends {
			stage = min(stage, settled)
		}
		if stage >= settled {
			s.settle(own, edges, stage)
			return
		}
		s.keepOpen(v.node, own)
	}
	for _, e := range s.edges[v.fresh:] {
		s.wait(own.open-1, s.of.at(e.to))
	}
	s.evaluate(own, edges)
}

// settle gives a node its exits for good.
func (s *summaries) settle(own *summary, edges []edge, stage stage) {
	own.stage = stage
	if len(edges) > 0 && edges[0].step == toEntry {
		edges = edges[1:]
	}
	if len(edges) == 1 && s.addsNothing(edges[0]) {
		own.set = s.of.at(edges[0].to).set
		return
	}
	for _, e := range edges {
		s.join(e)
	}
	s.storeJoined(own, nil)
}

// addsNothing reports whether the exits behind an edge all have its marks already.
func (s *summaries) addsNothing(e edge) bool {
	for _, b := range s.current(e.to) {
		if s.union(b.marks, e.marks) != b.marks {
			return false
		}
	}
	return true
}

func (s *summaries) join(e edge) {
	exits := s.current(e.to)
	s.guard.Spend(len(exits))
	s.joined.add(exits, e.marks)
}

// storeJoined gives a node the exits that were joined. Most nodes have those of a successor, and share its set.
func (s *summaries) storeJoined(own *summary, likely exitSet) {
	switch s.scratch = s.joined.take(s.scratch[:0]); {
	case len(s.scratch) == 0:
	case slices.Equal(s.scratch, likely):
		s.store(own, likely)
	default:
		s.guard.Reserve(len(s.scratch) * int(unsafe.Sizeof(block{})))
		s.store(own, slices.Clone(s.scratch))
	}
}

func (s *summaries) store(own *summary, exits exitSet) {
	if own.set == 0 {
		s.count++
		own.set = s.count
	}
	*s.sets.at(own.set) = exits
}

func (s *summaries) keepOpen(n node, own *summary) {
	push(s.guard, &s.open, openNode{node: n, firstWaiter: own.open, evaluated: -1})
	own.stage, own.open = isOpen, int32(len(s.open))
	if len(s.dirty) < wordsFor(len(s.open)) {
		s.dirty = append(s.dirty, 0)
	}
}

func (s *summaries) wait(open int32, on *summary) {
	first := &on.open
	switch on.stage {
	case settled, transient:
		return
	case isOpen:
		first = &s.open[on.open-1].firstWaiter
	}
	push(s.guard, &s.waiters, waiter{open, *first})
	*first = int32(len(s.waiters))
}

// evaluate gives an open node the exits of those successors that have changed, and wakes its waiters if it grew.
func (s *summaries) evaluate(own *summary, edges []edge) {
	o := &s.open[own.open-1]
	hasChanged := func(n node) bool {
		other := s.of.at(n)
		return other.stage == isOpen && s.open[other.open-1].changed > o.evaluated
	}
	all := o.evaluated < 0
	if len(edges) > 0 && edges[0].step == toEntry {
		all = all || hasChanged(edges[0].to)
		o.followed, edges = s.current(edges[0].to), edges[1:]
	}
	s.joined.add(s.current(o.node), 0)
	s.joined.grew = false
	var likely exitSet
	for _, e := range edges {
		if all || hasChanged(e.to) {
			s.join(e)
			likely = s.current(e.to)
		}
	}
	o.evaluated = s.clock
	if !s.joined.grew {
		s.scratch = s.joined.take(s.scratch[:0])
		return
	}
	s.storeJoined(own, likely)
	s.clock++
	o.changed = s.clock
	for w := o.firstWaiter; w != 0; w = s.waiters[w-1].next {
		s.guard.Tick()
		s.dirty.add(int(s.waiters[w-1].open))
	}
}
