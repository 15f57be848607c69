package linear

// This file computes procedure summaries (Sharir and Pnueli, 1981) of the
// product, with marks as in Esparza, Hansel, Rossmanith and Schwoon (CAV 2000).
// A depth-first search settles the nodes that reach no cycle, in one pass. The
// others are evaluated again, in the order in which it left them, until nothing changes.

import (
	"math"
	mathbits "math/bits"
	"slices"
	"unsafe"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// summaries has the exits of nodes, by the steps that have none of some marks.
type summaries struct {
	*Product
	avoid marks
	of    column[node, summary]
	sets  column[int32, exitSet] // the first is empty
	count int32

	// Of the search that is running:
	path       []visit
	edges      []edge
	open       []openNode
	dirty      bits // of open
	waiters    column[waiterID, waiter]
	lastWaiter waiterID
	joined     union
	scratch    exitSet
}

type summary struct {
	set         int32
	open        int32 // its place in summaries.open, if it isOpen
	firstWaiter waiterID
	stage       stage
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
	node     node
	firstDue waiterID // of its edges, those behind which exits have grown since it was evaluated
	followed exitSet  // of a site: the exits of its entry for which it has edges
}

// A waiter is an edge between nodes that are not settled, in the list of the one that it leads to.
type waiter struct {
	edge
	from          int32 // in summaries.open
	next, nextDue waiterID
	isDue         bool
}

// A waiterID numbers a waiter, from 1.
type waiterID int32

// A visit is a node on the path of the search.
type visit struct {
	node        node
	first, next int     // in summaries.edges, where its own come last
	fresh       int     // from here on, its edges are new to it
	entry       node    // of a site, until its return edges are listed
	followed    exitSet // and then the exits of that entry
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
		s.of.guard, s.sets.guard, s.joined.first.guard, s.waiters.guard = p.guard, p.guard, p.guard, p.guard
		p.summaries[avoid] = s
	}
	return s
}

func (s *summaries) current(n node) exitSet { return *s.sets.at(s.of.at(n).set) }

// exitsOf returns all the exits that a node can reach.
func (s *summaries) exitsOf(n node) exitSet {
	if s.of.at(n).stage == unvisited {
		s.begin(n)
		s.explore()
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
		edges = s.appendReturns(edges, at, s.exitsOf(s.entryOf(at)))
		if inside, ok := s.stayAt(at); ok {
			push(s.guard, &edges, edge{to: inside})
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
				s.resumeWork(&s.open[word<<6+bit])
				s.explore()
			}
		}
	}
	for _, o := range s.open {
		s.of.at(o.node).stage = settled
	}
	clear(s.open)
	s.open, s.dirty, s.lastWaiter = s.open[:0], s.dirty[:0], 0
}

// explore evaluates the nodes on the path, each after those of its successors that are new.
func (s *summaries) explore() {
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
	own.stage = onPath
	push(s.guard, &s.path, v)
}

// resumeWork puts an open node on the path again, with only its edges that are due.
func (s *summaries) resumeWork(o *openNode) {
	v := visit{node: o.node, first: len(s.edges)}
	for o.firstDue != 0 {
		w := s.waiters.at(o.firstDue)
		if o.firstDue, w.isDue = w.nextDue, false; w.step == toEntry {
			v.entry = w.to
		} else {
			push(s.guard, &s.edges, w.edge)
		}
	}
	v.next, v.fresh = len(s.edges), len(s.edges)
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

// listReturns appends a site's edges past its frame that are new, or have new marks.
func (s *summaries) listReturns(v *visit) {
	v.followed, v.entry = s.current(v.entry), 0
	fresh := v.followed
	if own := s.of.at(v.node); own.stage == isOpen {
		s.scratch = s.joined.changes(s.scratch[:0], s.open[own.open].followed, v.followed)
		fresh = s.scratch
	}
	s.edges = s.appendReturns(s.edges, *s.nodes.at(v.node), fresh)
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
	if v.followed != nil {
		s.open[own.open].followed = v.followed
	}
	for _, e := range s.edges[v.fresh:] {
		s.wait(own.open, e)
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

// join adds the exits behind an edge to those that are being joined, and returns them.
func (s *summaries) join(e edge) exitSet {
	exits := s.current(e.to)
	s.guard.Spend(len(exits))
	s.joined.add(exits, e.marks)
	return exits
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
	own.stage, own.open = isOpen, int32(len(s.open))
	push(s.guard, &s.open, openNode{node: n})
	if len(s.dirty) < wordsFor(len(s.open)) {
		s.dirty = append(s.dirty, 0)
	}
}

func (s *summaries) wait(from int32, e edge) {
	if to := s.of.at(e.to); to.stage < settled {
		if s.lastWaiter++; s.lastWaiter == math.MaxInt32 {
			limit.Exceeded("the check needs more than %d edges", s.lastWaiter)
		}
		*s.waiters.at(s.lastWaiter), to.firstWaiter = waiter{edge: e, from: from, next: to.firstWaiter}, s.lastWaiter
	}
}

// evaluate adds the exits behind some edges to those of an open node. If they grow, the edges into it are due.
func (s *summaries) evaluate(own *summary, edges []edge) {
	s.joined.add(*s.sets.at(own.set), 0)
	s.joined.grew = false
	var likely exitSet
	for _, e := range edges {
		if e.step != toEntry {
			likely = s.join(e)
		}
	}
	if !s.joined.grew {
		s.joined.clear()
		return
	}
	s.storeJoined(own, likely)
	for id := own.firstWaiter; id != 0; {
		s.guard.Tick()
		w := s.waiters.at(id)
		if from := &s.open[w.from]; !w.isDue {
			w.isDue, w.nextDue, from.firstDue = true, from.firstDue, id
			s.dirty.add(int(w.from))
		}
		id = w.next
	}
}
