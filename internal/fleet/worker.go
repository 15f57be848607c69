package fleet

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// DefaultLease is how long a job stays with a worker that gives no sign of life.
const DefaultLease = 10 * time.Second

// An Analysis scans the content of a file, as (*scan.Scanner).Sample does.
type Analysis func(*scan.Scanner, context.Context, []byte) scan.Result

// A Worker scans the files in the queue.
type Worker struct {
	*Fleet
	Jobs    int // at a time
	Lease   time.Duration
	Analyse Analysis

	pool     limit.Pool
	unpacker unpacker
	busy     atomic.Int64 // jobs in hand
}

// Run works until ctx ends, and then hands its unfinished jobs back.
func (w *Worker) Run(ctx context.Context) error {
	if _, err := w.answer(anyWorkerSubject); err != nil {
		return err
	}
	err := w.despiteRestarts(ctx, func(ctx context.Context) error {
		_, err := w.consumer(ctx)
		return err
	})
	if err != nil {
		return fmt.Errorf("cannot use the queue at %s: %w", w.server, w.orDenied(err))
	}
	if err := w.answerClients(ctx); err != nil {
		return err
	}
	w.log.Notef("working for %s, %d at a time, as version %s", w.server, w.Jobs, w.build.name)
	group, ctx := errgroup.WithContext(ctx)
	for range w.Jobs {
		group.Go(func() error { return w.takeJobs(ctx) })
	}
	return group.Wait()
}

func (w *Worker) consumerName() string { return "workers-" + w.build.token }

// consumer returns the part of the queue that is for this build, and creates it if it is missing.
func (w *Worker) consumer(ctx context.Context) (jetstream.Consumer, error) {
	if queue, err := w.jobs.Consumer(ctx, w.consumerName()); !errors.Is(err, jetstream.ErrConsumerNotFound) {
		return queue, err
	}
	// There is no MaxDeliver: it would leave the job in the stream, without a result.
	return w.jobs.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: w.consumerName(), FilterSubject: w.build.jobSubject("*"),
		AckWait: w.Lease, MaxAckPending: -1, MaxWaiting: 1 << 16, InactiveThreshold: keepJobs,
	})
}

// takeJobs asks for one job at a time, so that none waits here while another worker is idle.
func (w *Worker) takeJobs(ctx context.Context) error {
	var queue jetstream.Consumer
	for {
		var message jetstream.Msg
		err := w.retry(ctx, 0, func() (err error) {
			if queue == nil {
				if queue, err = w.consumer(ctx); err != nil {
					return err
				}
			}
			if message, err = next(ctx, queue); err != nil {
				queue = nil
			}
			return err
		})
		if err == nil && message != nil {
			err = w.take(ctx, message)
		}
		if err != nil {
			return err
		}
	}
}

// next returns a job, or nil after a short wait: a server that restarts forgets who was waiting.
func next(ctx context.Context, queue jetstream.Consumer) (jetstream.Msg, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	message, err := queue.Next(jetstream.FetchMaxWait(time.Second))
	if errors.Is(err, nats.ErrTimeout) {
		return nil, nil
	}
	return message, err
}

func (w *Worker) take(ctx context.Context, message jetstream.Msg) error {
	var j job
	if err := json.Unmarshal(message.Data(), &j); err != nil || !j.isValid(w.build, message.Subject()) {
		w.log.Warnf("dropped a message that is no job")
		_ = message.Term()
		return nil
	}
	// A lease also runs out while the server is down, and the job's worker may be alive.
	if _, isTaken := w.ask(ctx, j.Key.busySubject()); isTaken {
		return nil
	}
	release, err := w.hold(j, message)
	if err != nil {
		return err
	}
	w.busy.Add(1)
	err = w.do(ctx, j)
	w.busy.Add(-1)
	release()
	if err != nil {
		_ = message.Nak() // or else the lease runs out
		return err
	}
	_ = message.DoubleAck(context.WithoutCancel(ctx)) // or else the next worker finds the result
	_ = w.conn.Publish(j.Key.doneSubject(), nil)      // or else the client looks again by itself
	return nil
}

// hold shows the server and the other workers that a job is in living hands.
func (w *Worker) hold(j job, message jetstream.Msg) (release func(), err error) {
	busy, err := w.answer(j.Key.busySubject())
	if err != nil {
		return nil, err
	}
	held, stop := context.WithCancel(context.Background())
	go func() {
		for sleep(held, w.Lease/5); held.Err() == nil; sleep(held, w.Lease/5) {
			_ = message.InProgress()
		}
	}()
	return func() {
		stop()
		_ = busy.Unsubscribe()
	}, nil
}

// do leaves a job's result in the store, unless its upload is lost, and removes the upload.
func (w *Worker) do(ctx context.Context, j job) error {
	var r *record
	err := w.retry(ctx, 0, func() (err error) {
		if r == nil {
			if old, err := w.kept(ctx, j.Key); err != nil || old != nil && old.serves(j.Timeout) {
				return err
			}
			if r, err = w.try(ctx, j); isLost(err) {
				return nil // a client that still waits sends it again
			} else if err != nil {
				return err
			}
		}
		return w.keep(ctx, j.Key, *r)
	})
	if err != nil {
		return err
	}
	return w.retry(ctx, 0, func() error { return remove(ctx, w.uploads, j.Upload) })
}
