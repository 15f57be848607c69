package evidence

import (
	"fmt"
	"strconv"

	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/pds"
	"github.com/bcaret/bcaret/internal/summary"
	"github.com/bcaret/bcaret/internal/trace"
)

// layOut turns the reason for a whole formula into evidence.
func (j *job) layOut(r *reason) *trace.Evidence {
	// A path of a file's own question starts where the file's initial configuration is built.
	if r.path != nil && r.kept == nil {
		setup, rest := j.withoutSetup(r.path.Prefix)
		for _, rule := range setup {
			r.at = r.at.Follow(rule)
		}
		r.path.Prefix = rest
	}
	e := j.evidenceOf(r)
	if j.Truth && r.path == nil {
		e.Truth = j.truthAlong(r.core, []summary.Position{r.at})
	}
	return e
}

func (j *job) evidenceOf(r *reason) *trace.Evidence {
	e := &trace.Evidence{
		Formula: r.formula.String(), Verdict: trace.VerdictOf(r.holds), Bindings: bindingsOf(r.core.env),
		Start: j.config(r.at), Steps: []trace.Step{}, Note: r.note,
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
	pieces := piecesOf(r.path.Prefix, j.model)
	loop := len(pieces)
	pieces = append(pieces, piecesOf(r.path.Loop, j.model)...)

	room := max(j.stepsLeft, spareSteps)
	switch {
	case len(pieces) > room:
		e.Cut, e.End, e.Omitted = true, "", lengthOf(pieces[room:])
		addNote(e, fmt.Sprintf("after %s more the path %s", counted(e.Omitted, "step", "steps"), fates[r.path.End]))
		pieces = pieces[:room]
	case lengthOf(pieces) > trace.Count(room):
		j.open(pieces, min(room, foldedSteps)-len(pieces))
	default:
		j.open(pieces, room)
	}

	w := &walk{job: j, positions: []summary.Position{r.at}}
	loop = min(loop, len(pieces))
	e.Steps = w.appendSteps(e.Steps, pieces[:loop], e.Abstract)
	if len(r.path.Loop) > 0 && !e.Cut {
		e.Loop = new(len(e.Steps))
	}
	e.Steps = w.appendSteps(e.Steps, pieces[loop:], e.Abstract)
	j.stepsLeft -= len(w.positions) - 1
	if e.Omitted = e.Omitted.Plus(w.omitted); w.omitted > 0 {
		addNote(e, fmt.Sprintf("the path is too long to list (the budget is %s steps), so %s left out",
			trace.Count(maxSteps), counted(w.omitted, "folded step is", "folded steps are")))
	}
	if j.Truth {
		e.Truth = j.truthAlong(r.core, w.positions)
	}
}

var fates = map[trace.End]string{
	trace.Goal: "reaches its goal", trace.Stuck: "is stuck", trace.Returned: "ends where the procedure returns",
	trace.NoReturn: "ends at a call that cannot return", "": "has been round a loop that repeats forever",
}

// A walk follows a path, and writes its steps.
type walk struct {
	*job
	positions []summary.Position // at the start, and after each step that has none inside
	omitted   trace.Count
}

// appendSteps recurses into the opened pieces, of which the budget allows few enough.
func (w *walk) appendSteps(steps []trace.Step, pieces []piece, abstract bool) []trace.Step {
	for i := range pieces {
		w.guard.Spend(8)
		p, at := &pieces[i], w.positions[len(w.positions)-1]
		step := w.step(p.rule, at)
		switch {
		case len(p.rest) > 0 && p.inside == nil:
			over := w.over(step, p)
			over.Rest, over.Omitted = p.rest, p.length()
			if p.pushes {
				at = at.Follow(p.rule)
			}
			w.positions, w.omitted = append(w.positions, at.After(trace.Move{Run: p.run})), w.omitted.Plus(over.Omitted)
			steps = append(steps, over)
		case abstract && step.Kind == trace.Call:
			// A run that starts with a call has the callee's run as its first piece.
			call, callee, after := p, p.inside, []piece(nil)
			if !p.pushes {
				call, callee, after = &piece{rule: p.rule, run: p.rest[0].Run, pushes: true}, p.inside[:1], p.inside[1:]
			}
			over := w.over(step, call)
			w.positions = append(w.positions, at.Follow(p.rule))
			over.Steps = w.appendSteps([]trace.Step{step}, callee, false)
			steps = w.appendSteps(append(steps, over), after, true)
		default:
			w.positions = append(w.positions, at.Follow(p.rule))
			steps = w.appendSteps(append(steps, step), p.inside, abstract)
		}
	}
	return steps
}

// over returns the step that stands for a whole piece, given that of its rule.
func (w *walk) over(first trace.Step, p *piece) trace.Step {
	over := trace.Step{Kind: trace.Over, State: w.model.States.Name(p.run.To), Push: []string{}, At: first.At, Rule: p.rule}
	if p.pushes {
		over.Push, over.Callees = first.Push[1:], first.Callees
	}
	return over
}

func (j *job) step(id pds.RuleID, at summary.Position) trace.Step {
	top, hasTop := at.Top()
	if id == pds.StuckLoop {
		step := trace.Step{Kind: trace.Int, State: j.model.States.Name(at.State()), Push: []string{}, Rule: id}
		if hasTop {
			step.Push = j.word([]pds.Symbol{top})
		}
		return step
	}
	rule := j.model.Rules[id]
	step := trace.Step{
		Kind: trace.Kind(rule.Kind.String()), State: j.model.States.Name(rule.To),
		Push: j.word(j.model.PushOn(id, top)), At: j.model.File, Rule: id,
	}
	if j.Place != nil {
		step.At = j.Place(id)
	} else if rule.Line > 0 {
		step.At += ":" + strconv.Itoa(int(rule.Line))
	}
	if rule.Kind == pds.Call {
		step.Callees = j.callees(id, top)
	}
	return step
}

// callees returns the names by which call(…) knows a call rule.
func (j *job) callees(id pds.RuleID, top pds.Symbol) []string {
	if names := j.model.Callees(id); len(names) > 0 {
		return names
	}
	return j.word(j.model.PushOn(id, top)[:1])
}

func (j *job) config(at summary.Position) trace.Config {
	c := at.Config()
	stack := j.word(c.Stack)
	for _, name := range stack {
		j.textLeft -= len(name) + 1
	}
	return trace.Config{State: j.model.States.Name(c.State), Stack: stack}
}

// word spells symbols. A name may be long and occur at every step, so there is one copy of it.
func (j *job) word(symbols []pds.Symbol) []string {
	j.guard.Reserve(16 * len(symbols))
	word := make([]string, len(symbols))
	for i, symbol := range symbols {
		name, known := j.names[symbol]
		if !known {
			name = j.model.Symbols.Name(symbol)
			j.names[symbol] = name
		}
		word[i] = name
	}
	return word
}
