package verify

import (
	"context"
	"fmt"
	"time"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/abpds"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/explain"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A worker decides one check after another.
type worker struct {
	*run
	// Both are made at need. They remember subformulas from check to check.
	checker   *summary.Checker
	explainer *explain.Explainer

	starved bool // the current check has reached the memory ceiling
}

func (w *worker) work(ctx context.Context, finished chan<- numbered) {
	for {
		t, ok := w.claim(ctx)
		if !ok {
			return
		}
		result := w.beside(t)
		if w.starved {
			result = w.alone(ctx, result.Check)
		}
		select {
		case finished <- numbered{t.index, result}:
		case <-ctx.Done():
			return
		}
	}
}

// beside runs a check while other workers run theirs.
func (w *worker) beside(t turn) Result {
	defer w.crowd.RUnlock()
	defer t.cancel()
	fresh := len(w.workers) == 1 && w.checker == nil
	result := w.check(t.ctx, w.checks[t.index])
	result.Time = time.Since(t.start)
	w.starved = w.starved && !fresh
	return result
}

// alone runs a check with all the memory: the other workers wait, and forget what they know.
func (w *worker) alone(ctx context.Context, c logic.Check) Result {
	w.crowd.Lock()
	defer w.crowd.Unlock()
	for _, other := range w.workers {
		other.forget()
	}
	start := time.Now()
	ctx, cancel := limit.WithTimeout(ctx, w.Timeout)
	defer cancel()
	result := w.check(ctx, c)
	result.Time = time.Since(start)
	return result
}

func (w *worker) check(ctx context.Context, c logic.Check) Result {
	w.starved = false
	result := Result{Check: c}
	if result.settle(w.decide(ctx, c.Formula)); result.Verdict == Unknown {
		return result
	}
	holds := result.Verdict == Holds
	if w.Explain {
		result.Evidence, result.EvidenceErr = w.explain(ctx, c.Formula, holds)
	}
	if w.Vacuity {
		result.Vacuity = explain.Vacuity(ctx, c.Formula, holds, w.decide)
	}
	return result
}

// explain finds evidence with the summary engine, whichever engine gave the verdict.
func (w *worker) explain(ctx context.Context, f *logic.Formula, holds bool) (e *trace.Evidence, err error) {
	defer w.afterFailure(&err)
	defer fault.Catch(&err)
	if err := w.prepare(ctx); err != nil {
		return nil, err
	}
	if w.explainer == nil {
		w.explainer = explain.New(w.model.Model, w.Stuck, w.checker)
		w.explainer.Truth = w.Truth
	}
	e, err = w.explainer.Explain(ctx, f, w.graph.Initial(), w.inSetup)
	switch {
	case err != nil || e.Verdict == trace.VerdictOf(holds):
		return e, err
	case w.Engine == AsPublished:
		return nil, fmt.Errorf("only the printed rules give this verdict; by the semantics, the formula %s", e.Verdict)
	}
	return nil, &fault.Error{What: "the evidence says that the formula " + string(e.Verdict), Where: "do not trust this verdict"}
}

// decide asks the chosen engine.
func (w *worker) decide(ctx context.Context, f *logic.Formula) (holds bool, err error) {
	defer w.afterFailure(&err)
	defer fault.Catch(&err)
	if w.Engine != Summary {
		options := abpds.Options{Stuck: w.Stuck, AsPublished: w.Engine == AsPublished}
		return abpds.Holds(ctx, w.model.Model, w.init, afterSetup(w.inSetup, f), options)
	}
	if err := w.prepare(ctx); err != nil {
		return false, err
	}
	return w.checker.Holds(ctx, afterSetup(w.inSetup, f))
}

// prepare sees to it that w has a checker.
func (w *worker) prepare(ctx context.Context) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	<-w.built
	if w.graphErr == nil && w.checker == nil {
		w.checker = w.graph.NewChecker()
	}
	return w.graphErr
}

// afterFailure drops a checker that was stopped in the middle of its work, to
// free its memory and to trust nothing that it left half done.
func (w *worker) afterFailure(err *error) {
	if *err == nil || w.checker == nil && w.Engine == Summary {
		return // without a checker it was the graph that failed, and it would fail again
	}
	w.forget()
	if limit.IsOutOfMemory(*err) {
		w.starved = true
	}
}

func (w *worker) forget() { w.checker, w.explainer = nil, nil }
