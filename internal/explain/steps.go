package explain

import (
	"strconv"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A walk follows a path, and writes its steps.
type walk struct {
	*job
	positions []summary.Position // at the start, and after each step that has none inside
	omitted   trace.Count
}

// appendSteps recurses into the opened pieces, of which the budget allows few enough.
func (w *walk) appendSteps(steps []*trace.Step, pieces []piece, abstract bool) []*trace.Step {
	for _, p := range pieces {
		w.guard.Spend(8)
		before := w.positions[len(w.positions)-1]
		step, after := w.step(p.rule, before), before.Follow(p.rule)
		if p.callee != nil && p.inside == nil {
			after = after.After(trace.Move{Run: p.callee})
		}
		w.positions = append(w.positions, after)
		if p.callee == nil || p.inside != nil && !abstract {
			steps = w.appendSteps(append(steps, step), p.inside, false)
			continue
		}
		over := *step
		over.Kind, over.State, over.Push = trace.Over, w.model.States.Name(p.callee.To), step.Push[1:]
		if p.inside == nil {
			over.Run, over.Omitted, w.omitted = p.callee, p.length(), w.omitted.Plus(p.length())
		} else {
			over.Steps = w.appendSteps([]*trace.Step{step}, p.inside, false)
		}
		steps = append(steps, &over)
	}
	return steps
}

// A stepKey is all that the step of one rule depends on.
type stepKey struct {
	rule  pds.RuleID
	state pds.State
	top   pds.Symbol
}

// step returns the step of one rule. The traces of a model have most of theirs in common, so they are shared.
func (j *job) step(id pds.RuleID, at summary.Position) *trace.Step {
	top, hasTop := at.Top()
	key := stepKey{id, at.State(), top}
	step := j.steps[key]
	if step != nil {
		return step
	}
	if id == pds.StuckLoop {
		step = &trace.Step{Kind: trace.Int, State: j.model.States.Name(at.State()), Push: []string{}, Rule: id}
		if hasTop {
			step.Push = j.word([]pds.Symbol{top})
		}
	} else {
		rule := j.model.Rules[id]
		step = &trace.Step{
			Kind: trace.Kind(rule.Kind.String()), State: j.model.States.Name(rule.To),
			Push: j.word(j.model.PushOn(id, top)), At: j.place(id), Rule: id,
		}
		if rule.Kind == pds.Call {
			step.Callees = j.callees(id, top)
		}
	}
	j.steps[key] = step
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

// word spells symbols. A name may be long and occur a million times, so there is one copy of it.
func (j *job) word(symbols []pds.Symbol) []string {
	if j.names == nil {
		j.guard.Reserve(16 * j.model.Symbols.Len())
		j.names = make([]string, j.model.Symbols.Len())
	}
	j.guard.Reserve(16 * len(symbols))
	word := make([]string, len(symbols))
	for i, symbol := range symbols {
		if j.names[symbol] == "" {
			j.names[symbol] = j.model.Symbols.Name(symbol)
		}
		word[i] = j.names[symbol]
	}
	return word
}
