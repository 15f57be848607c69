package verify

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A Model is a model with what runs on it can share. It is safe for concurrent use.
type Model struct {
	*pds.Model
	graphs [pds.StuckLoops + 1]atomic.Pointer[summary.Graph] // from the model's own initial configurations
}

// A run is one call of Run.
type run struct {
	Options
	model   *Model
	init    []pds.Config
	inSetup *logic.Formula // nil if formulas are decided at init itself
	checks  []logic.Check
	workers []*worker

	// The graph is built on no check's clock, so that a check that gives up
	// waiting for it leaves the work to those after it.
	built    chan struct{}
	graph    *summary.Graph
	graphErr error

	claiming sync.Mutex
	next     int // the first check that no worker has claimed

	crowd sync.RWMutex // held for reading by each running check, and for writing by one that runs alone
}

type numbered struct {
	index int
	Result
}

// Run decides some checks, and calls report once for each, in their order, as
// soon as it can. If ctx ends, the checks without a verdict are reported at
// once, with its cause. Run returns the graph of the model, or nil if it was not finished.
func (m *Model) Run(ctx context.Context, checks []logic.Check, options Options, report func(Result)) *summary.Graph {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	r := &run{Options: options, model: m, init: options.From, checks: checks, built: make(chan struct{})}
	if len(r.init) == 0 {
		if r.init = m.Init; !options.IncludeSetup {
			r.inSetup = inSetup(m.Model)
		}
	}
	go func() {
		r.graph, r.graphErr = r.build(ctx)
		close(r.built)
	}()

	for range min(cmp.Or(options.Jobs, runtime.GOMAXPROCS(0)), len(checks), maxJobs) {
		r.workers = append(r.workers, &worker{run: r})
	}
	finished := make(chan numbered, min(len(checks), 256))
	for _, w := range r.workers {
		go w.work(ctx, finished)
	}
	r.reportInOrder(ctx, finished, report)

	select {
	case <-r.built:
		return r.graph
	default:
		return nil
	}
}

// maxJobs bounds the checks that run at a time, whatever was asked: each has its own tables.
const maxJobs = 256

func (r *run) build(ctx context.Context) (_ *summary.Graph, err error) {
	defer fault.Catch(&err)
	if len(r.From) > 0 {
		return summary.Build(ctx, r.model.Model, r.init, r.Stuck)
	}
	cache := &r.model.graphs[r.Stuck]
	if cache.Load() == nil {
		graph, err := summary.Build(ctx, r.model.Model, r.init, r.Stuck)
		if err != nil {
			return nil, err
		}
		cache.Store(graph)
	}
	return cache.Load(), nil
}

// A turn is a claimed check whose clock is running. It holds run.crowd for reading.
type turn struct {
	index  int
	start  time.Time
	ctx    context.Context
	cancel context.CancelFunc
}

// claim takes the next check, and waits on its clock for the graph. Only one
// check waits at a time, so a slow graph costs the same checks whatever Jobs is.
func (r *run) claim(ctx context.Context) (t turn, ok bool) {
	r.claiming.Lock()
	defer r.claiming.Unlock()
	if r.next == len(r.checks) || ctx.Err() != nil {
		return turn{}, false
	}
	r.crowd.RLock()
	t = turn{index: r.next, start: time.Now()}
	t.ctx, t.cancel = limit.WithTimeout(ctx, r.Timeout)
	r.next++
	select {
	case <-r.built:
	case <-t.ctx.Done():
	}
	return t, true
}

func (r *run) reportInOrder(ctx context.Context, finished <-chan numbered, report func(Result)) {
	early := map[int]Result{}
	for i, c := range r.checks {
		result, ok := early[i]
		for !ok && (ctx.Err() == nil || len(finished) > 0) {
			select {
			case n := <-finished:
				early[n.index] = n.Result
				result, ok = early[i]
			case <-ctx.Done():
			}
		}
		delete(early, i)
		if !ok {
			result = Result{Check: c, Reason: context.Cause(ctx)}
		}
		result.Canceled = canceled(ctx, result.Reason)
		report(result)
	}
}
