package explain

import (
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A walk follows a path, and writes its steps.
type walk struct {
	*job
	points  []point // at the start, and after each step that has none inside
	omitted trace.Count
}

func (w *walk) last() point { return w.points[len(w.points)-1] }

// appendSteps recurses into the opened pieces, of which the budget allows few enough.
func (w *walk) appendSteps(steps []*trace.Step, pieces []piece, abstract bool) []*trace.Step {
	for _, p := range pieces {
		w.guard.Spend(8)
		before := w.last()
		step, after := w.follow(before, p.rule)
		var leaving trace.Action
		if p.callee != nil && p.inside == nil {
			after, leaving = w.skip(after, p.callee)
		}
		w.points = append(w.points, after)
		if p.callee == nil || p.inside != nil && !abstract {
			steps = w.appendSteps(append(steps, step), p.inside, false)
			continue
		}
		over := *step
		over.Kind, over.State, over.Push = trace.Over, w.stateName(p.callee.To), step.Push[1:]
		if p.inside == nil {
			over.Run, over.Omitted, w.omitted = p.callee, p.length(), w.omitted.Plus(p.length())
			over.Result, over.Throws, over.Error = leaving.Result, leaving.Throws, leaving.Error
		} else {
			over.Steps = w.appendSteps([]*trace.Step{step}, p.inside, false)
			last := over.Steps[len(over.Steps)-1]
			over.Result, over.Throws, over.Error = last.Result, last.Throws, last.Error
		}
		w.addValues(&over, before, w.last())
		steps = append(steps, &over)
	}
	return steps
}

// A stepKey is all that the step of one rule depends on, in a model without variables.
type stepKey struct {
	rule  pds.RuleID
	state pds.State
	top   pds.Symbol
}

// sharedStep is newStep with a memory: the traces of a model have most of their steps in common.
func (j *job) sharedStep(id pds.RuleID, at summary.Position) *trace.Step {
	top, _ := at.Top()
	key := stepKey{id, at.State(), top}
	if j.steps[key] == nil {
		j.steps[key] = j.newStep(id, at)
	}
	return j.steps[key]
}

// newStep returns the step of one rule, without values.
func (j *job) newStep(id pds.RuleID, at summary.Position) *trace.Step {
	top, hasTop := at.Top()
	if id == pds.StuckLoop {
		step := &trace.Step{Kind: trace.Int, State: j.stateName(at.State()), Push: []string{}, Rule: id}
		if hasTop {
			step.Push = j.word([]pds.Symbol{top})
		}
		return step
	}
	rule := j.model.Rules[id]
	step := &trace.Step{
		Kind: trace.Kind(rule.Kind.String()), State: j.stateName(rule.To), Push: j.word(j.model.PushOn(id, top)),
		At: j.place(id), Action: trace.Action{Label: j.model.Label(id)}, Rule: id, Line: int(rule.Line),
	}
	if rule.Kind == pds.Call {
		step.Callees = j.callees(id, top)
	}
	return step
}

func (j *job) place(id pds.RuleID) string {
	if line := j.model.Rules[id].Line; line > 0 {
		return j.model.File + ":" + strconv.Itoa(int(line))
	}
	return j.model.File
}

// callees returns the names by which call(…) knows a call rule.
func (j *job) callees(id pds.RuleID, top pds.Symbol) []string {
	if names := j.model.Callees(id); len(names) > 0 {
		return slices.Clone(names)
	}
	return j.word(j.model.PushOn(id, top)[:1])
}

func (j *job) config(p point) trace.Config {
	packed := p.at.Config()
	c := trace.Config{State: j.stateName(packed.State), Stack: j.word(packed.Stack), Packed: packed}
	for _, name := range c.Stack {
		j.textLeft -= len(name) + 1
	}
	if p.run != nil {
		c.Scene = j.sceneOf(p.run, shownFrames)
		j.textLeft -= valueBytes * countValues(c.Scene)
	}
	return c
}

// stateName returns the name by which formulas know a state. It never shows how values are packed.
func (j *job) stateName(state pds.State) string { return j.model.States.Name(j.model.Location(state)) }

// word does the same for symbols. A name may be long and occur a million times, so there is one copy of it.
func (j *job) word(symbols []pds.Symbol) []string {
	if j.names == nil {
		j.guard.Reserve(16 * j.model.Symbols.Len())
		j.names = make([]string, j.model.Symbols.Len())
	}
	j.guard.Reserve(16 * len(symbols))
	word := make([]string, len(symbols))
	for i, symbol := range symbols {
		frame := j.model.Frame(symbol)
		if j.names[frame] == "" {
			j.names[frame] = j.model.Symbols.Name(frame)
		}
		word[i] = j.names[frame]
	}
	return word
}
