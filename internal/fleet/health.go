package fleet

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// A client that waits asks the workers, twice a second, whether they get on. That
// one is alive is not enough: the queue's consumer can be offline while all else works.

// WatchWorkers warns when files wait and no worker can do them. It returns an
// error when patience runs out, and nil when ctx ends.
func (c *Client) WatchWorkers(ctx context.Context) error {
	const quietFor = 2 * time.Second // workers may be starting, or coming back after the server
	var since time.Time
	for warned := false; ctx.Err() == nil; sleep(ctx, pause) {
		var trouble, remedy string
		if c.waiting.Load() > 0 && c.conn.IsConnected() {
			trouble, remedy = c.trouble(ctx)
		}
		switch {
		case trouble == "" || ctx.Err() != nil:
			since, warned = time.Time{}, false
		case since.IsZero():
			since = time.Now()
		case c.Patience > 0 && time.Since(since) > c.Patience:
			return fmt.Errorf("%s for %v; the jobs stay in the queue", trouble, c.Patience)
		case !warned && time.Since(since) > quietFor:
			c.log.Warnf("%s; waiting for %s", trouble, remedy)
			warned = true
		}
	}
	return nil
}

// trouble says why no job gets done, or returns "".
func (c *Client) trouble(ctx context.Context) (trouble, remedy string) {
	const worker = "'bcaret-fleet work'"
	if answer, ok := c.ask(ctx, c.build.workerSubject()); ok {
		if reason, isStuck := strings.CutPrefix(answer, stuckPrefix); isStuck {
			return fmt.Sprintf("the workers at %s have been stuck (%s)", c.server, reason), "that to pass"
		}
		return "", ""
	}
	if other, ok := c.ask(ctx, anyWorkerSubject); ok && other != c.build.name {
		return fmt.Sprintf("no worker of version %s (there is one of version %s)", c.build.name, other), worker
	}
	return "no worker at " + c.server, worker
}

// stuckPrefix starts the answer of a worker that does not get on.
const stuckPrefix = "stuck: "

// answerClients has one of the workers answer each question, so that the server is asked about the queue only once.
func (w *Worker) answerClients(ctx context.Context) error {
	var delivered uint64
	_, err := w.conn.QueueSubscribe(w.build.workerSubject(), "workers", func(m *nats.Msg) {
		answer := w.build.name
		if reason := w.obstacle(ctx, &delivered); reason != "" {
			answer = stuckPrefix + reason
		}
		_ = m.Respond([]byte(answer))
	})
	return err
}

// obstacle says what keeps the worker from doing jobs, or returns "". It updates the count of jobs that the queue has handed out.
func (w *Worker) obstacle(ctx context.Context, delivered *uint64) string {
	if err := w.failing.Load(); err != nil {
		return (*err).Error()
	}
	if w.busy.Load() > 0 {
		return ""
	}
	ctx, cancel := context.WithTimeout(ctx, askTimeout/2)
	defer cancel()
	queue, err := w.js.Consumer(ctx, jobStream, w.consumerName())
	if err != nil {
		return fmt.Sprintf("the queue's consumer %s is offline: %v", w.consumerName(), w.orDenied(err))
	}
	info, before := queue.CachedInfo(), *delivered
	*delivered = info.Delivered.Consumer
	switch {
	case *delivered != before, info.NumAckPending > 0 && !info.Paused:
	case info.Paused:
		return fmt.Sprintf("the queue's consumer %s is paused", info.Name)
	case info.NumPending > 0:
		return fmt.Sprintf("the queue's consumer %s hands out no job", info.Name)
	}
	return ""
}
