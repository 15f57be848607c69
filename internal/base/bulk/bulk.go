// Package bulk allocates the arrays that grow with a model.
package bulk

import (
	"sync/atomic"
	"unsafe"
)

// hugePage is the size of a huge page on amd64, and on arm64 as usually set up.
const hugePage = 2 << 20

var useHugePages atomic.Bool

// UseHugePages makes Make ask for huge pages. With small pages, a large model
// spends a fifth of its time in page faults and address translation. The mark
// stays on the heap after the array has gone, so only a command may call this, and not the library.
func UseHugePages() { useHugePages.Store(true) }

// Make is make([]E, length), on huge pages after UseHugePages.
func Make[E any](length int) []E {
	values := make([]E, length)
	if size := length * int(unsafe.Sizeof(*new(E))); size >= hugePage && useHugePages.Load() {
		preferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), size))
	}
	return values
}
