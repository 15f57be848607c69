package explain

// Some models build their initial configurations with rules: see pds.Model.Setup.
// Evidence starts where that is over, since the reader's file has no such states.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// afterSetup explains f in one of the configurations that the setup can build: in one where it fails, if any.
func (j *job) afterSetup(f *logic.Formula, initial []summary.Position, inSetup *logic.Formula) *trace.Evidence {
	for _, holds := range []bool{false, true} {
		if e := j.inFirstBuilt(claim{formula: f, holds: holds}, initial, inSetup); e != nil {
			if holds {
				e.StartNote = "it holds in all initial configurations, of which this is one"
			}
			return e
		}
	}
	return withoutStart(f, trace.Holds, "the model has no initial configuration, so every formula holds")
}

// inFirstBuilt explains a claim in a configuration that the setup builds. It returns nil if it is true in none.
func (j *job) inFirstBuilt(c claim, initial []summary.Position, inSetup *logic.Formula) *trace.Evidence {
	built := until{keep: []claim{{formula: inSetup, holds: true}}, goal: []claim{{formula: inSetup}, c}}
	for _, at := range initial {
		if path := j.witness(built.formula(), nil, at); path != nil {
			return j.layOut(j.prove(c, at.AfterAll(path.Prefix)))
		}
	}
	return nil
}

// ownQuestion explains a file's own question, which is asked before the setup: can some configuration that it builds reach a goal?
func (j *job) ownQuestion(r *reason) *trace.Evidence {
	if r.path != nil {
		j.skipSetup(r)
		return j.layOut(r)
	}
	inSetup := &logic.Formula{Op: logic.State}
	for _, state := range j.model.Setup {
		inSetup.Args = append(inSetup.Args, logic.Term{Name: j.model.States.Name(state)})
	}
	verdict := trace.VerdictOf(r.holds)
	e := j.inFirstBuilt(r.claim, []summary.Position{r.at}, inSetup)
	if e == nil {
		return withoutStart(r.formula, verdict, "the model has no initial configuration")
	}
	e.StartNote = "it " + verdict.String() + " in all initial configurations, of which this is one"
	return e
}

func withoutStart(f *logic.Formula, verdict trace.Verdict, note string) *trace.Evidence {
	return &trace.Evidence{
		Formula: f.String(), Verdict: verdict, Start: trace.Config{Stack: []string{}}, Steps: []*trace.Step{},
		StartNote: note, NoStart: true,
	}
}

func (j *job) isInSetup(at summary.Position) bool { return slices.Contains(j.model.Setup, at.State()) }

// skipSetup moves the start of a reason's path past the steps that only build an initial stack.
func (j *job) skipSetup(r *reason) {
	inSetup := map[pds.State]bool{}
	for _, state := range j.model.Setup {
		inSetup[state] = true
	}
	c := j.cursorOn(r.path.Prefix)
	for rule, ok := c.peek(); ok && inSetup[r.at.State()]; rule, ok = c.peek() {
		innermost := &c.todo[len(c.todo)-1]
		r.at, *innermost = r.at.Follow(rule), (*innermost)[1:]
	}
	r.path.Prefix, r.kept = c.rest(), nil
}
