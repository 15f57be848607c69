package cli

import (
	"context"
	"time"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/base/limit"
)

// AwaitInput returns the result of read or, as soon as ctx ends, its cause. It
// follows LimitMemory, and is for a reader that may notice neither that end nor
// the bound. No work could go on without the input, so the reader is given up
// the moment the process passes the bound.
func AwaitInput[T any](ctx context.Context, c *Console, read func(context.Context) (T, error)) (T, error) {
	var (
		result T
		err    error
	)
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer fault.Catch(&err)
		result, err = read(limit.WithMemory(ctx, guardCeiling(c.room)))
	}()
	for left := c.room - limit.MemoryInUse(); left >= 0; left = c.room - limit.MemoryInUse() {
		select {
		case <-done:
			return result, err
		case <-ctx.Done():
			return *new(T), context.Cause(ctx)
		case <-time.After(max(timeToFill(left), time.Millisecond)):
		}
	}
	return *new(T), limit.OutOfMemoryUnder(ctx)
}
