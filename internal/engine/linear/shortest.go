package linear

// This file finds shortest ways through the product: Dijkstra's algorithm, with
// a callee's ways tabulated as they are needed (Knuth, 1977; Nederhof, 2003).
// So it looks at nothing that lies further away than what it finds.

import (
	"container/heap"
	"slices"

	"github.com/bcaret/bcaret/internal/model/trace"
)

// A sweep yields the ways from one node, the shortest first.
type sweep struct {
	*summaries
	// admits says where the run itself may go, as opposed to the calls that it returns from.
	admits func(node, *Stack) bool

	ways   column[wayID, way]
	count  wayID
	byEnd  map[wayEnd]wayID
	scopes map[scopeKey]*scope
	offers int
	aimed  int // scopes
	queue  wayQueue
	around []edge
}

// A scope holds the ways of one callee from its entry, or those of the run on one stack.
type scope struct {
	scopeKey
	offset       trace.Count       // how far from the start the callee was first needed
	goals        map[pageID]uint64 // the exits that it is aimed at; nil for all
	sites, exits []wayID
}

type scopeKey struct {
	entry  node   // 0 for the run itself
	stack  *Stack // of the run: nil in a frame that it has pushed for good
	wanted marks
	site   wayID // if it is aimed at the exits that are of use to one site
}

// A wayID numbers a way, from 1.
type wayID int32

type wayEnd struct {
	scope *scope
	node  node
	// found says that the way has one of its scope's wanted marks. Where the run wants none, any edge will do.
	found bool
}

// A way is a shorter one and an edge.
type way struct {
	wayEnd
	length  trace.Count
	marks   marks
	before  wayID
	callee  wayID // if the edge leads past a frame: the way through that
	step    int32 // if it leaves a head; else noStep
	settled bool
}

const noStep = -1

func newSweep(steps *summaries, from node, stack *Stack, wanted marks, admits func(node, *Stack) bool) *sweep {
	s := &sweep{summaries: steps, admits: admits, byEnd: map[wayEnd]wayID{}, scopes: map[scopeKey]*scope{}}
	s.ways.guard = s.guard
	s.offer(way{wayEnd: wayEnd{scope: s.scopeOf(scopeKey{stack: stack, wanted: wanted}, 0, nil), node: from}, step: noStep})
	return s
}

func (s *sweep) scopeOf(key scopeKey, offset trace.Count, goals map[pageID]uint64) *scope {
	in := s.scopes[key]
	if in == nil {
		s.guard.Reserve(256)
		in = &scope{scopeKey: key, offset: offset, goals: goals}
		if s.scopes[key] = in; key.entry != 0 {
			s.offer(way{wayEnd: wayEnd{scope: in, node: key.entry}, step: noStep})
		}
	}
	return in
}

func (s *sweep) isOfUse(in *scope, n node) bool {
	if in.entry == 0 {
		return s.admits(n, in.stack)
	}
	return slices.ContainsFunc(s.exitsOf(n), func(b block) bool { return in.goals == nil || in.goals[b.page]&b.members != 0 })
}

func (s *sweep) offer(w way) {
	s.offers++
	id := s.byEnd[w.wayEnd]
	switch {
	case id != 0:
		if old := s.ways.at(id); old.settled || old.length <= w.length {
			return
		}
	case !s.isOfUse(w.scope, w.node):
		return
	default:
		s.count++
		id = s.count
		s.byEnd[w.wayEnd] = id
	}
	s.guard.Reserve(1024)
	*s.ways.at(id) = w
	heap.Push(&s.queue, queued{w.scope.offset.Plus(w.length), id})
}

// next returns the nearest way of the run that is new; not ok if there is none within a bound, or before so many ways have been offered in all.
func (s *sweep) next(bound trace.Count, mostOffers int) (_ wayID, ok bool) {
	for len(s.queue) > 0 && s.queue[0].distance <= bound && s.offers <= mostOffers {
		id := heap.Pop(&s.queue).(queued).way
		w := s.ways.at(id)
		if w.settled {
			continue
		}
		w.settled = true
		if s.extend(id); w.scope.entry == 0 {
			return id, true
		}
	}
	return 0, false
}

// along returns a way with one more edge.
func (s *sweep) along(id wayID, to node, length trace.Count, more marks) way {
	w := s.ways.at(id)
	in := w.scope
	found := w.found || s.common(more, in.wanted) != 0 || in.entry == 0 && in.wanted == 0
	return way{wayEnd: wayEnd{in, to, found}, length: w.length.Plus(length), marks: s.union(w.marks, more), before: id, step: noStep}
}

func (s *sweep) extend(id wayID) {
	w := s.ways.at(id)
	switch at, in := *s.nodes.at(w.node), w.scope; s.model.Shape(at.Point) {
	case Head:
		s.around, _ = s.appendSteps(s.around[:0], at, s.avoid)
		for _, e := range s.around {
			longer := s.along(id, e.to, 1, e.marks)
			longer.step = e.step
			s.offer(longer)
		}
	case Site:
		s.extendAtSite(id, at)
	case Exit:
		if in.entry == 0 {
			if in.stack == nil {
				return
			}
			below := s.along(id, s.resumeBelow(in.stack.Site, w.node), 0, 0)
			below.scope = s.scopeOf(scopeKey{stack: in.stack.Below, wanted: in.wanted}, 0, nil)
			s.offer(below)
			return
		}
		in.exits = append(in.exits, id)
		for _, site := range in.sites {
			s.pass(site, id)
		}
	}
}

func (s *sweep) extendAtSite(id wayID, site pair) {
	w, entry := s.ways.at(id), s.entryOf(site)
	if first, ok := s.stayAt(site); ok && w.scope.entry == 0 {
		inside := s.along(id, first, 0, 0)
		inside.scope = s.scopeOf(scopeKey{wanted: w.scope.wanted}, 0, nil)
		s.offer(inside)
	}
	key := scopeKey{entry: entry}
	if !w.found {
		key.wanted = s.carried(site, w.scope.wanted)
	}
	// The outermost calls are aimed. The others share their ways, or recursion would never end.
	const mostAimed = 1000
	var goals map[pageID]uint64
	if w.scope.entry == 0 || w.scope.goals != nil {
		switch useful, all := s.usefulExits(w.scope, site, entry); {
		case len(useful) == 0:
			return
		case !all && s.aimed < mostAimed:
			goals, key.site = useful, id
			s.aimed++
		}
	}
	callee := s.scopeOf(key, w.scope.offset.Plus(w.length), goals)
	callee.sites = append(callee.sites, id)
	for _, exit := range callee.exits {
		s.pass(id, exit)
	}
}

// usefulExits returns those after which a site goes on at a node that is of use, and whether they are all.
func (s *sweep) usefulExits(in *scope, site pair, entry node) (useful map[pageID]uint64, all bool) {
	useful, all = map[pageID]uint64{}, true
	for exit := range s.exitsIn(s.exitsOf(entry)) {
		if b := s.blockOf(exit); s.isOfUse(in, s.resumeAt(site, exit)) {
			useful[b.page] |= b.members
		} else {
			all = false
		}
	}
	return useful, all
}

// pass continues the way to a site with a way through its frame.
func (s *sweep) pass(toSite, through wayID) {
	s.guard.Spend(8)
	site, inner := *s.nodes.at(s.ways.at(toSite).node), s.ways.at(through)
	past := s.along(toSite, s.resumeAt(site, inner.node), inner.length, s.carried(site, inner.marks))
	past.callee = through
	s.offer(past)
}

type queued struct {
	distance trace.Count
	way      wayID
}

// A wayQueue is a heap.Interface, with the nearest way first and, among equals, the oldest.
type wayQueue []queued

func (q wayQueue) Len() int      { return len(q) }
func (q wayQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *wayQueue) Push(x any)   { *q = append(*q, x.(queued)) }
func (q *wayQueue) Pop() any     { return pop((*[]queued)(q)) }

func (q wayQueue) Less(i, j int) bool {
	return q[i].distance < q[j].distance || q[i].distance == q[j].distance && q[i].way < q[j].way
}
