package linear

// This file picks one short accepted run. The shortest is NP-hard to find, so
// it takes the nearest cycles, and collects their marks greedily.

import (
	"math"
	"slices"

	"github.com/bcaret/bcaret/internal/model/trace"
)

const (
	// firstLook is how many ways the search has when it first looks for cycles among them.
	firstLook = 4096
	// wideOffers is how many it may try on all accepted runs at once. After that it starts again, and keeps near one of them.
	wideOffers = 300_000
	// lassoEffort is how many ways it may spend on ever shorter cycles, once it has a run.
	lassoEffort = 50_000
)

// A Run is accepted. It is infinite if it has a Loop.
type Run struct {
	Prefix, Loop []trace.Move
	// Open says that the model is not explored beyond the Prefix, but that any way to go on will do.
	Open bool
	// Fair says how the Loop meets each fairness statement. Its steps count from the start of the Loop.
	Fair []trace.Fairness
}

// A lasso is a run as the search has it.
type lasso struct {
	prefix leg
	loop   []leg
	length trace.Count
}

type runSearch struct {
	*Product
	near  *sweep
	order []node // in which near has come to them
	first map[node]wayID
	best  *lasso
}

// Run returns a short fair run that satisfies the formula, from a head at which it Holds.
func (p *Product) Run(head Point, stack *Stack) Run {
	start := p.nodeOf(head, p.start)
	run, ok := p.findRun(start, stack, true)
	if !ok {
		run, _ = p.findRun(start, stack, false)
	}
	return run
}

// findRun keeps to the nodes that the search for one accepted run comes across. If
// wide, it takes all accepted nodes instead, and is not ok if they are too many.
func (p *Product) findRun(start node, stack *Stack, wide bool) (_ Run, ok bool) {
	search, mostOffers := newSearch(p, false), math.MaxInt
	if search.holdsOn(start, stack); wide {
		// Rejecting a node only saves work, and can cost far more than the verdict did.
		search.patience, mostOffers = 4*p.size+firstLook, wideOffers
	}
	admits := func(n node, stack *Stack) bool {
		return wide && search.accepts(n) || *search.ranks.at(n) == accepted || search.holdsBelow(n, stack)
	}
	r := &runSearch{Product: p, first: map[node]wayID{}, near: newSweep(search.all, start, stack, 0, admits)}
	var open wayID
	for look := wayID(firstLook); r.best == nil; {
		id, ok := r.near.next(trace.Countless, mostOffers)
		if !ok {
			r.findLasso()
			break
		}
		if r.visit(id); open == 0 && r.mayGoOnAnyhow(*p.nodes.at(r.near.ways.at(id).node)) {
			open = id
		}
		if r.best != nil || r.near.count >= look {
			r.findLasso()
			look = 2 * r.near.count
		}
	}
	switch {
	case r.best != nil:
		return r.spell(r.best), true
	case r.near.offers > mostOffers:
		return Run{}, false
	}
	return Run{Prefix: leg{r.near, open}.moves(), Open: true}, true
}

// visit takes note of a way, and takes it for the best run if one can end there.
func (r *runSearch) visit(id wayID) {
	w := r.near.ways.at(id)
	if r.first[w.node] != 0 {
		return
	}
	r.first[w.node], r.order = id, append(r.order, w.node)
	if at := *r.nodes.at(w.node); r.model.Shape(at.Point) == Head {
		if _, ends := r.appendSteps(nil, at, 0); ends {
			r.best = &lasso{prefix: leg{r.near, id}, length: w.length}
		}
	}
}

// findLasso looks among the visited nodes for a run that loops, and is shorter than the best.
func (r *runSearch) findLasso() {
	within := map[node]*component{}
	for c := range r.acceptingComponents(r.order, 0) {
		for _, n := range c.nodes {
			within[n] = &c
		}
	}
	effort := 0
	for _, knot := range r.order {
		c := within[knot]
		if c == nil || r.model.Shape(r.nodes.at(knot).Point) != Head {
			continue
		}
		prefix, bound := leg{r.near, r.first[knot]}, trace.Countless
		if r.best != nil {
			if prefix.way().length.Plus(1) >= r.best.length || effort > lassoEffort {
				return
			}
			bound = r.best.length - prefix.way().length - 1
		}
		l := &lasso{prefix: prefix, length: prefix.way().length}
		closed := r.closeLoop(l, r.avoiding(c.avoid), bound, func(n node, _ *Stack) bool { return within[n] == c })
		for _, part := range l.loop {
			effort += part.offers + 16
		}
		if closed {
			r.best = l
		}
	}
}

// closeLoop adds legs to a lasso, each to the nearest mark that it lacks and
// the last back to the start of its loop. It gives up if they are longer than a bound.
func (r *runSearch) closeLoop(l *lasso, steps *summaries, bound trace.Count, admits func(node, *Stack) bool) (closed bool) {
	knot := l.prefix.way().node
	var collected marks
	for at := knot; len(l.loop) == 0 || at != knot || r.missing(collected) != 0; {
		wanted := r.missing(collected)
		part, isLast := leg{sweep: newSweep(steps, at, nil, wanted, admits)}, r.acceptance.size(wanted) <= 1
		for part.last == 0 || !part.way().found || isLast && part.way().node != knot {
			var ok bool
			if part.last, ok = part.next(bound, math.MaxInt); !ok {
				l.loop = append(l.loop, part)
				return false
			}
		}
		w := part.way()
		l.loop, l.length, bound = append(l.loop, part), l.length.Plus(w.length), bound.Minus(w.length)
		at, collected = w.node, r.union(collected, w.marks)
	}
	return true
}

func (r *runSearch) spell(l *lasso) Run {
	run := Run{Prefix: l.prefix.moves()}
	if len(l.loop) == 0 {
		return run
	}
	for _, part := range l.loop {
		run.Loop = append(run.Loop, part.moves()...)
	}
	for _, statement := range r.statements {
		run.Fair = append(run.Fair, r.meeting(l.loop, r.single(slices.Index(r.owners, statement))))
	}
	return run
}

// meeting finds the first step of a loop with the mark of a fairness statement.
func (r *runSearch) meeting(loop []leg, mark marks) trace.Fairness {
	var before trace.Count
	for _, part := range loop {
		if r.common(part.way().marks, mark) != 0 {
			return trace.Fairness{Step: before.Plus(part.stepsTo(mark))}
		}
		before = before.Plus(part.way().length)
	}
	return trace.Fairness{Avoided: true}
}
