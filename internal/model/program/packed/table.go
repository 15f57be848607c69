package packed

import (
	"math"
	"math/bits"

	"github.com/bcaret/bcaret/internal/base/bulk"
	"github.com/bcaret/bcaret/internal/base/limit"
)

// A Table numbers keys of one length densely from 0. It is a hash table with linear probing.
type Table[ID ~int32] struct {
	guard *limit.Guard
	width int
	keys  []uint64
	slots []uint64 // the high half of a hash, then the id plus one; 0 if free
	shift uint     // turns a hash into an index of slots
	count int
}

// NewTable returns a table for keys of so many words. Intern counts its memory against guard.
func NewTable[ID ~int32](guard *limit.Guard, width int) *Table[ID] {
	const slotBits = 4
	return &Table[ID]{guard: guard, width: width, slots: make([]uint64, 1<<slotBits), shift: 64 - slotBits}
}

// Len returns how many keys there are.
func (t *Table[ID]) Len() int { return t.count }

// Key returns the key with an id. Do not change it.
func (t *Table[ID]) Key(id ID) []uint64 { return t.keys[int(id)*t.width:][:t.width] }

const idBits = 1<<32 - 1

// Intern returns the id of a key, and first adds a copy of it if it is new.
func (t *Table[ID]) Intern(key []uint64) ID {
	hash := Hash(key) &^ idBits
	i := int(hash >> (t.shift & 63))
	for ; t.slots[i] != 0; i = (i + 1) & (len(t.slots) - 1) {
		if slot := t.slots[i]; slot&^idBits == hash && Equal(t.Key(ID(slot-1)), key) {
			return ID(slot - 1)
		}
	}
	return t.add(key, hash, i)
}

func (t *Table[ID]) add(key []uint64, hash uint64, slot int) ID {
	if t.count == math.MaxInt32/2 {
		limit.Exceeded("the variables take more than %d combinations of values", t.count)
	}
	if len(t.keys)+t.width > cap(t.keys) {
		size := 2*len(t.keys) + 8*t.width
		t.guard.Reserve(8 * size)
		t.keys = append(bulk.Make[uint64](size)[:0], t.keys...)
	}
	t.keys = append(t.keys, key...)
	t.count++
	t.slots[slot] = hash | uint64(t.count)
	if 2*t.count > len(t.slots) {
		t.grow()
	}
	return ID(t.count - 1)
}

func (t *Table[ID]) grow() {
	t.guard.Reserve(16 * len(t.slots))
	slots := bulk.Make[uint64](2 * len(t.slots))
	t.shift--
	for _, slot := range t.slots {
		if slot != 0 {
			i := int(slot >> t.shift)
			for slots[i] != 0 {
				i = (i + 1) & (len(slots) - 1)
			}
			slots[i] = slot
		}
	}
	t.slots = slots
}

// Hash mixes words.
func Hash(words []uint64) uint64 {
	var hash uint64
	for _, word := range words {
		high, low := bits.Mul64(hash^word^0xa0761d6478bd642f, 0xe7037ed1a0b428db)
		hash = (high ^ low) * 0x9e3779b97f4a7c15
	}
	return hash
}

// Equal compares words of one length. For a word or two, that beats a call of the runtime.
func Equal(a, b []uint64) bool {
	for i, word := range a {
		if word != b[i] {
			return false
		}
	}
	return true
}
