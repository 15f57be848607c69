package explain

import (
	"cmp"
	"context"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// Calls returns the call rules that make a call(…) true in the evidence for a
// formula's verdict at a position, nearest first, each once. Where the verdict
// is about every path, it follows one sample path to each alternative of the goal.
func (x *Explainer) Calls(ctx context.Context, f *logic.Formula, env *logic.Bindings, at summary.Position) (_ []pds.RuleID, err error) {
	defer limit.Catch(&err)
	defer catchAbort(&err)
	j := x.newJob(ctx)
	j.sampling = true
	type occurrence struct {
		*reason
		distance trace.Count
	}
	var occurrences []occurrence
	taken := map[summary.Position]pds.RuleID{}
	var visit func(r *reason, distance trace.Count)
	visit = func(r *reason, distance trace.Count) {
		if r.core.formula.Op == logic.Call && r.core.holds {
			occurrences = append(occurrences, occurrence{r, distance})
		}
		for _, other := range slices.Concat(r.here, r.kept) {
			visit(other, distance)
		}
		for _, other := range r.goal {
			visit(other, distance.Plus(trace.Length(r.path.Prefix)))
		}
		for _, other := range r.onRun {
			visit(other.reason, distance.Plus(other.steps))
			for _, rule := range other.taken {
				taken[other.at] = rule
			}
		}
		if r.path != nil {
			if first, ok := j.cursorOn(r.path.Prefix).peek(); ok {
				taken[r.at] = first
			}
		}
	}
	visit(j.prove(j.decide(f, env, at), at), 0)
	slices.SortStableFunc(occurrences, func(a, b occurrence) int { return cmp.Compare(a.distance, b.distance) })

	var calls []pds.RuleID
	for _, s := range occurrences {
		meant := j.callsMeant(s.core, s.at)
		rule, goesOn := taken[s.at]
		if !goesOn || !slices.Contains(meant, rule) {
			rule = meant[0]
		}
		if !slices.Contains(calls, rule) {
			calls = append(calls, rule)
		}
	}
	return calls, nil
}

// callsMeant returns the enabled rules that make a call(…) true.
func (j *job) callsMeant(c claim, at summary.Position) []pds.RuleID {
	top, _ := at.Top()
	var meant []pds.RuleID
	for _, rule := range at.Enabled() {
		if rule == pds.StuckLoop || j.model.Rules[rule].Kind != pds.Call {
			continue
		}
		callees, names := j.callees(rule, top), constantsOf(c)
		if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return slices.Contains(callees, name) }) {
			meant = append(meant, rule)
		}
	}
	if meant == nil {
		contradiction(c)
	}
	return meant
}

// constantsOf returns the arguments of an atom.
func constantsOf(c claim) []string {
	constants := make([]string, len(c.formula.Args))
	for i, arg := range c.formula.Args {
		constants[i], _ = c.env.Resolve(arg)
	}
	return constants
}

// sample goes on where a reason would stop: into the definition of a
// proposition, and along some of the paths that a claim is about.
func (j *job) sample(r *reason) {
	follow := func(f *logic.Formula, goal []claim) {
		if j.reasonsLeft <= 0 {
			return
		}
		if path := j.witness(f, r.core.env, r.at); path != nil {
			sample := &reason{claim: r.core, core: r.core, at: r.at, path: path}
			sample.goal = j.proveAll(sample, goal, r.at.AfterAll(path.Prefix))
			r.here = append(r.here, sample)
		}
	}
	switch core, f := r.core, r.core.formula; {
	case f.Op == logic.Prop && core.holds:
		for _, body := range j.model.Meaning(f.Name, constantsOf(core)...).Bodies {
			if c := (claim{formula: body, holds: true}); r.here == nil && body.Op != logic.State && j.isTrue(c, r.at) {
				r.here = j.proveAll(r, []claim{c}, r.at)
			}
		}
	case f.Op == logic.Next:
		follow(nextStep(core), []claim{core.sub(0)})
	case f.Op == logic.Runs:
		j.sampleRun(r)
	case f.Op.Temporal():
		u := core.until()
		r.here = j.proveAll(r, u.keep, r.at)
		notYet := []claim{{formula: allOf(u.goal)}}
		for _, goal := range alternatives(u.goal) {
			follow(until{keep: notYet, goal: goal, abstract: u.abstract}.formula(), goal)
		}
	}
}

// alternatives returns the ways to meet a goal: the operands of a disjunction, or else the goal itself.
func alternatives(goal []claim) (ways [][]claim) {
	if len(goal) == 0 {
		return nil
	}
	if op := goal[0].formula.Op; len(goal) == 1 && op >= logic.Not && op <= logic.Implies {
		if parts, needsAll := goal[0].parts(); !needsAll || len(parts) == 1 {
			for _, part := range parts {
				ways = append(ways, alternatives([]claim{part})...)
			}
			return ways
		}
	}
	return [][]claim{goal}
}
