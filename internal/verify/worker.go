package verify

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/explain"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A worker decides one check after another.
type worker struct {
	*run
	turn    turn
	session *Session // on the whole graph of a group, or on a part that decides the current check
	from    *group   // whose whole graph that is

	outOfMemory bool // and more room could help the current check
}

func (w *worker) work(ctx context.Context, finished chan<- numbered) {
	for {
		var ok bool
		if w.turn, ok = w.claim(ctx); !ok {
			return
		}
		var result Result
		w.pool.Run(func(alone bool) bool {
			if alone {
				w.makeRoom(w.turn.group)
			}
			result = w.timed(ctx, w.checks[w.turn.index])
			return w.outOfMemory
		})
		w.finish(w.turn.group)
		select {
		case finished <- numbered{w.turn.index, result}:
		case <-ctx.Done():
			return
		}
	}
}

func (w *worker) timed(ctx context.Context, c logic.Check) (result Result) {
	result = Result{Check: c, Warnings: c.Warnings}
	defer fault.Catch(&result.Reason)
	defer w.turn.pass()
	start := time.Now()
	ctx, cancel := limit.WithTimeout(ctx, w.Timeout)
	defer cancel()
	if w.outOfMemory = false; w.from != w.turn.group {
		w.session = nil
	}
	result = w.check(ctx, c)
	result.Time = time.Since(start)
	return result
}

// toDecide returns the formula that is decided in every initial configuration.
// For a check that asks for some, that is its negation.
func toDecide(c logic.Check) *logic.Formula {
	if c.SomeInitial {
		return not(c.Formula)
	}
	return c.Formula
}

func (w *worker) check(ctx context.Context, c logic.Check) Result {
	result, f := Result{Check: c, Warnings: c.Warnings}, toDecide(c)
	holds, err := w.decideEarly(ctx, f)
	if err == nil {
		err = w.model.couldOverturn(f, holds)
	}
	if err != nil {
		result.Reason = err
		return result
	}
	result.Verdict = trace.VerdictOf(holds != c.SomeInitial)
	w.warnOfNoInfiniteRun(ctx, &result)
	isExplained := w.Lightest && w.lighten(ctx, &result)
	if w.Explain && !isExplained && w.model.system == nil {
		result.Evidence, result.EvidenceErr = w.explain(ctx, c, result.Verdict)
	}
	if w.Vacuity && w.model.system == nil {
		result.Vacuity = explain.Vacuity(ctx, f, holds, w.decide)
	}
	w.warnOfUnfairness(ctx, &result)
	w.noteEnding(ctx)
	return result
}

// couldOverturn returns an error if what the model lacks could overturn a verdict.
func (m *Model) couldOverturn(f *logic.Formula, holds bool) error {
	if m.Missing == "" || summary.ShownByReaching(f, holds) && len(m.Fairness) == 0 && !summary.HidesHang(m.Model, nil) {
		return nil
	}
	return &MissingError{Verdict: trace.VerdictOf(holds), What: m.Missing}
}

// A MissingError is the reason why a verdict on the model need not be that on the program.
type MissingError struct {
	Verdict Verdict // on the model
	What    string
}

func (e *MissingError) Error() string {
	return fmt.Sprintf("it %v in the code that could be followed, but the model lacks some of the program's code: %s", e.Verdict, e.What)
}

// decideEarly is decide, but content with a part of the model that settles the verdict.
func (w *worker) decideEarly(ctx context.Context, f *logic.Formula) (holds bool, err error) {
	if w.byPaper() {
		w.turn.pass()
		return w.decide(ctx, f)
	}
	defer fault.Catch(&err)
	whole, err := w.explorationOf(ctx, w.turn.group)
	if err != nil {
		return false, err
	}
	goal := w.origin.inEvery(f)
	if whole.isDone() {
		w.turn.pass()
	}
	if part := w.probe(ctx, whole, w.model.exploring(w.Options, f), goal); part != nil {
		w.turn.pass()
		w.session, w.from = part, nil
		return part.Checker().Holds(ctx, goal)
	}
	if ctx.Err() != nil {
		return false, whole.explainLimit(context.Cause(ctx))
	}
	return w.decide(ctx, f)
}

func (w *worker) byPaper() bool { return w.Engine != Summary || w.model.system != nil }

// decide asks the chosen engine, about the whole model.
func (w *worker) decide(ctx context.Context, f *logic.Formula) (holds bool, err error) {
	defer w.afterFailure(&err)
	defer fault.Catch(&err)
	if f = w.origin.inEvery(f); w.byPaper() {
		return w.model.holdsByPaper(ctx, f, w.Options)
	}
	if err := w.openWhole(ctx); err != nil {
		return false, err
	}
	return w.session.Checker().Holds(ctx, f)
}

// explain finds evidence with the summary engine, whichever engine gave the verdict.
func (w *worker) explain(ctx context.Context, c logic.Check, verdict Verdict) (e *trace.Evidence, err error) {
	defer w.afterFailure(&err)
	defer fault.Catch(&err)
	if w.session == nil {
		if err := w.openWhole(ctx); err != nil {
			return nil, err
		}
	}
	switch s := w.session; {
	case w.origin.building != nil:
		e, err = w.origin.explainBuilt(ctx, s, c, verdict)
	case c.SomeInitial:
		e, err = s.Explainer().ExplainSome(ctx, c.Formula, s.Graph.Initial())
	default:
		e, err = s.Explainer().Explain(ctx, c.Formula, s.Graph.Initial())
	}
	switch {
	case err != nil || e.Verdict == verdict:
		return e, err
	case w.Engine == AsPublished:
		return nil, fmt.Errorf("only the printed rules give this verdict; by the semantics, the formula %s", e.Verdict)
	}
	return nil, &fault.Error{What: "the evidence says that the formula " + e.Verdict.String(), Where: "do not trust this verdict"}
}

// openWhole sees to it that the session is on the whole graph of the current check.
func (w *worker) openWhole(ctx context.Context) error {
	defer w.turn.pass()
	if w.session != nil && w.from == w.turn.group {
		return nil
	}
	w.session = nil
	whole, err := w.explorationOf(ctx, w.turn.group)
	if err != nil {
		return err
	}
	graph, err := whole.wait(ctx)
	if err == nil {
		w.session, w.from = &Session{Graph: graph, model: w.model, options: w.Options}, w.turn.group
	}
	return err
}

func (w *worker) afterFailure(err *error) {
	switch {
	case *err == nil:
	case w.session != nil:
		w.session.Forget()
		w.outOfMemory = w.outOfMemory || limit.IsOutOfMemory(*err)
		if errors.As(*err, new(*limit.Error)) {
			*err = withGrowth(*err, growthOf(w.session.Graph.Model()))
		}
	case limit.IsOutOfMemory(*err):
		// It was the graph that failed. That would fail again, unless other graphs took its room.
		w.mu.Lock()
		defer w.mu.Unlock()
		w.outOfMemory = w.byPaper() || len(w.groups) > 1 && !w.turn.retried
	}
}
