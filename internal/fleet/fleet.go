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
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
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

	failing atomic.Pointer[error] // of a step that keeps failing
}

// Join connects to a server, and creates there what is missing. A connection
// that breaks later is made again for as long as it takes.
func Join(ctx context.Context, access Access, log Log) (*Fleet, error) {
	return join(ctx, access, Storage{}, log)
}

func join(ctx context.Context, access Access, storage Storage, log Log) (*Fleet, error) {
	f := &Fleet{log: log, server: access.redacted()}
	var err error
	if f.build, err = thisBuild(); err != nil {
		return nil, err
	}
	if f.conn, err = access.connect(f.connectionOptions()...); err != nil {
		return nil, err
	}
	if f.js, err = jetstream.New(f.conn); err == nil {
		err = f.despiteRestarts(ctx, func(ctx context.Context) error { return f.open(ctx, storage) })
	}
	if err != nil {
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

// pause is the time between two tries of a step.
const pause = 500 * time.Millisecond

// retry repeats a step until it succeeds, or has failed for as long as patience; 0 means forever.
func (f *Fleet) retry(ctx context.Context, patience time.Duration, step func() error) error {
	const quietFor = 4 * time.Second
	var firstFailure time.Time
	var reported *error
	defer func() { f.failing.CompareAndSwap(reported, nil) }()
	for {
		err := f.orDenied(step())
		if firstFailure.IsZero() {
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
			_ = f.createMissing(ctx, Storage{}) // it came back with an empty store; the next try tells if this helped
		}
		if time.Since(firstFailure) > quietFor && f.conn.IsConnected() {
			if reported == nil {
				f.log.Warnf("%v; still trying", err)
			}
			reported = &err
			f.failing.Store(reported)
		}
		sleep(ctx, pause)
	}
}

// despiteRestarts is for the first steps, whose failure is final unless the connection broke meanwhile.
func (f *Fleet) despiteRestarts(ctx context.Context, step func(context.Context) error) error {
	var outcome error
	err := f.retry(ctx, time.Minute, func() error {
		before := f.conn.Stats().Reconnects
		outcome = step(ctx)
		if !f.conn.IsConnected() || f.conn.Stats().Reconnects != before {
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

const askTimeout = 2 * time.Second

// ask returns the first answer on a subject, and is not ok if nobody gives one.
func (f *Fleet) ask(ctx context.Context, subject string) (answer string, ok bool) {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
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
