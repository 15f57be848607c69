// Package bulk allocates the arrays that grow with a model.
package bulk

import "unsafe"

// hugePage is the size of a huge page on amd64, and on arm64 as usually set up.
const hugePage = 2 << 20

// Make is make([]E, length), on huge pages where the system gives them only on
// request. With small pages, a large model spends a fifth of its time in page
// faults and address translation.
func Make[E any](length int) []E {
	values := make([]E, length)
	if size := length * int(unsafe.Sizeof(*new(E))); size >= hugePage {
		preferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), size))
	}
	return values
}
