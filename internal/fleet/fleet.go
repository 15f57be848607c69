// Package fleet spreads a scan over machines, on NATS JetStream.
//
// A Client uploads a program with its rules to an object store, and puts a job
// in a work queue. A Worker takes the job, and leaves the result in a second
// object store. Every step may be repeated, and a client that finds neither its
// job nor its result starts over, so a lost message costs only time.
// docs/fleet.md has the longer account.
package fleet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// What the fleet keeps on the server.
const (
	jobStream    = "bcaret-jobs"
	uploadBucket = "bcaret-uploads"
	resultBucket = "bcaret-results"
	tryBucket    = "bcaret-tries"

	keepResults = 30 * 24 * time.Hour
	keepJobs    = 24 * time.Hour // and their uploads, if no worker comes
)

// A Log shows what happens to a fleet.
type Log interface {
	Notef(format string, args ...any)
	Warnf(format string, args ...any)
}

// A Fleet is a connection to a server that has the queue and the stores.
type Fleet struct {
	conn   *nats.Conn
	js     jetstream.JetStream
	log    Log
	server string // without credentials
	build  build

	jobs             jetstream.Stream
	uploads, results jetstream.ObjectStore
	tries            jetstream.KeyValue
}

// Join connects to a server, and creates there what is missing. A connection
// that breaks later is made again for as long as it takes.
func Join(ctx context.Context, access Access, log Log) (*Fleet, error) {
	f := &Fleet{log: log, server: access.redacted()}
	var err error
	if f.build, err = thisBuild(); err != nil {
		return nil, err
	}
	if f.conn, err = access.connect(f.connectionOptions()...); err != nil {
		return nil, err
	}
	if err := f.despiteRestarts(ctx, f.open); err != nil {
		f.Close()
		return nil, fmt.Errorf("cannot use JetStream at %s: %w", f.server, err)
	}
	return f, nil
}

// Close ends the connection.
func (f *Fleet) Close() { f.conn.Close() }

func (f *Fleet) connectionOptions() []nats.Option {
	return []nats.Option{
		nats.Name("bcaret-fleet " + f.build.name),
		nats.MaxReconnects(-1),
		nats.ReconnectWait(pause),
		nats.ReconnectBufSize(-1), // fail at once: each step is tried again anyway
		nats.PingInterval(10 * time.Second),
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(*nats.Conn, error) {
			f.log.Warnf("lost the server at %s; waiting for it to come back", f.server)
		}),
		nats.ReconnectHandler(func(*nats.Conn) { f.log.Notef("the server is back") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if errors.Is(err, nats.ErrPermissionViolation) {
				f.log.Warnf("%v", err)
			}
		}),
	}
}

// open leaves what exists as it is, so that an operator may set replicas, limits and ages.
func (f *Fleet) open(ctx context.Context) (err error) {
	if f.js, err = jetstream.New(f.conn); err != nil {
		return err
	}
	if _, err := f.js.AccountInfo(ctx); err != nil {
		return err
	}
	if err := f.create(ctx); err != nil {
		return err
	}
	var errs [4]error
	f.jobs, errs[0] = f.js.Stream(ctx, jobStream)
	f.uploads, errs[1] = f.js.ObjectStore(ctx, uploadBucket)
	f.results, errs[2] = f.js.ObjectStore(ctx, resultBucket)
	f.tries, errs[3] = f.js.KeyValue(ctx, tryBucket)
	return cmp.Or(errs[:]...)
}

func (f *Fleet) create(ctx context.Context) error {
	var errs [4]error
	_, errs[0] = f.js.CreateStream(ctx, jetstream.StreamConfig{
		Name: jobStream, Subjects: []string{jobSubjects + ".>"}, Retention: jetstream.WorkQueuePolicy, MaxAge: keepJobs,
		// One job for each key. Message ids would hold for two minutes, whether the job is done or not.
		MaxMsgsPerSubject: 1, Discard: jetstream.DiscardNew, DiscardNewPerSubject: true,
	})
	_, errs[1] = f.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: uploadBucket, TTL: keepJobs})
	_, errs[2] = f.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: resultBucket, TTL: keepResults})
	_, errs[3] = f.js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: tryBucket, TTL: keepJobs})
	for _, err := range errs {
		if err != nil && !errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) && !errors.Is(err, jetstream.ErrBucketExists) {
			return err
		}
	}
	return nil
}

// pause is the time between two tries of a step.
const pause = 500 * time.Millisecond

// retry repeats a step until it succeeds, or has failed for as long as patience; 0 means forever.
func (f *Fleet) retry(ctx context.Context, patience time.Duration, step func() error) error {
	const quietTries = 10
	var firstFailure time.Time
	for failures := 1; ; failures++ {
		err := step()
		if failures == 1 {
			firstFailure = time.Now()
		}
		outOfPatience := patience > 0 && time.Since(firstFailure) > patience
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case f.conn.IsClosed():
			return fmt.Errorf("the server at %s ended the connection: %w", f.server, cmp.Or(f.conn.LastError(), err))
		case outOfPatience && !f.conn.IsConnected():
			return fmt.Errorf("no server at %s for %v", f.server, patience)
		case outOfPatience:
			return fmt.Errorf("the server at %s keeps failing: %w", f.server, err)
		case f.conn.IsConnected() && isMissing(err):
			_ = f.create(ctx) // it came back with an empty store; the next try tells if this helped
		}
		if failures == quietTries && f.conn.IsConnected() {
			f.log.Warnf("%v; still trying", err)
		}
		sleep(ctx, pause)
	}
}

// despiteRestarts is for the first steps, whose failure is final unless the connection broke meanwhile.
func (f *Fleet) despiteRestarts(ctx context.Context, step func(context.Context) error) error {
	var outcome error
	err := f.retry(ctx, time.Minute, func() error {
		before := f.conn.Stats().Reconnects
		if outcome = step(ctx); !f.conn.IsConnected() || f.conn.Stats().Reconnects != before {
			return outcome
		}
		return nil
	})
	return cmp.Or(err, outcome)
}

func isMissing(err error) bool {
	return errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, jetstream.ErrBucketNotFound) || errors.Is(err, nats.ErrNoResponders)
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

// ask returns the first answer on a subject, and is not ok if nobody gives one.
func (f *Fleet) ask(ctx context.Context, subject string) (answer string, ok bool) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	reply, err := f.conn.RequestWithContext(ctx, subject, nil)
	if err != nil {
		return "", false
	}
	return string(reply.Data), true
}

// answer gives the name of this build to whoever asks on a subject.
func (f *Fleet) answer(subject string) (*nats.Subscription, error) {
	return f.conn.Subscribe(subject, func(m *nats.Msg) { _ = m.Respond([]byte(f.build.name)) })
}
