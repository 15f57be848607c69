package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// postponeCollection lets the heap reach some 48 MB before the first collection,
// and not 4. Most of what a command allocates at its start is the model, which it keeps.
func postponeCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(1200)
	runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
