package fleet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// maxDeaths is how many workers one file may take with it.
const maxDeaths = 3

// try scans a job's file, unless it has killed too many workers. Each try is
// counted as a death beforehand, and taken back if the worker lives to do so.
// The queue's own count of deliveries includes restarts and orderly stops.
func (w *Worker) try(ctx context.Context, j job) (*record, error) {
	deaths, err := w.deaths(ctx, j)
	if err != nil {
		return nil, err
	}
	if deaths >= maxDeaths {
		result := scan.Failed(j.Key.fileHash(), fmt.Errorf("%d workers died while they scanned this file", deaths))
		return &record{Result: result, Circumstantial: true}, nil
	}
	try := func() (result scan.Result) {
		if err = w.setDeaths(ctx, j, deaths+1); err == nil {
			result, err = w.scan(ctx, j)
		}
		// The next file may start, and kill the worker, before this one's result is stored.
		if err == nil && ctx.Err() == nil {
			_ = w.setDeaths(ctx, j, deaths)
		}
		return result
	}
	var result scan.Result
	if deaths > 0 {
		w.pool.Alone(func() { result = try() }) // so that the blame for the next death falls on the right file
	} else {
		result = scan.InPool(&w.pool, try)
	}
	if err = cmp.Or(context.Cause(ctx), err); err == nil {
		return &record{Result: result, Circumstantial: result.Circumstantial, Timeout: j.Timeout}, nil
	}
	// A worker that has to end for want of memory has died of its file.
	if !errors.As(err, new(*limit.Error)) {
		takeBack := func() error { return w.setDeaths(context.WithoutCancel(ctx), j, deaths) }
		_ = w.retry(ctx, 0, takeBack)
	}
	return nil, err
}

func (w *Worker) deaths(ctx context.Context, j job) (int, error) {
	entry, err := w.tries.Get(ctx, j.Upload)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	return strconv.Atoi(string(entry.Value()))
}

func (w *Worker) setDeaths(ctx context.Context, j job, deaths int) error {
	_, err := w.tries.PutString(ctx, j.Upload, strconv.Itoa(deaths))
	return err
}

// scan fails only if the upload cannot be fetched.
func (w *Worker) scan(ctx context.Context, j job) (scan.Result, error) {
	if err := reserve(ctx, j.Size); err != nil {
		return scan.Failed(j.Key.fileHash(), err), nil
	}
	upload, err := get(ctx, w.uploads, j.Upload, j.Size)
	if err != nil {
		return scan.Result{}, err
	}
	rules, program, err := w.unpacker.unpack(upload)
	if err != nil {
		return scan.Failed(j.Key.fileHash(), err), nil
	}
	return w.Analyse(&scan.Scanner{Rules: rules, Timeout: j.Timeout, Explain: j.Detail == Explained, Ways: j.Detail == Ways}, ctx, program), nil
}

func reserve(ctx context.Context, bytes int) (err error) {
	defer limit.Catch(&err)
	limit.NewGuard(ctx).Reserve(bytes)
	return nil
}
