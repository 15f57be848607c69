package explain

// This file explains a formula in braces: by one run, and the moments on it that decide the formula.

import (
	"fmt"
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// maxMoments bounds the moments of one run.
const maxMoments = 12

// A reasonOnRun is the reason for a subformula in braces, at a position of the run.
type reasonOnRun struct {
	*reason
	steps trace.Count
	taken []pds.RuleID // the rule that the run takes there, unless it ends
}

// someRun finishes the reason for an E{…} that holds, or an A{…} that fails.
func (j *job) someRun(r *reason) {
	body := r.core.sub(0)
	r.path = j.neededWitness(&logic.Formula{Op: logic.Runs, Sub: []*logic.Formula{body.asFormula()}}, r.core, r.at)
	isOpen := r.path.End == trace.Goal
	if isOpen {
		r.note = "it does not matter how the run goes on"
	}
	run := j.read(r.at, r.path, roundsFor(body.formula), isOpen)
	if run == nil {
		r.note = fmt.Sprintf("the run was replayed, but with more than %s steps it is too long to be read against the formula", trace.Count(longestRead))
		return
	}
	if !run.truth(body)[0] {
		refuse("the run does not show that %s %s", r.core.formula, trace.VerdictOf(r.core.holds))
	}
	(&narrator{reading: run, of: r, told: map[claimAt]bool{}}).tell(body, 0)
	if run.round > 0 && !j.sampling {
		r.loopIsIncidental = j.read(r.at, r.path, 2, true).truth(body)[0]
	}
}

// sampleRun follows one of the runs that an A{…} holds on, or that an E{…} fails on.
func (j *job) sampleRun(r *reason) {
	some := claim{&logic.Formula{Op: logic.Runs, Sub: []*logic.Formula{r.core.sub(0).asFormula()}}, true, r.core.env}
	if j.isTrue(some, r.at) {
		r.here = j.proveAll(r, []claim{some}, r.at)
	}
}

// A narrator follows a true claim down to the positions that decide it.
type narrator struct {
	*reading
	of   *reason
	told map[claimAt]bool
}

type claimAt struct {
	claim
	position int
}

func (n *narrator) isTrue(claims []claim, i int) bool {
	return !slices.ContainsFunc(claims, func(c claim) bool { return !n.truth(c)[i] })
}

func (n *narrator) tellAll(claims []claim, i int) {
	for _, c := range claims {
		n.tell(c, i)
	}
}

func (n *narrator) tell(c claim, i int) {
	if n.told[claimAt{c, i}] {
		return
	}
	n.told[claimAt{c, i}] = true
	switch f := c.formula; {
	case f.Op == logic.Not:
		n.tell(c.sub(0).opposite(), i)
	case f.Op == logic.True || f.Op == logic.False:
	case f.Op == logic.And || f.Op == logic.Or || f.Op == logic.Implies:
		parts, needsAll := c.parts()
		if !needsAll {
			parts = []claim{parts[slices.IndexFunc(parts, func(part claim) bool { return n.truth(part)[i] })]}
		}
		n.tellAll(parts, i)
	case !n.isAboutRun(f):
		n.note(c, i, false)
		n.proveOnRun(c, i)
	case f.Op == logic.Iff:
		ways := c.cases()
		n.tellAll(ways[slices.IndexFunc(ways[:], func(way []claim) bool { return n.isTrue(way, i) })], i)
	case f.Op != logic.LinearNext:
		n.tellUntil(c, i)
	case n.successors(f)[i] >= 0:
		n.tell(c.sub(0), n.successors(f)[i])
	default:
		n.note(c, i, false)
	}
}

func (n *narrator) tellUntil(c claim, from int) {
	f, u := c.formula, c.until()
	successors := n.successors(f)
	for i, left := from, len(successors); len(u.goal) > 0 && i >= 0 && left > 0; i, left = successors[i], left-1 {
		if n.guard.Tick(); n.isTrue(u.goal, i) {
			n.tellAll(u.goal, i)
			return
		}
	}
	if f.Abstract || f.Caller {
		n.note(c, from, false)
		return
	}
	kept := u.keep[0]
	n.note(kept, from, true)
	// What is owed again and again is shown where the loop pays it.
	if n.round > 0 && n.isAboutRun(kept.formula) {
		n.tell(kept, max(from, n.loop))
	}
}

// inFirstRound returns the position that the evidence lists for one of the reading; not ok if a claim is false there.
func (n *narrator) inFirstRound(c claim, i int) (_ int, ok bool) {
	if n.round > 0 && i > n.loop+n.round {
		i = n.loop + 1 + (i-n.loop-1)%n.round
	}
	return i, n.truth(c)[i]
}

// note adds a moment, unless it says nothing new.
func (n *narrator) note(c claim, i int, forever bool) {
	for c.formula.Op == logic.Not {
		c = c.sub(0).opposite()
	}
	step, ok := n.inFirstRound(c, i)
	if !ok || step != i && forever && !n.isAlwaysTrue(c, step) || len(n.of.moments) == maxMoments || len(c.formula.Sub) == 0 && c.formula.Op <= logic.False {
		return
	}
	moment := trace.Moment{Formula: c.formula.String(), Verdict: trace.VerdictOf(c.holds), Step: trace.Count(step), Forever: forever, Core: c.formula}
	if !slices.ContainsFunc(n.of.moments, func(m trace.Moment) bool {
		return m.Formula == moment.Formula && m.Verdict == moment.Verdict && (m.Step == moment.Step && !forever || m.Forever && m.Step <= moment.Step)
	}) {
		n.of.moments = append(n.of.moments, moment)
	}
}

func (n *narrator) isAlwaysTrue(c claim, from int) bool {
	return !slices.Contains(n.truth(c)[from:], false)
}

// proveOnRun gives a subformula a reason of its own, if a path can show more than that it is true.
func (n *narrator) proveOnRun(c claim, i int) {
	step, ok := n.inFirstRound(c, i)
	if !ok || !n.sampling && n.effortOf(c) != aPath {
		return
	}
	for _, proved := range n.proveAll(n.of, []claim{c}, n.positions[step]) {
		n.of.onRun = append(n.of.onRun, reasonOnRun{proved, trace.Count(step), n.rules[step:min(step+1, len(n.rules))]})
	}
}

// listedAfter returns how many of some steps lead to a position of their run; not ok if they leave it out.
func listedAfter(steps []*trace.Step, position trace.Count) (count int, ok bool) {
	for ; count < len(steps) && position > 0; count++ {
		position -= max(1, steps[count].Omitted)
	}
	return count, position == 0
}
