package cli

import (
	"context"
	"math"
	"runtime/debug"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// programImage allows for the resident pages of the executable, which the Go runtime does not count.
const programImage = 10 << 20

// leastRoom is enough for the runtime and a small model. Under a smaller bound such a
// model is still read, so that its checks can be named as unknown.
const leastRoom = 12 << 20

// LimitMemory bounds the process's resident size, for work under the returned
// context. With 0 bytes, the bound is three quarters of what the machine has free.
//
// Three things keep the bound. The collector works harder near it. Guards stop
// the work that would pass it. And should unguarded work pass it even so, a
// watchdog ends the command.
func (c *Console) LimitMemory(ctx context.Context, bytes int64) context.Context {
	if bytes == 0 {
		bytes = freeMemory() / 4 * 3
	}
	room := max(bytes-programImage, 1)
	c.room = max(room, leastRoom)
	prepareHeap(room)
	// The runtime aims a little below its limit. Guards act below that, or the collector would never rest.
	debug.SetMemoryLimit(min(c.room-c.room/20, debug.SetMemoryLimit(-1)))
	ctx = limit.WithMemorySetting(ctx, bytes, "--max-memory")
	go c.watchMemory(c.room, limit.OutOfMemoryUnder(ctx))
	return limit.WithMemory(ctx, guardCeiling(room))
}

func guardCeiling(room int64) int64 { return room - room/10 }

// timeToFill returns the least time in which the process could take so many more bytes.
func timeToFill(bytes int64) time.Duration {
	const bytesPerNanosecond = 4
	return time.Duration(bytes / bytesPerNanosecond)
}

// freeMemory returns what the process can take, within its container if it has one.
func freeMemory() int64 {
	free := systemFreeMemory()
	if allowed, err := memlimit.FromCgroup(); err == nil {
		free = min(free, allowed)
	}
	return int64(min(free, math.MaxInt))
}

// totalMemory returns the size of the machine's memory, or no bound if the system does not tell.
func totalMemory() uint64 {
	if total, err := memlimit.FromSystem(); err == nil {
		return total
	}
	return math.MaxInt64
}

func (c *Console) watchMemory(room int64, reached error) {
	const patience = 3 // collections, so that a guard gets its turn first
	for strikes := 0; strikes < patience; {
		left := room - limit.MemoryInUse()
		if strikes++; left >= 0 {
			strikes = 0
		}
		select {
		case <-c.closed:
			return
		case <-time.After(max(timeToFill(left), 10*time.Millisecond)):
		}
		if strikes > 0 {
			debug.FreeOSMemory()
		}
	}
	c.cancel(reached)
	select {
	case <-c.closed:
	case <-time.After(refreshEvery):
		c.abort(reached, Unknown)
	}
}
