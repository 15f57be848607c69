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

// Storage says how the server is to keep the streams. A zero leaves a setting as it is.
type Storage struct {
	Replicas int
	MaxBytes int64 // of all streams together, on each replica
}

// A stream is the queue, or what lies under one of the stores.
type stream struct {
	name    string
	percent int64 // of Storage.MaxBytes
	create  func(context.Context, jetstream.JetStream, Storage) error
}

var streams = []stream{
	{jobStream, 3, func(ctx context.Context, js jetstream.JetStream, s Storage) error {
		_, err := js.CreateStream(ctx, jetstream.StreamConfig{
			Name: jobStream, Subjects: []string{jobSubjects + ".>"}, Retention: jetstream.WorkQueuePolicy, MaxAge: keepJobs,
			// One job for each key. Message ids would hold for two minutes, whether the job is done or not.
			MaxMsgsPerSubject: 1, Discard: jetstream.DiscardNew, DiscardNewPerSubject: true,
			Replicas: s.Replicas, MaxBytes: s.MaxBytes,
		})
		return err
	}},
	{"OBJ_" + uploadBucket, 60, objectStore(uploadBucket, keepJobs)},
	{"OBJ_" + resultBucket, 35, objectStore(resultBucket, keepResults)},
	{"KV_" + tryBucket, 2, func(ctx context.Context, js jetstream.JetStream, s Storage) error {
		_, err := js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: tryBucket, TTL: keepJobs, Replicas: s.Replicas, MaxBytes: s.MaxBytes})
		return err
	}},
}

func objectStore(bucket string, age time.Duration) func(context.Context, jetstream.JetStream, Storage) error {
	return func(ctx context.Context, js jetstream.JetStream, s Storage) error {
		_, err := js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: bucket, TTL: age, Replicas: s.Replicas, MaxBytes: s.MaxBytes})
		return err
	}
}

// share returns the stream's part of the storage.
func (s stream) share(all Storage) Storage {
	if all.MaxBytes > 0 {
		all.MaxBytes = max(1, all.MaxBytes/100*s.percent)
	}
	return all
}

func (f *Fleet) open(ctx context.Context, storage Storage) error {
	if err := f.createMissing(ctx, storage); err != nil {
		return err
	}
	var errs [4]error
	f.jobs, errs[0] = f.js.Stream(ctx, jobStream)
	f.uploads, errs[1] = f.js.ObjectStore(ctx, uploadBucket)
	f.results, errs[2] = f.js.ObjectStore(ctx, resultBucket)
	f.tries, errs[3] = f.js.KeyValue(ctx, tryBucket)
	return cmp.Or(errs[:]...)
}

// createMissing looks each stream up first. An operator may have made it with other
// settings, for users who may not create streams, or whose account would refuse ours.
func (f *Fleet) createMissing(ctx context.Context, storage Storage) error {
	for _, s := range streams {
		_, err := f.js.Stream(ctx, s.name)
		switch {
		case errors.Is(err, jetstream.ErrStreamNotFound):
			err = f.create(ctx, s, storage)
		case errors.Is(err, nats.ErrNoResponders):
			_, reason := f.js.AccountInfo(ctx) // it tells whether JetStream is off
			err = cmp.Or(reason, err)
		case err != nil:
			err = fmt.Errorf("the stream %s: %w", s.name, f.orDenied(err))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// maxBytesRequired is JetStream's code for an account that takes no stream without a size.
const maxBytesRequired jetstream.ErrorCode = 10113

func (f *Fleet) create(ctx context.Context, s stream, storage Storage) error {
	err := s.create(ctx, f.js, s.share(storage))
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok && refusal.ErrorCode == maxBytesRequired {
		storage.MaxBytes, err = f.modestSize(ctx, storage.Replicas)
		if err == nil {
			err = s.create(ctx, f.js, s.share(storage))
		}
	}
	if err == nil || errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) || errors.Is(err, jetstream.ErrBucketExists) {
		return nil // perhaps someone else was faster
	}
	return fmt.Errorf("cannot create the stream %s: %w; an operator can create it with 'bcaret-fleet setup'", s.name, f.orDenied(err))
}

// modestSize returns a size for all streams that leaves half of the account's storage to others.
func (f *Fleet) modestSize(ctx context.Context, replicas int) (int64, error) {
	account, err := f.js.AccountInfo(ctx)
	if err != nil {
		return 0, err
	}
	replicas = max(replicas, 1)
	limits := account.Limits
	if tier, ok := account.Tiers[fmt.Sprint("R", replicas)]; ok {
		limits = tier.Limits
	}
	size := int64(4 << 30)
	if limits.MaxStore > 0 {
		size = min(size, limits.MaxStore/2/int64(replicas))
	}
	if limits.StoreMaxStreamBytes > 0 {
		size = min(size, limits.StoreMaxStreamBytes)
	}
	return size, nil
}

// orDenied replaces a timeout by its cause, if that is a request that the user may not make: the server answers none.
func (f *Fleet) orDenied(err error) error {
	if last := f.conn.LastError(); errors.Is(err, context.DeadlineExceeded) && errors.Is(last, nats.ErrPermissionViolation) {
		return last
	}
	return err
}

// A StreamState is how the server keeps a stream.
type StreamState struct {
	Name string
	Storage
	Bytes uint64 // in use
}

// Setup creates the streams that are missing, and gives all of them the storage.
func Setup(ctx context.Context, access Access, storage Storage, log Log) ([]StreamState, error) {
	f, err := join(ctx, access, storage, log)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	var states []StreamState
	for _, s := range streams {
		info, err := f.resize(ctx, s.name, s.share(storage))
		if err != nil {
			return states, fmt.Errorf("cannot change the stream %s: %w", s.name, f.orDenied(err))
		}
		states = append(states, StreamState{s.name, Storage{info.Config.Replicas, max(0, info.Config.MaxBytes)}, info.State.Bytes})
	}
	return states, nil
}

func (f *Fleet) resize(ctx context.Context, name string, storage Storage) (*jetstream.StreamInfo, error) {
	s, err := f.js.Stream(ctx, name)
	if err != nil {
		return nil, err
	}
	info := s.CachedInfo()
	config := info.Config
	config.Replicas, config.MaxBytes = cmp.Or(storage.Replicas, config.Replicas), cmp.Or(storage.MaxBytes, config.MaxBytes)
	if config.Replicas == info.Config.Replicas && config.MaxBytes == info.Config.MaxBytes {
		return info, nil
	}
	if storage.MaxBytes > 0 && uint64(storage.MaxBytes) < info.State.Bytes { // the server would drop the oldest
		return nil, fmt.Errorf("it holds %d bytes, and would get only %d", info.State.Bytes, storage.MaxBytes)
	}
	if s, err = f.js.UpdateStream(ctx, config); err != nil {
		return nil, err
	}
	return s.CachedInfo(), nil
}
