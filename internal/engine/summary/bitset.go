package summary

import (
	"iter"
	"math/bits"
	"slices"
)

// A bitset is a set of small numbers. Sets that are combined have one length.
type bitset[T ~int32] []uint64

func wordsFor(size int) int { return (size + 63) / 64 }

func newBitset[T ~int32](size int) bitset[T] { return make(bitset[T], wordsFor(size)) }

func (s bitset[T]) has(i T) bool { return s[i>>6]&(1<<(i&63)) != 0 }
func (s bitset[T]) add(i T)      { s[i>>6] |= 1 << (i & 63) }
func (s bitset[T]) remove(i T)   { s[i>>6] &^= 1 << (i & 63) }

func (s bitset[T]) empty() bool {
	for _, word := range s {
		if word != 0 {
			return false
		}
	}
	return true
}

func (s bitset[T]) count() (members int) {
	for _, word := range s {
		members += bits.OnesCount64(word)
	}
	return members
}

func (s bitset[T]) meets(t bitset[T]) bool {
	for i, word := range s {
		if word&t[i] != 0 {
			return true
		}
	}
	return false
}

// absorb adds t to s, and reports whether s grew.
func (s bitset[T]) absorb(t bitset[T]) bool {
	var gained uint64
	for i, word := range t {
		gained |= word &^ s[i]
		s[i] |= word
	}
	return gained != 0
}

func (s bitset[T]) or(t bitset[T]) bitset[T] {
	out := slices.Clone(s)
	out.absorb(t)
	return out
}

func (s bitset[T]) and(t bitset[T]) bitset[T] {
	out := slices.Clone(s)
	for i, word := range t {
		out[i] &= word
	}
	return out
}

func (s bitset[T]) without(t bitset[T]) bitset[T] {
	out := slices.Clone(s)
	for i, word := range t {
		out[i] &^= word
	}
	return out
}

// chunk returns the members from start on, at most 64 and at most count of them, as a word.
func (s bitset[T]) chunk(start T, count int) uint64 {
	word := s[start>>6] >> (start & 63)
	if int(start&63)+count > 64 && start&63 != 0 {
		word |= s[start>>6+1] << (64 - start&63)
	}
	if count < 64 {
		word &= 1<<count - 1
	}
	return word
}

// absorbRange adds count positions of t, from start on, to s at to.
func (s bitset[T]) absorbRange(to T, t bitset[T], start T, count int) {
	for count > 0 {
		step := min(count, 64-int(to&63))
		s[to>>6] |= t.chunk(start, step) << (to & 63)
		to, start, count = to+T(step), start+T(step), count-step
	}
}

// all yields the members in ascending order.
func (s bitset[T]) all() iter.Seq[T] {
	return func(yield func(T) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(T(i<<6 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}
