package explain

import (
	"fmt"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// layOut turns the reason for a whole formula into evidence.
func (j *job) layOut(r *reason) *trace.Evidence {
	// A path of a file's own question starts where the file's initial configuration is built.
	if r.path != nil && r.kept == nil && len(j.model.Setup) > 0 {
		j.skipSetup(r)
	}
	j.whole = r.claim
	e := j.evidenceOf(r)
	if j.Truth && r.path == nil {
		j.addTruth(e, r, []summary.Position{r.at})
	}
	return e
}

func (j *job) evidenceOf(r *reason) *trace.Evidence {
	e := &trace.Evidence{
		Formula: r.formula.String(), Verdict: trace.VerdictOf(r.holds), Bindings: bindingsOf(r.core.env),
		Start: j.config(r.at), Steps: []*trace.Step{}, Note: r.note,
	}
	j.textLeft -= len(e.Formula)
	if r.path != nil {
		j.addPath(e, r)
	}
	incomplete := r.incomplete
	for i, other := range r.under() {
		if j.textLeft <= 0 {
			incomplete = true
			break
		}
		atGoal, under := i < len(r.goal), j.evidenceOf(other)
		if atGoal && e.Cut {
			e.Later = append(e.Later, under)
			continue
		}
		if atGoal {
			under.After = len(e.Steps)
		}
		under.Throughout = !atGoal && r.path != nil
		e.Because = append(e.Because, under)
	}
	if incomplete {
		addNote(e, "further reasons are left out, since the evidence has reached its budget")
	}
	return e
}

func bindingsOf(env *logic.Bindings) map[string]string {
	if env == nil {
		return nil
	}
	values := map[string]string{}
	for b := env; b != nil; b = b.Outer {
		if _, hidden := values["$"+b.Variable]; !hidden {
			values["$"+b.Variable] = b.Value
		}
	}
	return values
}

// addPath lists as much of a reason's path as the budget allows.
func (j *job) addPath(e *trace.Evidence, r *reason) {
	e.Path, e.Abstract, e.End = trace.Counterexample, r.path.Abstract, r.path.End
	if r.holds {
		e.Path = trace.Witness
	}
	room, length := max(j.stepsLeft, j.spareSteps), trace.Length(r.path.Prefix).Plus(trace.Length(r.path.Loop))
	pieces := j.cursorOn(r.path.Prefix).take(room + 1)
	loop := len(pieces)
	pieces = append(pieces, j.cursorOn(r.path.Loop).take(room+1-loop)...)
	e.Cut = len(pieces) > room
	if length > trace.Count(room) {
		room = min(room, j.foldedSteps)
	}
	if e.Cut {
		pieces, e.End = pieces[:room], ""
	}
	j.open(pieces, room-len(pieces))

	w := &walk{job: j, positions: []summary.Position{r.at}}
	loop = min(loop, len(pieces))
	e.Steps = w.appendSteps(e.Steps, pieces[:loop], e.Abstract)
	if len(r.path.Loop) > 0 && !e.Cut {
		e.Loop = new(len(e.Steps))
	}
	e.Steps = w.appendSteps(e.Steps, pieces[loop:], e.Abstract)
	j.stepsLeft -= len(w.positions) - 1
	if w.omitted > 0 {
		addNote(e, fmt.Sprintf("%s left out", counted(w.omitted, "step inside a call is", "steps inside calls are")))
	}
	if e.Omitted = w.omitted; e.Cut {
		beyond := length
		for _, p := range pieces {
			beyond = beyond.Minus(p.length())
		}
		e.Omitted = e.Omitted.Plus(beyond)
		addNote(e, fmt.Sprintf("after %s left out, the path %s", counted(beyond, "more step that is", "more steps that are"), fates[r.path.End]))
	}
	if e.Omitted > 0 {
		e.Note += fmt.Sprintf(" (the budget of a check is %s steps)", trace.Count(j.maxSteps))
	}
	if j.Truth {
		j.addTruth(e, r, w.positions)
	}
}

var fates = map[trace.End]string{
	trace.Goal: "reaches its goal", trace.Stuck: "is stuck", trace.Returned: "ends where the procedure returns",
	trace.NoReturn: "ends at a call that cannot return", "": "has been round a loop that repeats forever",
}
