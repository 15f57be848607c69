// Package explain explains verdicts. It takes a formula apart, asks the
// summary engine for a path wherever one can show a verdict, and lays the
// result out within a budget. docs/explain.md describes what comes of it.
package explain

import (
	"context"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/explain/replay"
	"github.com/bcaret/bcaret/internal/explain/sentence"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A budget bounds the evidence of one check.
type budget struct {
	// maxSteps is how many steps its paths list together. When they are spent,
	// each further path still gets spareSteps.
	maxSteps, spareSteps int
	// foldedSteps is how many are worth listing of a path that cannot be listed whole.
	foldedSteps int
	// maxReasons bounds the subformulas that are explained, and maxText the
	// bytes of their formulas and stacks.
	maxReasons, maxText int
}

// statedBudget is the one in docs/explain.md.
var statedBudget = budget{maxSteps: 100_000, spareSteps: 100, foldedSteps: 1_000, maxReasons: 1_000, maxText: 16 << 20}

// maxStarts bounds the initial configurations that are explained, and searchedRules their number times the model's rules.
const maxStarts, searchedRules = 16, 4_000_000

// An Explainer explains the verdicts of one Checker, on its goroutine.
//
// Its methods fail as the Checker's do, or with a *replay.Error if what they
// found does not replay.
type Explainer struct {
	// Truth asks for the truth of the subformulas at each step, which the page shows.
	Truth bool
	// Partial says that the checker's graph is only partly explored, so that
	// the truth of a subformula about paths is not known at each step.
	Partial bool

	budget
	model    *pds.Model
	checker  *summary.Checker
	replayer *replay.Replayer
	steps    map[stepKey]*trace.Step
	names    []string // by symbol, filled in at need

	// Both are nil unless the model has variables.
	interpreter trace.Interpreter
	listing     *trace.Listing
}

// New returns an Explainer for a checker of a model. One with variables must be the result of Expand.
func New(model *pds.Model, stuck pds.Stuck, checker *summary.Checker) *Explainer {
	x := &Explainer{
		budget: statedBudget, model: model, checker: checker,
		replayer: replay.New(model, stuck), steps: map[stepKey]*trace.Step{},
	}
	if interpreter, ok := model.Expansion.(trace.Interpreter); ok {
		x.interpreter, x.listing = interpreter, new(interpreter.Listing())
	}
	return x
}

// Explain returns the evidence for a closed formula's verdict on the initial positions: that it holds in all, or fails in one.
func (x *Explainer) Explain(ctx context.Context, f *logic.Formula, initial []summary.Position) (*trace.Evidence, error) {
	return x.explainAll(ctx, claim{formula: f, holds: true}, initial)
}

// ExplainSome is Explain for a formula that needs to hold in only one of them.
func (x *Explainer) ExplainSome(ctx context.Context, f *logic.Formula, initial []summary.Position) (*trace.Evidence, error) {
	return x.explainAll(ctx, claim{formula: f}, initial)
}

// explainAll shows that a claim is true at all initial positions, or one at which it is false.
func (x *Explainer) explainAll(ctx context.Context, c claim, initial []summary.Position) (_ *trace.Evidence, err error) {
	defer limit.Catch(&err)
	defer catchAbort(&err)
	j := x.newJob(ctx)
	if len(initial) == 0 {
		return j.finish(withoutStart(c)), nil
	}
	var refuting []*reason
	for _, at := range j.refutingAmong(c, initial) {
		j.reasonsLeft = j.maxReasons // only one of them is shown
		refuting = append(refuting, j.prove(c.opposite(), at))
	}
	if refuting != nil {
		return j.finish(j.layOut(slices.MinFunc(refuting, byLength))), nil
	}
	return j.finish(j.inEach(c, initial)), nil
}

func withoutStart(c claim) *trace.Evidence {
	note := "the model has no initial configuration"
	if c.holds {
		note += ", so every formula holds"
	}
	return &trace.Evidence{
		Formula: c.formula.String(), Verdict: trace.VerdictOf(c.holds), Start: trace.Config{Stack: []string{}}, Steps: []*trace.Step{},
		StartNote: note, NoStart: true,
	}
}

// starts returns how many initial configurations are explained. Each may cost a search of the whole model.
func (j *job) starts() int { return max(1, min(maxStarts, searchedRules/(1+len(j.model.Rules)))) }

// refutingAmong returns the first few positions at which a claim is false.
func (j *job) refutingAmong(c claim, positions []summary.Position) (refuting []summary.Position) {
	for batch := range slices.Chunk(positions, 4096) {
		holds, err := j.checker.HoldsAlong(j.ctx, c.formula, nil, batch)
		stopOn(err)
		for i, at := range batch {
			if holds[i] != c.holds {
				refuting = append(refuting, at)
			}
			if len(refuting) == j.starts() {
				return refuting
			}
		}
	}
	return refuting
}

// ExplainAt returns the evidence for a formula's verdict at one position. env
// must give a value to each free variable.
func (x *Explainer) ExplainAt(ctx context.Context, f *logic.Formula, env *logic.Bindings, at summary.Position) (_ *trace.Evidence, err error) {
	defer limit.Catch(&err)
	defer catchAbort(&err)
	j := x.newJob(ctx)
	return j.finish(j.layOut(j.prove(j.decide(f, env, at), at))), nil
}

// A job is one call of an Explainer's method, with what is left of its budget.
type job struct {
	*Explainer
	ctx   context.Context
	guard *limit.Guard

	sampling    bool // follow sample paths where a claim is about every path
	efforts     map[effortKey]effort
	boundBy     map[*logic.Bindings]*logic.Formula // the quantifier that each value was chosen for
	truthTexts  map[*logic.Formula]string
	whole       claim         // that is being laid out
	lastGlobals []trace.Value // for the next scene to share

	reasonsLeft, stepsLeft, textLeft int
	unlisted                         int // see unlistedSteps
}

func (x *Explainer) newJob(ctx context.Context) *job {
	return &job{
		Explainer: x, ctx: ctx, guard: limit.NewGuard(ctx),
		efforts: map[effortKey]effort{}, boundBy: map[*logic.Bindings]*logic.Formula{}, truthTexts: map[*logic.Formula]string{},
		reasonsLeft: x.maxReasons, stepsLeft: x.maxSteps, textLeft: x.maxText,
	}
}

// inEach explains a claim that is true at all initial positions.
func (j *job) inEach(c claim, initial []summary.Position) *trace.Evidence {
	first := j.prove(c, initial[0])
	e, shown := j.layOut(first), 1
	for ; shown < min(len(initial), j.starts()) && j.reasonsLeft > 0 && j.textLeft > 0; shown++ {
		if other := j.prove(c, initial[shown]); !first.isBare() || !other.isBare() {
			e.Also = append(e.Also, j.layOut(other))
		}
	}
	if left := len(initial) - 1 - len(e.Also); left > 0 {
		others := counted(left, "more initial configuration", "more initial configurations")
		if j.interpreter != nil { // a packed one may stand for many
			others = "the other initial configurations"
		}
		e.StartNote = "it also " + trace.VerdictOf(c.holds).String() + " in " + others
	}
	return e
}

// finish replays the evidence of a whole formula, and sums it up.
func (j *job) finish(e *trace.Evidence) *trace.Evidence {
	if !e.NoStart {
		stopOn(j.replayer.Evidence(j.ctx, e))
	}
	e.Summary = sentence.Of(e, j.isFair())
	return e
}

// decide returns the true claim about a formula.
func (j *job) decide(f *logic.Formula, env *logic.Bindings, at summary.Position) claim {
	holds, err := j.checker.HoldsAt(j.ctx, f, env, at)
	stopOn(err)
	return claim{f, holds, env}
}

func (j *job) isTrue(c claim, at summary.Position) bool {
	return j.decide(c.formula, c.env, at).holds == c.holds
}

// witness returns a replayed path for an existential formula, or nil if it does not hold.
func (j *job) witness(f *logic.Formula, env *logic.Bindings, at summary.Position) *trace.Path {
	path, err := j.checker.Witness(j.ctx, f, env, at)
	if stopOn(err); path != nil {
		stopOn(j.replayer.Path(j.ctx, path))
		j.confirmFair(at, path)
	}
	return path
}

func addNote(e *trace.Evidence, note string) {
	if e.Note != "" {
		e.Note += "; "
	}
	e.Note += note
}

// counted returns a number with the word that fits it.
func counted[N int | trace.Count](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return trace.Count(n).String() + " " + many
}
