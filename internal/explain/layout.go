package explain

import (
	"fmt"
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// layOut turns the reason for a whole formula into evidence.
func (j *job) layOut(r *reason) *trace.Evidence {
	j.whole = r.claim
	start := j.pointAt(r.at)
	e := j.evidenceOf(r, start)
	if j.Truth && r.path == nil {
		j.addTruth(e, r, []point{start})
	}
	return e
}

func (j *job) evidenceOf(r *reason, start point) *trace.Evidence {
	e := &trace.Evidence{
		Formula: r.formula.String(), Verdict: trace.VerdictOf(r.holds), Bindings: bindingsOf(r.core.env),
		Start: j.config(start), Steps: []*trace.Step{}, Note: r.note,
		Core: r.core.formula, CoreHolds: r.core.holds, Listing: j.listing, Moments: r.moments,
	}
	j.textLeft -= len(e.Formula)
	if r.core.formula.Op == logic.Call && r.core.holds {
		e.Calls = j.callsMeant(r.core, r.at)
	}
	points := []point{start}
	if r.path != nil {
		points = j.addPath(e, r, start).points
	}
	end := points[len(points)-1]
	incomplete := r.incomplete
	// add explains a reason at a point of the path, or beyond what is listed of it.
	add := func(other *reason, from point, after int, listed bool) {
		switch {
		case j.textLeft <= 0:
			incomplete = true
		case !listed:
			e.Later = append(e.Later, j.evidenceOf(other, j.pointAt(other.at)))
		default:
			under := j.evidenceOf(other, from)
			under.After, under.Throughout = after, slices.Contains(r.kept, other)
			e.Because = append(e.Because, under)
		}
	}
	for _, other := range r.goal {
		add(other, end, len(e.Steps), !e.Cut)
	}
	for _, other := range r.onRun {
		after, listed := listedAfter(e.Steps, other.steps)
		add(other.reason, points[after], after, listed)
	}
	for _, other := range slices.Concat(r.kept, r.here) {
		add(other, start, 0, true)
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
func (j *job) addPath(e *trace.Evidence, r *reason, start point) *walk {
	e.Path, e.Abstract, e.End, e.Fair = trace.Counterexample, r.path.Abstract, r.path.End, r.path.Fair
	if r.holds {
		e.Path = trace.Witness
	}
	budget := min(j.maxSteps, max(maxValues/(1+countValues(e.Start.Scene)), j.spareSteps))
	room, length := max(min(j.stepsLeft, budget), j.spareSteps), trace.Length(r.path.Prefix).Plus(trace.Length(r.path.Loop))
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

	w := &walk{job: j, points: []point{j.foresee(e, start, pieces)}}
	loop = min(loop, len(pieces))
	e.Steps = w.appendSteps(e.Steps, pieces[:loop], e.Abstract)
	if len(r.path.Loop) > 0 && !e.Cut {
		e.Loop = new(len(e.Steps))
	}
	beforeLoop := len(w.points) - 1
	e.Steps = w.appendSteps(e.Steps, pieces[loop:], e.Abstract)
	if e.Loop != nil && w.omitted == 0 && !j.whole.holds && !r.loopIsIncidental && r.core.formula.Op != logic.Hang {
		e.Hint = j.hintFor(w.points[beforeLoop:])
	}
	if e.End == trace.Stuck {
		j.confirmStuck(w.last())
	}
	j.stepsLeft -= len(w.points) - 1
	if w.omitted > 0 {
		addNote(e, fmt.Sprintf("%s left out", counted(w.omitted, "step inside a call is", "steps inside calls are")))
	}
	if e.Omitted = w.omitted; e.Cut {
		beyond := length
		for _, p := range pieces {
			beyond = beyond.Minus(p.length())
		}
		e.Omitted = e.Omitted.Plus(beyond)
		addNote(e, fmt.Sprintf("after %s left out, the path %s", counted(beyond, "more step that is", "more steps that are"), pathEndings[r.path.End]))
	}
	if e.Omitted > 0 {
		e.Note += fmt.Sprintf(" (the budget of a check is %s steps)", trace.Count(budget))
	}
	if j.Truth {
		j.addTruth(e, r, w.points)
	}
	return w
}

var pathEndings = map[trace.End]string{
	trace.Goal: "reaches its goal", trace.Stuck: "is stuck", trace.Returned: "ends where the procedure returns",
	trace.NoReturn: "ends at a call that cannot return", "": "has been round a loop that repeats forever",
}
