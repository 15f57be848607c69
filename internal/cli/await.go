package cli

import (
	"context"

	"github.com/bcaret/bcaret/internal/fault"
)

// Await returns the result of work or, as soon as ctx ends, its cause. It is for
// work that may not notice the end, such as a read from a terminal.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var (
		result T
		err    error
	)
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer fault.Catch(&err)
		result, err = work()
	}()
	select {
	case <-done:
		return result, err
	case <-ctx.Done():
		return *new(T), context.Cause(ctx)
	}
}
