package linear

import (
	"encoding/binary"
	"iter"
	mathbits "math/bits"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// A bits is a set of small numbers. Sets that are combined have one length.
type bits []uint64

func wordsFor(size int) int { return (size + 63) / 64 }

func (s bits) has(i int) bool { return s[i>>6]&(1<<(i&63)) != 0 }
func (s bits) add(i int)      { s[i>>6] |= 1 << (i & 63) }
func (s bits) remove(i int)   { s[i>>6] &^= 1 << (i & 63) }

func (s bits) absorb(t bits) {
	for i, word := range t {
		s[i] |= word
	}
}

func (s bits) or(t bits) bits {
	out := slices.Clone(s)
	out.absorb(t)
	return out
}

func (s bits) and(t bits) bits {
	out := slices.Clone(s)
	for i, word := range t {
		out[i] &= word
	}
	return out
}

func (s bits) without(t bits) bits {
	out := slices.Clone(s)
	for i, word := range t {
		out[i] &^= word
	}
	return out
}

func (s bits) within(t bits) bool {
	for i, word := range s {
		if word&^t[i] != 0 {
			return false
		}
	}
	return true
}

func (s bits) count() (members int) {
	for _, word := range s {
		members += mathbits.OnesCount64(word)
	}
	return members
}

// all yields the members in ascending order.
func (s bits) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(i<<6 + mathbits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// A setID numbers a set in a setTable. The empty set is 0.
type setID int32

// A setTable gives equal sets of one length equal numbers.
type setTable struct {
	guard *limit.Guard
	sets  []bits
	ids   map[string]setID
	key   []byte
}

func newSetTable(guard *limit.Guard, words int) *setTable {
	t := &setTable{guard: guard, ids: map[string]setID{}}
	t.id(make(bits, words))
	return t
}

func (t *setTable) id(set bits) setID {
	t.key = t.key[:0]
	for _, word := range set {
		t.key = binary.LittleEndian.AppendUint64(t.key, word)
	}
	id, ok := t.ids[string(t.key)]
	if !ok {
		t.guard.Reserve(2*len(t.key) + 64)
		id = setID(len(t.sets))
		t.sets, t.ids[string(t.key)] = append(t.sets, slices.Clone(set)), id
	}
	return id
}
