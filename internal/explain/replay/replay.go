// Package replay runs paths and evidence against a model's rules. It shares
// nothing with the engines, so that a fault in one of them cannot hide here.
//
// It checks that every step is one of the model, also in the parts that the
// evidence leaves out, that a loop can repeat forever, and that a path ends
// for the reason that it gives. It does not evaluate formulas.
package replay

import (
	"context"
	"fmt"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// An Error says that a trace does not fit its model, which is never the user's fault.
type Error struct{ Reason string }

func (e *Error) Error() string {
	return "the trace does not replay, which is a fault in bcaret; please report it: " + e.Reason
}

// refuse ends the replay with an Error.
func refuse(format string, args ...any) { panic(&Error{fmt.Sprintf(format, args...)}) }

// catchRefusal, when deferred, turns a refusal into *err.
func catchRefusal(err *error) {
	switch caught := recover().(type) {
	case nil:
	case *Error:
		*err = caught
	default:
		panic(caught)
	}
}

// A Replayer checks the traces of one model, for one goroutine.
type Replayer struct {
	model   *pds.Model
	stuck   pds.Stuck
	rules   ruleIndex
	returns returnTable
}

// New returns a Replayer for a model.
func New(model *pds.Model, stuck pds.Stuck) *Replayer {
	return &Replayer{model: model, stuck: stuck, rules: ruleIndex{model: model}}
}

// Path checks a whole path, and each of its shared runs once.
func (r *Replayer) Path(ctx context.Context, path *trace.Path) (err error) {
	defer limit.Catch(&err)
	defer catchRefusal(&err)
	m := r.newMachine(limit.NewGuard(ctx), path.Start, path.Abstract)
	m.follow(path.Prefix)
	if len(path.Loop) == 0 {
		m.checkEnd(path.End)
		return nil
	}
	start := m.startLoop()
	m.follow(path.Loop)
	m.checkLoop(start, path.End)
	return nil
}

// Evidence checks evidence as its reader gets it, with all that lies under it.
func (r *Replayer) Evidence(ctx context.Context, e *trace.Evidence) (err error) {
	defer limit.Catch(&err)
	defer catchRefusal(&err)
	r.evidence(limit.NewGuard(ctx), e)
	return nil
}

func (r *Replayer) evidence(guard *limit.Guard, e *trace.Evidence) {
	m := r.newMachine(guard, e.Start.Packed, e.Abstract)
	if len(e.Start.Stack) != len(m.stack) || !m.isNamed(e.Start.State, e.Start.Stack) {
		refuse("the start of %s is not the one that it names", e.Formula)
	}
	for _, reason := range e.Because {
		if reason.After < 0 || reason.After > len(e.Steps) {
			refuse("a reason starts after %d of %d steps", reason.After, len(e.Steps))
		}
	}
	if e.Loop != nil && (*e.Loop < 0 || *e.Loop >= len(e.Steps)) {
		refuse("the loop starts after %d of %d steps", *e.Loop, len(e.Steps))
	}
	var start loopStart
	for i := 0; ; i++ {
		for _, reason := range e.Because {
			if reason.After == i && !m.isAt(reason.Start.Packed) {
				refuse("the reason %s does not start where %d steps lead", reason.Formula, i)
			}
		}
		if i == len(e.Steps) {
			break
		}
		if e.Loop != nil && *e.Loop == i {
			start = m.startLoop()
		}
		m.step(e.Steps[i])
		m.checkOutsideCall()
	}
	switch {
	case e.Loop != nil:
		m.checkLoop(start, e.End)
	case e.End != "" || e.Path != "" && !e.Cut:
		m.checkEnd(e.End)
	}
	for _, other := range slices.Concat(e.Because, e.Later, e.Also) {
		r.evidence(guard, other)
	}
}

// step takes a step by its rules, and checks that it has the effect that it states.
func (m *machine) step(step *trace.Step) {
	height := max(0, len(m.stack)-1) + len(step.Push)
	if step.Kind == trace.Over {
		m.over(step)
	} else if kind := m.apply(step.Rule); kind.String() != string(step.Kind) {
		refuse("the %s step at %s follows a rule of kind %s", step.Kind, step.At, kind)
	}
	if len(m.stack) != height || !m.isNamed(step.State, step.Push) {
		refuse("the %s step at %s does not have the effect that it states", step.Kind, step.At)
	}
}

// over takes a call, and then the steps up to its return.
func (m *machine) over(step *trace.Step) {
	height := len(m.stack)
	if len(step.Steps) > 0 {
		if step.Steps[0].Kind != trace.Call {
			refuse("the over step at %s does not start with a call", step.At)
		}
		m.step(step.Steps[0])
		for _, inner := range step.Steps[1:] {
			m.checkAbove(height)
			m.step(inner)
		}
	} else {
		if m.apply(step.Rule) != pds.Call || step.Run == nil {
			refuse("the over step at %s is not a call with its run", step.At)
		}
		m.follow([]trace.Move{{Run: step.Run}})
		if length := step.Run.Length.Plus(1); step.Omitted != length {
			refuse("the over step at %s leaves out %d steps, not %d", step.At, length, step.Omitted)
		}
	}
	if len(m.stack) != height {
		refuse("the over step at %s does not end where its call returns", step.At)
	}
}
