// Package limit stops long computations at a deadline or a memory ceiling.
//
// A computation calls Guard.Tick in its loops and Guard.Reserve before a large
// allocation. Either may unwind it, up to the exported function that deferred
// Catch, so that inner loops need not pass errors along.
package limit

import (
	"context"
	"fmt"
	"time"
	"unsafe"
)

// An Error says which limit was reached. It makes a verdict unknown.
type Error struct {
	Reason string
	Memory bool // the limit was the memory ceiling
}

func (e *Error) Error() string { return e.Reason }

// WithTimeout starts a clock whose end is a reached limit. A timeout of 0 means none.
func WithTimeout(ctx context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	if timeout <= 0 {
		return ctx, func() {}
	}
	return context.WithTimeoutCause(ctx, timeout, &Error{Reason: fmt.Sprintf("the time limit of %v was reached", timeout)})
}

// A Guard watches the limits of one goroutine's work.
type Guard struct {
	ctx     context.Context
	ceiling int64
	credit  int
}

// NewGuard returns a guard that stops when ctx ends or its memory ceiling is reached.
func NewGuard(ctx context.Context) *Guard {
	return &Guard{ctx: ctx, ceiling: Ceiling(ctx)}
}

// pollEvery is the work between two looks at the limits: well under a millisecond.
const pollEvery = 1 << 14

// Tick accounts for one small step of work.
func (g *Guard) Tick() { g.Spend(1) }

// Spend accounts for so many small steps.
func (g *Guard) Spend(steps int) {
	if g.credit -= steps; g.credit < 0 {
		g.poll(0)
	}
}

// Reserve stops the work unless so many more bytes fit under the ceiling.
func (g *Guard) Reserve(bytes int) {
	if g.credit -= bytes / 64; g.credit < 0 {
		g.poll(int64(bytes))
	}
}

// Append is append for the slices that grow with the work: it asks before it takes more memory.
func Append[T any](g *Guard, list []T, item T) []T {
	if len(list) == cap(list) {
		g.Reserve(len(list) * int(unsafe.Sizeof(item)) * 5 / 4)
	}
	g.Tick()
	return append(list, item)
}

func (g *Guard) poll(wanted int64) {
	g.credit = pollEvery
	if g.ctx.Err() != nil {
		Stop(context.Cause(g.ctx))
	}
	if g.ceiling > 0 && !fits(wanted, g.ceiling) {
		Stop(OutOfMemoryUnder(g.ctx))
	}
}

type stop struct{ cause error }

// Stop unwinds the goroutine up to Catch, which reports cause.
func Stop(cause error) { panic(stop{cause}) }

// Exceeded stops the work with an Error.
func Exceeded(format string, args ...any) { Stop(&Error{Reason: fmt.Sprintf(format, args...)}) }

// Catch, when deferred, turns a Stop into *err.
func Catch(err *error) {
	switch caught := recover().(type) {
	case nil:
	case stop:
		*err = caught.cause
	default:
		panic(caught)
	}
}
