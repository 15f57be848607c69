package check

import (
	"context"
	"errors"
	"time"

	"github.com/bcaret/bcaret/internal/abpds"
	"github.com/bcaret/bcaret/internal/fault"
	"github.com/bcaret/bcaret/internal/limit"
	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/summary"
)

// A worker decides one check after another.
type worker struct {
	*run
	checker *summary.Checker // made at need; it remembers subformulas from check to check
	starved bool             // the current check has reached the memory ceiling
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
		other.checker = nil
	}
	start := time.Now()
	ctx, cancel := WithTimeout(ctx, w.Timeout)
	defer cancel()
	result := w.check(ctx, c)
	result.Time = time.Since(start)
	return result
}

func (w *worker) check(ctx context.Context, c logic.Check) Result {
	w.starved = false
	result := Result{Check: c}
	result.settle(w.decide(ctx, c.Formula))
	return result
}

// decide asks the chosen engine.
func (w *worker) decide(ctx context.Context, f *logic.Formula) (holds bool, err error) {
	defer w.afterFailure(&err)
	defer fault.Catch(&err)
	if w.Engine != Summary {
		options := abpds.Options{Stuck: w.Stuck, AsPublished: w.Engine == AsPublished}
		return abpds.Holds(ctx, w.model.Model, w.init, w.question(f), options)
	}
	if err := w.prepare(ctx); err != nil {
		return false, err
	}
	return w.checker.Holds(ctx, w.question(f))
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
		return
	}
	w.checker = nil
	if reached, ok := errors.AsType[*limit.Error](*err); ok && reached.Memory {
		w.starved = true
	}
}
