package linear

import (
	"math"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A Product pairs a model with the automaton of a formula, as far as the
// questions so far have needed. It serves one goroutine. Its methods may unwind
// by limit.Stop, after which it must not be used again.
type Product struct {
	*automaton
	model Model

	nodes     column[node, pair]
	size      int
	pages     column[pageID, page]
	pageCount pageID
	directory [][]pageID // by state, then by the 64 items of a page

	summaries map[marks]*summaries // by the premises that their steps avoid
	search    *search
	steps     []Step
}

// A node numbers a pair, from 1.
type node int32

type pair struct {
	Point
	state stateID
}

// A page has the nodes of 64 items in one state. Pages are numbered from 1.
type (
	page   [64]node
	pageID int32
)

// An edge leads from a head by one step, and from a site into its frame or past it.
type edge struct {
	marks marks
	to    node
	step  int32 // of a head
}

// New returns the product for the fair runs that satisfy a formula.
func New(guard *limit.Guard, model Model, fs *Formulas, f Formula, fairness []Fairness) *Product {
	// The product outlives a call, so all its parts share a guard of its own, which Use renews.
	guard = new(*guard)
	p := &Product{
		automaton: newAutomaton(guard, fs, f, fairness, model.Truth()), model: model,
		nodes: column[node, pair]{guard: guard}, pages: column[pageID, page]{guard: guard},
		summaries: map[marks]*summaries{},
	}
	p.search = newSearch(p, true)
	return p
}

// Use puts further work under the limits of a guard.
func (p *Product) Use(guard *limit.Guard) { *p.guard = *guard }

// Bytes estimates the memory that the product holds.
func (p *Product) Bytes() int {
	const fixed, perNode, perPage, perState = 96 << 10, 48, 256, 512
	return fixed + perNode*p.size + perPage*int(p.pageCount) + (perState+p.model.Size()/16)*len(p.directory)
}

func (p *Product) pageOf(item int32, state stateID) pageID {
	if int(state) >= len(p.directory) || p.directory[state] == nil {
		p.addDirectory(state)
	}
	id := &p.directory[state][item>>6]
	if *id == 0 {
		p.pageCount++
		*id = p.pageCount
	}
	return *id
}

func (p *Product) addDirectory(state stateID) {
	for int(state) >= len(p.directory) {
		push(p.guard, &p.directory, nil)
	}
	p.guard.Reserve(p.model.Size() / 16)
	p.directory[state] = make([]pageID, wordsFor(p.model.Size()))
}

func (p *Product) nodeOf(at Point, state stateID) node {
	if p.callers != nil && p.model.Shape(at) == Exit {
		state = p.leave(state)
	}
	n := &p.pages.at(p.pageOf(at.Item, state))[at.Item&63]
	if *n == 0 {
		if p.size++; p.size > math.MaxInt32/2 {
			limit.Exceeded("the check needs more than %d nodes", math.MaxInt32/2)
		}
		*n = node(p.size)
		*p.nodes.at(*n) = pair{at, state}
	}
	return *n
}

// appendSteps appends the edges of a head that have none of some marks. It also
// reports whether an accepted run can end at the head.
func (p *Product) appendSteps(edges []edge, head pair, avoid marks) (_ []edge, ends bool) {
	p.steps = p.model.AppendSteps(p.steps[:0], head.Point)
	if len(p.steps) == 0 {
		return edges, len(p.movesAt(head.state, head.Item, end)) > 0
	}
	var moves []move
	kind := pds.Kind(end)
	for i, step := range p.steps {
		if step.Kind != kind {
			kind, moves = step.Kind, p.movesAt(head.state, head.Item, step.Kind)
		}
		p.guard.Spend(1 + len(moves))
		for _, m := range moves {
			if avoid == 0 || p.common(m.marks, avoid) == 0 {
				push(p.guard, &edges, edge{m.marks, p.nodeOf(step.To, m.to), int32(i)})
			}
		}
	}
	return edges, false
}

func (p *Product) entryOf(site pair) node {
	return p.nodeOf(p.model.Entry(site.Point), p.enter(site.state))
}

// resumeAt returns where a site goes on after an exit of its frame.
func (p *Product) resumeAt(site pair, exit node) node {
	left := p.nodes.at(exit)
	return p.nodeOf(p.model.Resume(site.Point, left.Point), p.resume(site.state, left.state))
}

// resumeBelow is resumeAt for a site that was entered before the run started, and so is no caller.
func (p *Product) resumeBelow(site Point, exit node) node {
	return p.resumeAt(pair{site, p.start}, exit)
}

// carried returns those marks of a site's frame that count outside it.
func (p *Product) carried(site pair, inside marks) marks {
	if p.states[site.state].isCall {
		return p.common(inside, p.global)
	}
	return inside
}

// stayAt returns the node at which a run enters a site's frame, never to leave it; not ok if it has to return.
func (p *Product) stayAt(site pair) (_ node, ok bool) {
	s, inside := p.states[site.state], p.enter(site.state)
	if s.mustReturn {
		return 0, false
	}
	// What waits for the return is dropped. So it does matter how the run goes on where the model is not explored.
	if s.waiting != 0 && !p.model.IsWhole() {
		inside = p.confine(inside)
	}
	return p.nodeOf(p.model.Entry(site.Point), inside), true
}

// mayGoOnAnyhow reports whether every run from a position is accepted, as nothing is left to do.
func (p *Product) mayGoOnAnyhow(at pair) bool {
	shape := p.model.Shape(at.Point)
	return (shape == Head || shape == Unexplored) && at.state == idle
}

// isKnownToModel reports whether the model itself can say what the runs from a pair do.
func (p *Product) isKnownToModel(at pair) bool { return at.state == idle && p.model.IsWhole() }

// Holds reports whether some fair run from a head, on a stack, satisfies the formula.
func (p *Product) Holds(head Point, stack *Stack) bool {
	return p.search.holdsOn(p.nodeOf(head, p.start), stack)
}

// IsTrapped reports whether no run from a head is accepted, whatever lies below it, and none pops it.
func (p *Product) IsTrapped(head Point) bool {
	n := p.nodeOf(head, p.start)
	return !p.search.accepts(n) && len(p.search.all.exitsOf(n)) == 0
}
