package summary

import (
	"unsafe"

	"github.com/bcaret/bcaret/internal/base/bulk"
	"github.com/bcaret/bcaret/internal/base/limit"
)

// A table holds a list for each key, all in one array.
type table[K ~int32, V any] struct {
	start  []int32
	values []V
}

func (t *table[K, V]) row(key K) []V { return t.values[t.start[key]:t.start[key+1]] }

// rows returns the lists of the keys from first up to end, as one.
func (t *table[K, V]) rows(first, end K) []V { return t.values[t.start[first]:t.start[end]] }

// newTable builds a table by a counting sort, which keeps the order within a
// row. It runs pairs twice; that must add the same pairs each time.
func newTable[K ~int32, V any](guard *limit.Guard, keys int, pairs func(*tableBuilder[K, V])) table[K, V] {
	b := &tableBuilder[K, V]{next: alloc[int32](guard, keys+2)}
	pairs(b)
	for key := range keys {
		b.next[key+2] += b.next[key+1]
	}
	b.values = alloc[V](guard, int(b.next[keys+1]))
	pairs(b)
	return table[K, V]{b.next[:keys+1], b.values}
}

type tableBuilder[K ~int32, V any] struct {
	next   []int32
	values []V // nil while counting
}

// counting reports whether this is the first of the two runs.
func (b *tableBuilder[K, V]) counting() bool { return b.values == nil }

func (b *tableBuilder[K, V]) add(key K, value V) {
	if b.values == nil {
		b.next[key+2]++
		return
	}
	b.values[b.next[key+1]] = value
	b.next[key+1]++
}

// alloc is make, within the memory limit.
func alloc[V any](guard *limit.Guard, length int) []V {
	var value V
	guard.Reserve(length * int(unsafe.Sizeof(value)))
	return bulk.Make[V](length)
}

// grow makes room for more values, within the memory limit. It doubles, where
// append would copy a large array again and again.
func grow[V any](guard *limit.Guard, values []V, more int) []V {
	if len(values)+more <= cap(values) {
		return values
	}
	return append(alloc[V](guard, max(len(values)+more, 2*cap(values)))[:0], values...)
}

// push is append, within the memory limit.
func push[V any](guard *limit.Guard, values *[]V, value V) {
	if len(*values) == cap(*values) {
		*values = grow(guard, *values, 16)
	}
	*values = append(*values, value)
}

// pop removes the last element of a stack and returns it.
func pop[V any](stack *[]V) V {
	last := len(*stack) - 1
	value := (*stack)[last]
	*stack = (*stack)[:last]
	return value
}
