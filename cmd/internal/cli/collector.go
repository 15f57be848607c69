package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/bcaret/bcaret/internal/base/bulk"
	"github.com/bcaret/bcaret/internal/base/limit"
)

// firstHeap is how large the heap gets before its first collection: 12 times Go's usual 4 MB.
// Most of what a command allocates at its start is the model, which it keeps.
const firstHeap = 48 << 20

// CollectSooner lets the heap grow by half between collections, in place of doubling.
// It is for a command that keeps much and drops much, and comes before LimitMemory.
func CollectSooner() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(50)
	}
}

// PrepareHeap is for a command that moves much data, and does not call LimitMemory.
func PrepareHeap() { prepareHeap(freeMemory()) }

// prepareHeap makes the start of a command cheap, if it has memory to spare.
func prepareHeap(room int64) {
	if !strings.Contains(os.Getenv("GODEBUG"), "disablethp=1") {
		bulk.UseHugePages()
	}
	if os.Getenv("GOGC") != "" || room < 16*firstHeap {
		return
	}
	usual := debug.SetGCPercent(-1)
	// The heap reuses the addresses of a dropped array, and they keep their huge
	// pages. That halves the time of a run that would take a fifth of a second.
	bulk.Make[byte](3 * firstHeap)
	runtime.GC()
	debug.SetGCPercent(12 * 100)
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}

// CollectLater puts the next collection off. It is for work that keeps nearly all that it
// allocates, where a collection frees little and slows the work beside it.
func CollectLater() {
	if os.Getenv("GOGC") == "" && limit.MemoryInUse() > firstHeap { // until then, it is put off anyway
		debug.SetGCPercent(4 * usualPercent)
		runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usualPercent)
	}
}

const usualPercent = 100
