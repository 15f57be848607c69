package linear

import (
	"unsafe"

	"github.com/bcaret/bcaret/internal/base/limit"
)

const chunkBits = 8

// A column is an array of zeros without an end. It takes memory in chunks, so
// that nothing is copied as it grows, and pointers into it stay valid.
type column[K ~int32, V any] struct {
	guard  *limit.Guard
	chunks []*[1 << chunkBits]V
}

func (c *column[K, V]) at(i K) *V {
	if chunk := int(i >> chunkBits); chunk < len(c.chunks) && c.chunks[chunk] != nil {
		return &c.chunks[chunk][i&(1<<chunkBits-1)]
	}
	return c.extend(i)
}

func (c *column[K, V]) extend(i K) *V {
	chunk := int(i >> chunkBits)
	for len(c.chunks) <= chunk {
		c.chunks = append(c.chunks, nil)
	}
	c.guard.Reserve(int(unsafe.Sizeof(*c.chunks[chunk])))
	c.chunks[chunk] = new([1 << chunkBits]V)
	return &c.chunks[chunk][i&(1<<chunkBits-1)]
}

// push is append, within the memory limit.
func push[V any](guard *limit.Guard, values *[]V, value V) {
	if len(*values) == cap(*values) {
		room := 2*len(*values) + 8
		guard.Reserve(room * int(unsafe.Sizeof(value)))
		*values = append(make([]V, 0, room), *values...)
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
