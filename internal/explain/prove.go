package explain

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/explain/sentence"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A reason shows that a claim is true at a position.
type reason struct {
	claim
	at summary.Position
	// core is the claim without the negations and quantifiers in front, whose variables now have values.
	core claim

	path *trace.Path
	note string
	here []*reason // at the same position
	kept []*reason // true along the path, and shown at its start
	goal []*reason // at the end of the path

	// Of a run for a formula in braces:
	moments          []trace.Moment
	onRun            []reasonOnRun
	loopIsIncidental bool // the run would show the claim however it went on

	incomplete bool // the budget ran out before its last reason
}

func (r *reason) under() []*reason { return slices.Concat(r.goal, r.kept, r.here) }

// isBare reports whether there is nothing to show but the verdict and a note.
func (r *reason) isBare() bool { return r.path == nil && len(r.here) == 0 }

// length returns the number of steps in all paths of a reason.
func (r *reason) length() (length trace.Count) {
	if r.path != nil {
		length = trace.Length(r.path.Prefix).Plus(trace.Length(r.path.Loop))
	}
	for _, other := range r.under() {
		length = length.Plus(other.length())
	}
	return length
}

func byLength(a, b *reason) int { return cmp.Compare(a.length(), b.length()) }

// prove returns the reason for a true claim.
func (j *job) prove(c claim, at summary.Position) *reason {
	j.reasonsLeft--
	r := &reason{claim: c, at: at, core: j.coreOf(c, at)}
	switch core, op := r.core, r.core.formula.Op; {
	case op == logic.Iff:
		left := j.decide(core.formula.Sub[0], core.env, at)
		right := claim{core.formula.Sub[1], left.holds == core.holds, core.env}
		r.here = j.proveAll(r, []claim{left, right}, at)
	case op == logic.And, op == logic.Or, op == logic.Implies:
		parts, needsAll := core.parts()
		if !needsAll {
			parts = []claim{j.choose(core, parts, at)}
		}
		r.here = j.proveAll(r, parts, at)
	case op == logic.Next && core.isExistential():
		j.someNext(r)
	case op == logic.Runs && core.isExistential():
		j.someRun(r)
	case op.Temporal() && core.isExistential():
		j.somePath(r, core.until())
	case op == logic.Hang && core.holds:
		r.path = j.neededWitness(core.formula, core, at)
	default:
		j.withoutPath(r)
	}
	return r
}

func (j *job) proveAll(parent *reason, claims []claim, at summary.Position) []*reason {
	var reasons []*reason
	for _, c := range claims {
		if j.reasonsLeft <= 0 {
			parent.incomplete = true
			break
		}
		reasons = append(reasons, j.prove(c, at))
	}
	return reasons
}

// coreOf takes off negations, and the quantifiers that one value decides.
func (j *job) coreOf(c claim, at summary.Position) claim {
	for {
		switch f := c.formula; {
		case f.Op == logic.Not:
			c = c.sub(0).opposite()
		case isQuantifier(f.Op) && c.isExistential():
			values, err := j.checker.Values(j.ctx, f, c.sub(0).asFormula(), c.env, at, false)
			if stopOn(err); len(values) == 0 {
				contradiction(c)
			}
			c = claim{f.Sub[0], c.holds, c.env.With(f.Name, values[0].Name)}
			j.boundBy[c.env] = f
		default:
			return c
		}
	}
}

// choose returns the true part of a claim that is the easiest to show.
func (j *job) choose(whole claim, parts []claim, at summary.Position) claim {
	slices.SortStableFunc(parts, func(a, b claim) int { return cmp.Compare(j.effortOf(a), j.effortOf(b)) })
	i := slices.IndexFunc(parts, func(c claim) bool { return j.isTrue(c, at) })
	if i < 0 {
		contradiction(whole)
	}
	return parts[i]
}

func (j *job) someNext(r *reason) {
	f := r.core.formula
	if end, ok := r.at.Ending(f.Abstract); f.Universal && ok && end != trace.Stuck {
		r.path = &trace.Path{Start: r.at.Config(), End: end, Abstract: true}
		stopOn(j.replayer.Path(j.ctx, r.path))
		return
	}
	r.path = j.neededWitness(nextStep(r.core), r.core, r.at)
	r.goal = j.proveAll(r, []claim{r.core.sub(0)}, r.at.AfterAll(r.path.Prefix))
}

// nextStep returns the formula that holds where some successor is as a claim about X says.
func nextStep(c claim) *logic.Formula {
	return &logic.Formula{Op: logic.Next, Abstract: c.formula.Abstract, Sub: []*logic.Formula{c.sub(0).asFormula()}}
}

func (j *job) somePath(r *reason, u until) {
	r.path = j.neededWitness(u.formula(), r.core, r.at)
	j.proveAlong(r, u)
}

// proveAlong gives the reasons for what an until says of the path that r has.
func (j *job) proveAlong(r *reason, u until) {
	if r.path.End == trace.Goal {
		r.goal = j.proveAll(r, u.goal, r.at.AfterAll(r.path.Prefix))
	}
	if r.path.End != trace.Goal || len(r.path.Prefix) > 0 {
		r.kept = j.proveAll(r, u.keep, r.at)
	}
}

func (j *job) neededWitness(f *logic.Formula, of claim, at summary.Position) *trace.Path {
	path := j.witness(f, of.env, at)
	if path == nil {
		contradiction(of)
	}
	return path
}

// withoutPath finishes the reason for an atom, or for a claim about all paths or all values.
func (j *job) withoutPath(r *reason) {
	core, f := r.core, r.core.formula
	if !j.isTrue(core, r.at) {
		contradiction(core)
	}
	if f.Op.Temporal() || isQuantifier(f.Op) {
		r.note = sentence.Universal{Formula: f, Holds: core.holds, Fair: j.isFair()}.Meaning("here")
	}
	switch {
	case f.Op == logic.Next:
		r.note = cmp.Or(j.withoutSuccessor(f, r.at), r.note)
	case f.Op.Temporal() && f.Op != logic.Runs:
		goal := core.until().goal
		if goal != nil && !slices.ContainsFunc(goal, func(c claim) bool { return !j.isTrue(c, r.at) }) {
			r.note, r.here = "it is decided here, before any step", j.proveAll(r, goal, r.at)
			return
		}
	}
	if j.sampling {
		j.sample(r)
	}
}

// withoutSuccessor says why a next operator finds no successor, if it finds none.
func (j *job) withoutSuccessor(f *logic.Formula, at summary.Position) string {
	end, ends := at.Ending(f.Abstract)
	if !ends || j.decide(&logic.Formula{Op: logic.Next, Abstract: f.Abstract, Sub: []*logic.Formula{{Op: logic.True}}}, nil, at).holds {
		return ""
	}
	return "there is no step from here, since " + map[trace.End]string{
		trace.Stuck: "the run is over", trace.Returned: "the procedure returns", trace.NoReturn: "the call cannot return",
	}[end]
}

// contradiction stops the work where the engine's answers do not fit together.
func contradiction(c claim) {
	refuse("nothing shows that %s %s", c.formula, trace.VerdictOf(c.holds))
}
