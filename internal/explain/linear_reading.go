package explain

// This file reads a formula in braces on one run, straight from its definition.
// It shares nothing with the engine's automaton, so a fault there cannot hide here.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// longestRead bounds the steps of a run that is read. With its calls unfolded, a run can be exponentially long.
const longestRead = 1_000_000

// Besides a position, a successor can be one of these.
const (
	none    = -1
	unknown = -2 // it lies beyond a run that is open, if anywhere
)

// A reading has the positions of a run. A loop is written out for some rounds, of which the last repeats.
type reading struct {
	*job
	positions []summary.Position
	rules     []pds.RuleID // taken at each position but a last one
	// open says that the run may go on in any way. Its last position then stands for all that follow.
	open bool

	loop, round            int // where the loop starts, and its length
	next, abstract, caller []int
	truths                 map[claim][]bool
	aboutRun               map[*logic.Formula]bool
}

// read unfolds a path with so many rounds of its loop. It returns nil if that is too long.
func (j *job) read(from summary.Position, path *trace.Path, rounds int, open bool) *reading {
	loop, round := trace.Length(path.Prefix), trace.Length(path.Loop)
	if loop > longestRead || round > (longestRead-loop)/trace.Count(rounds) {
		return nil
	}
	r := &reading{
		job: j, positions: []summary.Position{from}, open: open, loop: int(loop), round: int(round),
		truths: map[claim][]bool{}, aboutRun: map[*logic.Formula]bool{},
	}
	r.take(path.Prefix)
	for range rounds {
		r.take(path.Loop)
	}
	r.link()
	return r
}

func (r *reading) take(moves []trace.Move) {
	c := r.cursorOn(moves)
	for rule, ok := c.peek(); ok; rule, ok = c.peek() {
		r.guard.Reserve(128)
		innermost := &c.todo[len(c.todo)-1]
		*innermost = (*innermost)[1:]
		r.positions, r.rules = append(r.positions, r.positions[len(r.positions)-1].Follow(rule)), append(r.rules, rule)
	}
}

// link finds the successors of each position.
func (r *reading) link() {
	last, beyond := len(r.rules), none
	again := last // the position that the last step leads to
	switch {
	case r.open:
		beyond = unknown
	case r.round > 0:
		r.positions, again = r.positions[:last], last-r.round
	}
	r.next = slices.Repeat([]int{beyond}, len(r.positions))
	r.abstract, r.caller = slices.Clone(r.next), slices.Clone(r.next)

	type call struct{ at, height int }
	var calls []call // that have not returned
	height := 0
	for i, rule := range r.rules {
		if r.next[i] = i + 1; i+1 == last {
			r.next[i] = again
		}
		if r.caller[i] = none; len(calls) > 0 {
			r.caller[i] = calls[len(calls)-1].at
		}
		kind, pushed := pds.Int, 1
		if rule != pds.StuckLoop {
			kind, pushed = r.model.Rules[rule].Kind, len(r.model.Push(rule))
		}
		switch kind {
		case pds.Int:
			r.abstract[i] = r.next[i]
		case pds.Ret:
			r.abstract[i] = none
		case pds.Call:
			calls = append(calls, call{i, height})
		}
		if height += pushed - 1; len(calls) > 0 && calls[len(calls)-1].height == height {
			r.abstract[calls[len(calls)-1].at], calls = r.next[i], calls[:len(calls)-1]
		}
	}
	if len(r.positions) > last && !r.open && len(calls) > 0 {
		r.caller[last] = calls[len(calls)-1].at
	}
}

func (r *reading) successors(f *logic.Formula) []int {
	switch {
	case f.Caller:
		return r.caller
	case f.Abstract:
		return r.abstract
	}
	return r.next
}

// isAboutRun reports whether a formula has a truth only on a run, and not in a configuration.
func (r *reading) isAboutRun(f *logic.Formula) bool {
	about, known := r.aboutRun[f]
	if !known {
		about = f.Op.Linear() || !f.Op.Temporal() && slices.ContainsFunc(f.Sub, r.isAboutRun)
		r.aboutRun[f] = about
	}
	return about
}

// truth says at which positions a claim is true. If the run is open, that is however it goes on.
func (r *reading) truth(c claim) []bool {
	if r.truths[c] == nil {
		r.guard.Reserve(16 * len(r.positions))
		r.truths[c] = r.evaluate(c)
	}
	return r.truths[c]
}

func (r *reading) evaluate(c claim) []bool {
	switch f := c.formula; {
	case f.Op == logic.Not:
		return r.truth(c.sub(0).opposite())
	case f.Op == logic.True || f.Op == logic.False:
		return slices.Repeat([]bool{c.holds == (f.Op == logic.True)}, len(r.positions))
	case f.Op == logic.And || f.Op == logic.Or || f.Op == logic.Implies:
		if parts, needsAll := c.parts(); r.isAboutRun(f) || r.open {
			return r.combine(parts, needsAll)
		}
	case f.Op == logic.Iff && r.isAboutRun(f):
		ways := c.cases()
		truth, other := r.combine(ways[0], true), r.combine(ways[1], true)
		for i := range truth {
			truth[i] = truth[i] || other[i]
		}
		return truth
	case f.Op == logic.LinearNext:
		return r.evaluateNext(c)
	case f.Op.Linear():
		return r.evaluateUntil(c.until(), r.successors(f), f.Caller)
	}
	truth, err := r.checker.HoldsAlong(r.ctx, c.formula, c.env, r.positions)
	stopOn(err)
	for i := range truth {
		truth[i] = truth[i] == c.holds && !(r.open && i == len(truth)-1)
	}
	return truth
}

func (r *reading) combine(parts []claim, needsAll bool) []bool {
	truth := slices.Repeat([]bool{needsAll}, len(r.positions))
	for _, part := range parts {
		for i, isTrue := range r.truth(part) {
			if isTrue != needsAll {
				truth[i] = isTrue
			}
		}
	}
	return truth
}

// atSuccessor reads a truth at a successor. Where there is none, only a weak demand is met.
func atSuccessor(truth []bool, successor int, weak bool) bool {
	switch successor {
	case none:
		return weak
	case unknown:
		return weak && truth[len(truth)-1]
	}
	return truth[successor]
}

func (r *reading) evaluateNext(c claim) []bool {
	truth, operand := make([]bool, len(r.positions)), r.truth(c.sub(0))
	for i, successor := range r.successors(c.formula) {
		truth[i] = atSuccessor(operand, successor, !c.holds)
	}
	return truth
}

// evaluateUntil finds the least solution of "goal, or keep and then the same again", or if weak the greatest.
func (r *reading) evaluateUntil(u until, successors []int, looksBack bool) []bool {
	keep, goal := r.combine(u.keep, true), r.combine(u.goal, len(u.goal) > 0)
	truth := slices.Repeat([]bool{u.weak}, len(r.positions))
	order := slices.Backward(successors)
	if looksBack {
		order = slices.All(successors)
	}
	// The first pass is right at the start of the loop, and the second takes that round.
	for range 2 {
		for i, successor := range order {
			truth[i] = goal[i] || keep[i] && atSuccessor(truth, successor, u.weak)
		}
	}
	return truth
}

// roundsFor returns after how many rounds of a loop the truth of a formula's
// parts repeats. If the stack grows, each caller operator can look back one more.
func roundsFor(f *logic.Formula) int {
	known := map[*logic.Formula]int{}
	var depth func(*logic.Formula) int
	depth = func(f *logic.Formula) int {
		deepest, ok := known[f]
		if !ok {
			for _, sub := range f.Sub {
				deepest = max(deepest, depth(sub))
			}
			if f.Caller {
				deepest++
			}
			known[f] = deepest
		}
		return deepest
	}
	return 2 + depth(f)
}
