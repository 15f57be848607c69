package scan

import (
	"context"
	"sync/atomic"
)

// A Func scans one file. An error ends the whole scan, so what is wrong with
// the file itself belongs in the result.
type Func func(context.Context, File) (Result, error)

// Each scans so many files at a time, and calls done, on the caller's
// goroutine, as each finishes. When ctx ends it returns the cause at once,
// without waiting for a read that blocks.
func Each(ctx context.Context, files []File, jobs int, scan Func, done func(index int, result Result)) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	type outcome struct {
		index  int
		result Result
	}
	outcomes := make(chan outcome)
	var taken atomic.Int64
	work := func() {
		for ctx.Err() == nil {
			index := int(taken.Add(1) - 1)
			if index >= len(files) {
				return
			}
			result, err := scan(ctx, files[index])
			if err != nil {
				cancel(err)
			}
			// Work that was cut short has no result.
			if ctx.Err() != nil {
				return
			}
			select {
			case outcomes <- outcome{index, result}:
			case <-ctx.Done():
			}
		}
	}
	for range min(jobs, len(files)) {
		go work()
	}
	for range files {
		select {
		case o := <-outcomes:
			done(o.index, o.result)
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}
