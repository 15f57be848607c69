// Package lightest finds a run of least weight to a goal.
//
// It is the tabulation of Reps, Horwitz and Sagiv, with its facts taken in the
// order of their weight, as in Knuth's generalisation of Dijkstra's algorithm
// (1977). So it looks at nothing heavier than the run that it finds. With f
// facts, each a frame's entry and a node after it, it takes O(f log f) beyond the tabulation.
package lightest

import (
	"cmp"
	"container/heap"
	"context"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A Graph has the frames of a pushdown system. Each node is a head, a site or an exit.
type Graph[Node comparable] interface {
	Starts() []Node
	IsGoal(Node) bool
	// IsComplete reports whether all steps of a node are known.
	IsComplete(Node) bool
	// Steps yields those of a head, which stay in its frame.
	Steps(Node) iter.Seq2[pds.RuleID, Node]
	// Entry returns the node with which a site starts a frame; not ok for other nodes.
	Entry(Node) (_ Node, ok bool)
	IsExit(Node) bool
	// Resume returns where a site goes on, once its frame has ended at an exit.
	Resume(site, exit Node) Node
	// Popped returns the state of that exit, if the frame is one stack symbol and so makes a trace.Run.
	Popped(site, exit Node) (_ pds.State, ok bool)
}

// Weights are lists of so many places, which compare in order. Of may leave out places that are 0.
type Weights struct {
	Places int
	Of     func(pds.RuleID) []int64
}

// A Run leads from one of the starts to a goal. Of those with its weight, it has the fewest steps.
type Run struct {
	Start  int // an index into Starts
	Moves  []trace.Move
	Weight []int64
}

// ErrIncomplete says that a lighter run may take steps that the graph lacks.
var ErrIncomplete = errors.New("a lighter run may lie in the part of the model that is not explored")

// Find returns a lightest run, or nil if no run reaches a goal.
func Find[Node comparable](ctx context.Context, graph Graph[Node], weights Weights) (_ *Run, err error) {
	defer limit.Catch(&err)
	s := &search[Node]{
		Graph: graph, weights: weights, guard: limit.NewGuard(ctx), width: weights.Places + 1,
		frames: []frame{{opener: none}}, frameAt: map[Node]frameID{}, best: map[place[Node]]factID{},
	}
	s.queue.less = s.isLighter
	for _, start := range graph.Starts() {
		s.offer(fact[Node]{place: place[Node]{at: start}, before: none, callee: none}, nil, nil)
	}
	for len(s.queue.ids) > 0 {
		id := s.queue.pop()
		f := s.facts[id]
		if s.best[f.place] != id {
			continue
		}
		weight := s.total(id)[:weights.Places]
		switch {
		case slices.Contains(weight, math.MaxInt64):
			limit.Exceeded("the weights add up to more than the limit of %d", math.MaxInt64-1)
		case graph.IsGoal(f.at):
			return s.runTo(id), nil
		case !graph.IsComplete(f.at):
			return nil, ErrIncomplete
		}
		s.follow(id)
	}
	return nil, nil
}

type (
	factID  int32
	frameID int32
)

const none factID = -1

// A place is a node in the frame that some entry starts. Frame 0 is that of the starts.
type place[Node comparable] struct {
	in frameID
	at Node
}

// A fact is a way from the start of a frame to a place in it.
type fact[Node comparable] struct {
	place[Node]
	before factID     // the way without its last hop, or none
	callee factID     // if that hop is past a site: the way to the exit of its frame
	rule   pds.RuleID // otherwise
}

type frame struct {
	opener       factID // the lightest site that starts it
	sites, exits []factID
}

type search[Node comparable] struct {
	Graph[Node]
	weights Weights
	guard   *limit.Guard

	facts   []fact[Node] // each after those that it is made of
	best    map[place[Node]]factID
	queue   queue
	frames  []frame
	frameAt map[Node]frameID

	// Each fact has two sums: from the start of its frame, and from the start of
	// the run by way of the frame's opener. The last place of a sum counts the steps.
	sums  []int64
	width int
}

func (s *search[Node]) own(id factID) []int64   { return s.sums[2*int(id)*s.width:][:s.width] }
func (s *search[Node]) total(id factID) []int64 { return s.sums[(2*int(id)+1)*s.width:][:s.width] }

func (s *search[Node]) isLighter(a, b factID) bool {
	return cmp.Or(slices.Compare(s.total(a), s.total(b)), cmp.Compare(a, b)) < 0
}

// follow offers what a fact leads to, now that it is known to be the lightest for its place.
func (s *search[Node]) follow(id factID) {
	f := s.facts[id]
	entry, isSite := s.Entry(f.at)
	switch {
	case isSite:
		callee := s.open(entry, id)
		callee.sites = append(callee.sites, id)
		for _, exit := range callee.exits {
			s.resume(id, exit)
		}
	case s.IsExit(f.at):
		own := &s.frames[f.in]
		own.exits = append(own.exits, id)
		for _, site := range own.sites {
			s.resume(site, id)
		}
	default:
		step := make([]int64, s.width)
		for rule, to := range s.Steps(f.at) {
			clear(step)
			copy(step, s.weights.Of(rule))
			step[s.width-1] = 1
			s.offer(fact[Node]{place[Node]{f.in, to}, id, none, rule}, s.own(id), step)
		}
	}
}

// open returns the frame of an entry, and starts it if this site is the first to ask.
func (s *search[Node]) open(entry Node, site factID) *frame {
	id, known := s.frameAt[entry]
	if !known {
		id = frameID(len(s.frames))
		s.frameAt[entry], s.frames = id, append(s.frames, frame{opener: site})
		s.offer(fact[Node]{place: place[Node]{id, entry}, before: none, callee: none}, nil, nil)
	}
	return &s.frames[id]
}

func (s *search[Node]) resume(site, exit factID) {
	to := place[Node]{s.facts[site].in, s.Resume(s.facts[site].at, s.facts[exit].at)}
	s.offer(fact[Node]{place: to, before: site, callee: exit}, s.own(site), s.own(exit))
}

// offer records a fact that weighs as much as two sums, unless its place has one that is no heavier.
func (s *search[Node]) offer(f fact[Node], first, second []int64) {
	const bytesPerFact = 128
	s.guard.Reserve(bytesPerFact + 16*s.width)
	if len(s.sums)+2*s.width > cap(s.sums) {
		s.guard.Reserve(len(s.facts) * (bytesPerFact + 32*s.width))
		s.sums = slices.Grow(s.sums, len(s.sums)+2*s.width)
	}
	if len(s.facts) == math.MaxInt32 {
		limit.Exceeded("the search for a lightest run needs more than %d facts", len(s.facts))
	}
	id := factID(len(s.facts))
	s.sums = append(s.sums, make([]int64, 2*s.width)...)
	add(s.own(id), first)
	add(s.own(id), second)
	if old, known := s.best[f.place]; known && slices.Compare(s.own(old), s.own(id)) <= 0 {
		s.sums = s.sums[:len(s.sums)-2*s.width]
		return
	}
	add(s.total(id), s.own(id))
	if opener := s.frames[f.in].opener; opener != none {
		add(s.total(id), s.total(opener))
	}
	s.facts, s.best[f.place] = append(s.facts, f), id
	s.queue.push(id)
}

// add stops at the largest number.
func add(sum, more []int64) {
	for i, value := range more {
		sum[i] += min(value, math.MaxInt64-sum[i])
	}
}

// A queue is a heap of facts. It is kept by heap.Fix, since heap.Push would box each.
type queue struct {
	heap.Interface
	ids  []factID
	less func(a, b factID) bool
}

func (q *queue) Len() int           { return len(q.ids) }
func (q *queue) Less(i, j int) bool { return q.less(q.ids[i], q.ids[j]) }
func (q *queue) Swap(i, j int)      { q.ids[i], q.ids[j] = q.ids[j], q.ids[i] }

func (q *queue) push(id factID) {
	q.ids = append(q.ids, id)
	heap.Fix(q, len(q.ids)-1)
}

func (q *queue) pop() factID {
	least, last := q.ids[0], len(q.ids)-1
	q.ids[0], q.ids = q.ids[last], q.ids[:last]
	if last > 0 {
		heap.Fix(q, 0)
	}
	return least
}
