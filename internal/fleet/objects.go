package fleet

import (
	"bytes"
	"context"
	"errors"
	"io"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// forTransfer allows for a slow link. Without a deadline, the library gives any object five seconds.
func forTransfer(ctx context.Context, size int) (context.Context, context.CancelFunc) {
	const bytesPerSecond = 200 << 10
	return context.WithTimeout(ctx, time.Duration(10+size/bytesPerSecond)*time.Second)
}

func put(ctx context.Context, store jetstream.ObjectStore, name string, content io.Reader, size int) error {
	ctx, cancel := forTransfer(ctx, size)
	defer cancel()
	_, err := store.Put(ctx, jetstream.ObjectMeta{Name: name}, content)
	return err
}

func get(ctx context.Context, store jetstream.ObjectStore, name string, size int) ([]byte, error) {
	ctx, cancel := forTransfer(ctx, size)
	defer cancel()
	object, err := store.Get(ctx, name)
	if err != nil {
		return nil, err
	}
	defer object.Close()
	content := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = content.ReadFrom(object)
	return content.Bytes(), err
}

func remove(ctx context.Context, store jetstream.ObjectStore, name string) error {
	if err := store.Delete(ctx, name); !errors.Is(err, jetstream.ErrObjectNotFound) {
		return err
	}
	return nil
}

// isLost reports whether an object is absent or damaged, so that another try would not help.
func isLost(err error) bool {
	return errors.Is(err, jetstream.ErrObjectNotFound) || errors.Is(err, jetstream.ErrDigestMismatch)
}

// keep stores a result, of any size.
func (f *Fleet) keep(ctx context.Context, k key, r record) error {
	content, err := r.encode()
	if err != nil {
		return err
	}
	return put(ctx, f.results, string(k), bytes.NewReader(content), len(content))
}

// kept returns the result for a key, or nil if there is none that can be read.
func (f *Fleet) kept(ctx context.Context, k key) (*record, error) {
	var content []byte
	info, err := f.results.GetInfo(ctx, string(k))
	if err == nil {
		content, err = get(ctx, f.results, string(k), int(info.Size))
	}
	if isLost(err) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return decodeRecord(content), nil
}
