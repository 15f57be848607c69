package limit

import (
	"context"
	"errors"
	"runtime"
	"runtime/metrics"

	"github.com/dustin/go-humanize"
)

type (
	ceilingKey struct{}
	settingKey struct{}
)

// WithMemory returns a context under which guards keep MemoryInUse below so many bytes.
func WithMemory(ctx context.Context, bytes int64) context.Context {
	return context.WithValue(ctx, ceilingKey{}, bytes)
}

// Ceiling returns the bytes of WithMemory, or 0.
func Ceiling(ctx context.Context) int64 {
	ceiling, _ := ctx.Value(ceilingKey{}).(int64)
	return ceiling
}

// WithMemorySetting tells OutOfMemoryUnder the bound as the user knows it, and the flag or option that sets it.
func WithMemorySetting(ctx context.Context, bytes int64, setting string) context.Context {
	return context.WithValue(ctx, settingKey{}, humanize.IBytes(uint64(bytes))+", which "+setting+" sets")
}

// OutOfMemoryUnder is OutOfMemory, with what WithMemorySetting has said.
func OutOfMemoryUnder(ctx context.Context) *Error {
	reached := OutOfMemory()
	if setting, ok := ctx.Value(settingKey{}).(string); ok {
		reached.Reason += " (" + setting + ")"
	}
	return reached
}

// OutOfMemory returns the error of work that reached the memory ceiling.
func OutOfMemory() *Error { return &Error{Reason: "the memory limit was reached", Memory: true} }

// IsOutOfMemory reports whether err is owed to the memory ceiling.
func IsOutOfMemory(err error) bool {
	reached, ok := errors.AsType[*Error](err)
	return ok && reached.Memory
}

// MemoryInUse returns the bytes that the Go runtime holds and could not give
// back to the system at once: the heap with its garbage, stacks and bookkeeping.
func MemoryInUse() int64 {
	samples := [...]metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
	}
	metrics.Read(samples[:])
	return int64(samples[0].Value.Uint64() - samples[1].Value.Uint64() - samples[2].Value.Uint64())
}

// fits reports whether so many more bytes fit under the ceiling, if need be after a collection.
func fits(wanted, ceiling int64) bool {
	if wanted <= ceiling-MemoryInUse() {
		return true
	}
	runtime.GC()
	// Without some room to spare, the work would go on at the pace of the collector.
	return wanted <= ceiling-ceiling/10-MemoryInUse()
}
