package verify

import (
	"cmp"
	"context"
	"runtime"
	"sync"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
)

// A run is one call of Run.
type run struct {
	Options
	model   *Model
	origin  origin
	checks  []logic.Check
	workers []*worker
	pool    limit.Pool

	mu      sync.Mutex
	next    int      // the first check that no worker has claimed
	groupOf []*group // beside checks
	groups  map[graphKey]*group

	ending   Ending
	endingBy int // the first check of the group that found it
}

// A group is the checks that one graph serves.
type group struct {
	how      summary.Options
	first    int           // its first check
	open     int           // checks that have not ended
	lastTurn chan struct{} // closed when the last claimed check no longer waits for the graph

	whole    *exploration // nil until it is needed
	letGo    func()
	retried  bool // whole has had all the memory
	endingOf sync.Once
	fairRuns fairRunSearch
}

type numbered struct {
	index int
	Result
}

// maxJobs bounds the checks that run at a time, whatever was asked: each has its own tables.
const maxJobs = 256

// Run decides some checks, and calls report once for each, in their order, as
// soon as it can. If ctx ends, the checks without a verdict are reported at
// once, with its cause. The checks must be ones that m.Supports.
func (m *Model) Run(ctx context.Context, checks []logic.Check, options Options, report func(Result)) Ending {
	ctx, stop := context.WithCancel(ctx)
	r := &run{Options: options, model: m, origin: m.origin(options), checks: checks, groups: map[graphKey]*group{}}
	r.pool.Caching = true
	defer r.dropGraphs()
	defer stop()
	for _, c := range checks {
		r.groupOf = append(r.groupOf, r.join(c))
	}
	for range min(cmp.Or(options.Jobs, runtime.GOMAXPROCS(0)), len(checks), maxJobs) {
		r.workers = append(r.workers, &worker{run: r})
	}
	finished := make(chan numbered, min(len(checks), 256))
	for _, w := range r.workers {
		go w.work(ctx, finished)
	}
	r.reportInOrder(ctx, finished, report)

	r.mu.Lock()
	defer r.mu.Unlock()
	return r.ending
}

func (r *run) join(c logic.Check) *group {
	f := toDecide(c)
	key := r.model.keyOf(r.model.exploring(r.Options, f))
	if r.groups[key] == nil {
		r.groups[key] = &group{how: r.model.exploring(r.Options), first: len(r.groupOf), lastTurn: make(chan struct{})}
		close(r.groups[key].lastTurn)
	}
	g := r.groups[key]
	g.open, g.how.Formulas = g.open+1, append(g.how.Formulas, f)
	return g
}

// A turn is a claimed check.
type turn struct {
	index int
	*group
	pass func() // lets the group's next check start
}

// claim takes the next check. Only one check of a group waits for its graph at a
// time, and the next one's clock starts after that. So a slow graph costs the same checks whatever Jobs is.
func (r *run) claim(ctx context.Context) (t turn, ok bool) {
	r.mu.Lock()
	if r.next == len(r.checks) {
		r.mu.Unlock()
		return turn{}, false
	}
	mine := make(chan struct{})
	t = turn{index: r.next, group: r.groupOf[r.next], pass: sync.OnceFunc(func() { close(mine) })}
	before := t.lastTurn
	r.next, t.lastTurn = r.next+1, mine
	r.mu.Unlock()
	select {
	case <-before:
	case <-ctx.Done():
	}
	return t, ctx.Err() == nil
}

// explorationOf starts or joins the exploration of a group.
func (r *run) explorationOf(ctx context.Context, g *group) (*exploration, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if ctx.Err() != nil { // the run may be over, and nobody would let go
		return nil, context.Cause(ctx)
	}
	if g.whole == nil {
		g.whole, g.letGo = r.model.hold(ctx, r.Options, g.how)
	}
	return g.whole, nil
}

func (r *run) finish(g *group) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if g.open--; g.open == 0 {
		g.drop()
	}
}

// makeRoom frees what a check that runs alone does not need. If its exploration has failed, that gets one more try.
func (r *run) makeRoom(mine *group) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, w := range r.workers {
		w.session = nil
	}
	for _, g := range r.groups {
		failed := g.whole != nil && g.whole.failed()
		if g == mine && failed || g != mine && !failed {
			g.drop()
			g.retried = g.retried || failed
		}
	}
}

func (r *run) dropGraphs() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, g := range r.groups {
		g.drop()
	}
}

func (g *group) drop() {
	if g.whole != nil {
		g.letGo()
		g.whole, g.letGo = nil, nil
	}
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
			result = Result{Check: c, Reason: context.Cause(ctx), Warnings: c.Warnings}
		}
		result.Canceled = canceled(ctx, result.Reason)
		report(result)
	}
}
