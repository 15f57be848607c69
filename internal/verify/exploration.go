package verify

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// An exploration builds a whole graph in the background. It runs on no check's
// clock, so that a check that gives up waiting leaves the work to those after it.
type exploration struct {
	cancel context.CancelFunc
	done   chan struct{}
	graph  *summary.Graph // once done
	err    error

	asked chan chan string // for the variables that have grown

	mu       sync.Mutex
	progress summary.Progress
	advanced chan struct{} // closed when progress changes
}

// explore starts an exploration. Of ctx it keeps the memory ceiling alone.
func explore(ctx context.Context, m *pds.Model, init []pds.Config, options summary.Options, count func(heads int)) *exploration {
	e := &exploration{done: make(chan struct{}), asked: make(chan chan string), advanced: make(chan struct{})}
	ctx, e.cancel = context.WithCancel(context.WithoutCancel(ctx))
	var expanded *pds.Model
	options.Watch = func(now summary.Progress) {
		expanded, now.Model = now.Model, nil
		if before := e.advance(now); count != nil {
			count(now.Heads - before.Heads)
		}
		select {
		case answer := <-e.asked:
			answer <- growthOf(expanded)
		default:
		}
	}
	go func() {
		defer close(e.done)
		defer e.cancel()
		defer fault.Catch(&e.err)
		if e.graph, e.err = summary.Explore(ctx, m, init, options); e.err != nil && ctx.Err() == nil {
			e.err = withGrowth(e.err, growthOf(expanded))
		}
	}()
	return e
}

func (e *exploration) advance(now summary.Progress) (before summary.Progress) {
	e.mu.Lock()
	defer e.mu.Unlock()
	close(e.advanced)
	before, e.progress, e.advanced = e.progress, now, make(chan struct{})
	return before
}

// passes waits until the exploration has met so many nodes, or has ended, and reports whether it met that many.
func (e *exploration) passes(ctx context.Context, nodes int) bool {
	for {
		ended := e.isDone() || ctx.Err() != nil
		e.mu.Lock()
		met, advanced := e.progress.Nodes, e.advanced
		e.mu.Unlock()
		if met >= nodes || ended {
			return met >= nodes
		}
		select {
		case <-advanced:
		case <-e.done:
		case <-ctx.Done():
		}
	}
}

func (e *exploration) isDone() bool {
	select {
	case <-e.done:
		return true
	default:
		return false
	}
}

func (e *exploration) succeeded() bool { return e.isDone() && e.err == nil }
func (e *exploration) failed() bool    { return e.isDone() && e.err != nil }

// wait returns the graph, unless ctx ends first.
func (e *exploration) wait(ctx context.Context) (*summary.Graph, error) {
	select {
	case <-e.done:
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		return nil, e.explainLimit(context.Cause(ctx))
	}
	return e.graph, e.err
}

// explainLimit adds the variables that have taken the most values to a limit that was reached while waiting.
func (e *exploration) explainLimit(err error) error {
	const patience = 200 * time.Millisecond // the last phases of an exploration do not look for questions
	if !errors.As(err, new(*limit.Error)) {
		return err
	}
	answer := make(chan string, 1)
	select {
	case e.asked <- answer:
		return withGrowth(err, <-answer)
	case <-e.done:
	case <-time.After(patience):
	}
	return err
}

func growthOf(m *pds.Model) string {
	if m == nil || m.Expansion == nil {
		return ""
	}
	return m.Expansion.Growth()
}

func withGrowth(err error, growth string) error {
	if reached, ok := errors.AsType[*limit.Error](err); ok && growth != "" {
		return &limit.Error{Reason: reached.Reason + "; the most values were taken by " + growth, Memory: reached.Memory}
	}
	return err
}
