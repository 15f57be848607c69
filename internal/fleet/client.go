package fleet

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"

	"github.com/bcaret/bcaret/internal/verify/scan"
)

const (
	// maxReaders bounds the files that a client holds in memory.
	maxReaders = 4
	// lookEvery is how soon a client notices that a job, or the word of its result, was lost.
	lookEvery = 5 * time.Second
)

// A Request says what a client wants of each file.
type Request struct {
	Rules    *scan.Rules
	Detail   Detail
	Timeout  time.Duration // for the analysis of one file; 0 means none
	Patience time.Duration // how long to go on without a server or a worker; 0 means forever
	Retry    bool          // do not reuse a result that is owed to time, memory or dead workers
}

// A Client has files scanned by the fleet. It is safe for concurrent use.
type Client struct {
	*Fleet
	Request
	rulesLine []byte
	digest    digest
	readers   *semaphore.Weighted
	waiting   atomic.Int64 // files in the queue
}

// NewClient returns a client for a request.
func (f *Fleet) NewClient(request Request) (*Client, error) {
	var files []ruleFile
	for _, file := range request.Rules.Files {
		files = append(files, ruleFile{file.Name, file.Text})
	}
	line, err := json.Marshal(files)
	return &Client{Fleet: f, Request: request, rulesLine: append(line, '\n'), digest: digestOf(files), readers: semaphore.NewWeighted(maxReaders)}, err
}

// File is a scan.Func. The path of the file never leaves this machine.
func (c *Client) File(ctx context.Context, file scan.File) (scan.Result, error) {
	for redo := c.Retry; ; redo = false {
		var k key
		var result *scan.Result
		err := c.retry(ctx, c.Patience, func() (err error) {
			k, result, err = c.submit(ctx, file, redo)
			return err
		})
		if err == nil && result == nil {
			result, err = c.await(ctx, k)
		}
		if err != nil {
			return scan.Result{}, err
		}
		if result != nil {
			setPath(result, file.Path)
			return *result, nil
		}
	}
}

// submit returns a file's result if that needs no worker, and otherwise sees to it that its job is in the queue.
func (c *Client) submit(ctx context.Context, file scan.File, redo bool) (key, *scan.Result, error) {
	if err := c.readers.Acquire(ctx, 1); err != nil {
		return "", nil, err
	}
	defer c.readers.Release(1)
	sample, result := file.Read(ctx)
	if result != nil {
		return "", result, nil
	}
	k := c.build.key(sample.SHA256, c.digest).with(c.Detail)
	r, queued, err := c.look(ctx, k)
	if r != nil && err == nil {
		if r.serves(c.Timeout) && !(redo && r.Circumstantial) {
			return k, &r.Result, nil
		}
		err = remove(ctx, c.results, string(k))
	}
	if err != nil || queued {
		return k, nil, err
	}
	// Where the streams have a size, the files that wait will make room.
	for err = c.enqueue(ctx, k, sample.Data); isRefused(err, "maximum bytes") && c.waiting.Load() > 0 && ctx.Err() == nil; {
		sleep(ctx, pause)
		err = c.enqueue(ctx, k, sample.Data)
	}
	return k, nil, err
}

// look asks for the job first: a worker stores the result before it ends the job, so one of them is seen.
func (c *Client) look(ctx context.Context, k key) (_ *record, queued bool, err error) {
	_, err = c.jobs.GetLastMsgForSubject(ctx, c.build.jobSubject(k))
	queued = err == nil
	if !queued && !errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, false, err
	}
	r, err := c.kept(ctx, k)
	return r, queued, err
}

// isRefused reports whether a stream kept a message out, for one of its limits.
func isRefused(err error, limit string) bool {
	const storeFailed jetstream.ErrorCode = 10077
	refusal, ok := errors.AsType[*jetstream.APIError](err)
	return ok && refusal.ErrorCode == storeFailed && strings.Contains(refusal.Description, limit)
}

func (c *Client) enqueue(ctx context.Context, k key, program []byte) error {
	j := job{Key: k, Upload: rand.Text(), Size: len(c.rulesLine) + len(program), Timeout: c.Timeout, Detail: c.Detail}
	message, err := json.Marshal(j)
	if err != nil {
		return err
	}
	if err = put(ctx, c.uploads, j.Upload, io.MultiReader(bytes.NewReader(c.rulesLine), bytes.NewReader(program)), j.Size); err == nil {
		_, err = c.js.Publish(ctx, c.build.jobSubject(k), message)
	}
	if err == nil {
		return nil
	}
	_ = remove(context.WithoutCancel(ctx), c.uploads, j.Upload) // or else it expires
	if isRefused(err, "per subject") {
		return nil // the same job was put there meanwhile
	}
	return err
}

// await returns the result of a job, or nil if the file must be submitted again.
func (c *Client) await(ctx context.Context, k key) (*scan.Result, error) {
	c.waiting.Add(1)
	defer c.waiting.Add(-1)
	done, err := c.conn.SubscribeSync(k.doneSubject())
	if err != nil {
		return nil, err
	}
	defer done.Unsubscribe()
	for {
		var r *record
		var queued bool
		err := c.retry(ctx, c.Patience, func() (err error) {
			r, queued, err = c.look(ctx, k)
			return err
		})
		switch {
		case err != nil:
			return nil, err
		case r != nil && r.serves(c.Timeout):
			return &r.Result, nil
		case !queued:
			return nil, nil
		}
		soon, cancel := context.WithTimeout(ctx, lookEvery)
		_, _ = done.NextMsgWithContext(soon)
		cancel()
	}
}
