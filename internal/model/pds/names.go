package pds

import (
	"hash/maphash"
	"iter"
	"math/bits"
	"math/rand/v2"
	"strconv"
	"unsafe"

	"github.com/bcaret/bcaret/internal/base/bulk"
)

// Names numbers names densely, from 0. It holds no pointer for each name, so
// that millions of them cost the garbage collector nothing. The zero value is
// empty. Lookups may run side by side, but not beside an Intern.
type Names[ID ~int32] struct {
	numerals ID // the first so many ids are their own names, and stored nowhere
	text     []byte
	ends     []int
	slots    []slot // open addressing; the length is a power of two
}

// A slot has its key in halves, so that it takes 12 bytes and not 16.
type slot struct {
	low, high uint32
	entry     int32 // the id plus one; 0 in a free slot
}

func (s *slot) key() key { return key(s.high)<<32 | key(s.low) }

// A key is a short name itself, so that its lookup reads no text, or else the hash of the name.
type key uint64

const hashed key = 1 << 63

var (
	seed       = maphash.MakeSeed()
	multiplier = rand.Uint64() | 1
)

// keyOf packs the bytes of a short name. The top byte is their count, or else the eighth of them.
func keyOf(name string) key {
	word := func(s string) key { return key(s[0]) | key(s[1])<<8 | key(s[2])<<16 | key(s[3])<<24 }
	switch size := uint(len(name)); {
	case size == 0:
		return 0
	case size < 4:
		return key(name[0]) | key(name[size/2])<<8 | key(name[size-1])<<16 | key(size)<<56
	case size < 8:
		return word(name) | word(name[size-4:])>>(8*(8-size))<<32 | key(size)<<56
	case size == 8 && int8(name[7]) >= 8:
		return word(name) | word(name[4:])<<32
	}
	return key(maphash.String(seed, name)) | hashed
}

// home returns the first of so many slots in which a key may be. It keeps the
// order of keys when the slots double, so that they are moved in one sweep.
func (k key) home(slots int) int {
	high, low := bits.Mul64(uint64(k), multiplier)
	home, _ := bits.Mul64((high^low)*0x9e3779b97f4a7c15, uint64(slots))
	return int(home)
}

// Numerals returns the names "0", "1" and so on, count of them, at no cost. More can be added.
func Numerals[ID ~int32](count ID) Names[ID] { return Names[ID]{numerals: count} }

// Len returns the number of names.
func (n *Names[ID]) Len() int { return int(n.numerals) + len(n.ends) }

// Name returns the name that has an id.
func (n *Names[ID]) Name(id ID) string { return string(n.bytes(id)) }

// All yields each id with its name.
func (n *Names[ID]) All() iter.Seq2[ID, string] {
	return func(yield func(ID, string) bool) {
		for id := range ID(n.Len()) {
			if !yield(id, n.Name(id)) {
				return
			}
		}
	}
}

// Has reports whether a name has an id.
func (n *Names[ID]) Has(name string) bool {
	_, ok := n.Lookup(name)
	return ok
}

// Lookup returns the id of a name, if it has one.
func (n *Names[ID]) Lookup(name string) (ID, bool) {
	if id, ok := n.numeral(name); ok || len(n.ends) == 0 {
		return id, ok
	}
	found := n.find(name, keyOf(name))
	return ID(found.entry - 1), found.entry != 0
}

// Intern returns the id of a name, a new one if need be. It keeps no reference to name.
func (n *Names[ID]) Intern(name string) ID { return n.intern(name, keyOf(name)) }

func (n *Names[ID]) intern(name string, k key) ID {
	if n.numerals > 0 {
		if id, ok := n.numeral(name); ok {
			return id
		}
	}
	if 2*len(n.ends) >= len(n.slots) {
		n.rehash()
	}
	found := n.find(name, k)
	if found.entry == 0 {
		n.text = append(grow(n.text, len(name)), name...)
		n.ends = append(grow(n.ends, 1), len(n.text))
		*found = slot{uint32(k), uint32(k >> 32), int32(n.Len())}
	}
	return ID(found.entry - 1)
}

func (n *Names[ID]) numeral(name string) (ID, bool) {
	if n.numerals == 0 || name == "" || name[0] > '9' || name[0] < '1' && name != "0" {
		return -1, false
	}
	value, err := strconv.Atoi(name)
	if err != nil || value >= int(n.numerals) {
		return -1, false
	}
	return ID(value), true
}

// InternBytes is Intern for a name in a buffer, which it does not copy to look it up.
func (n *Names[ID]) InternBytes(name []byte) ID { return n.Intern(view(name)) }

func view(name []byte) string { return unsafe.String(unsafe.SliceData(name), len(name)) }

// InternAll interns the names of other in their order, and returns their ids here by their ids there.
func (n *Names[ID]) InternAll(other *Names[ID]) []ID {
	ids := make([]ID, other.Len())
	var keys [64]key
	for first := 0; first < len(ids); first += len(keys) {
		batch := keys[:min(len(keys), len(ids)-first)]
		for i := range batch {
			batch[i] = keyOf(view(other.bytes(ID(first + i))))
		}
		n.prefetch(batch)
		for i, k := range batch {
			ids[first+i] = n.intern(view(other.bytes(ID(first+i))), k)
		}
	}
	return ids
}

// prefetch reads the slots of some keys, so that their cache misses overlap.
// Inlined, its unused result would let the compiler drop the reads.
//
//go:noinline
func (n *Names[ID]) prefetch(keys []key) (sum int32) {
	if len(n.slots) > 0 {
		for _, k := range keys {
			sum += n.slots[k.home(len(n.slots))].entry
		}
	}
	return sum
}

// Reset forgets all names, and keeps their memory for new ones.
func (n *Names[ID]) Reset() {
	n.numerals, n.text, n.ends = 0, n.text[:0], n.ends[:0]
	clear(n.slots)
}

func (n *Names[ID]) bytes(id ID) []byte {
	switch id -= n.numerals; {
	case id < 0:
		return strconv.AppendInt(nil, int64(id+n.numerals), 10)
	case id == 0:
		return n.text[:n.ends[0]]
	}
	return n.text[n.ends[id-1]:n.ends[id]]
}

// find returns the slot of name, or the free one where it belongs.
func (n *Names[ID]) find(name string, k key) *slot {
	for i := k.home(len(n.slots)); ; i = (i + 1) & (len(n.slots) - 1) {
		s := &n.slots[i]
		if s.entry == 0 || s.key() == k && (k < hashed || string(n.bytes(ID(s.entry-1))) == name) {
			return s
		}
	}
}

func (n *Names[ID]) rehash() {
	slots := bulk.Make[slot](max(16, 2*len(n.slots)))
	for _, s := range n.slots {
		if s.entry == 0 {
			continue
		}
		i := s.key().home(len(slots))
		for slots[i].entry != 0 {
			i = (i + 1) & (len(slots) - 1)
		}
		slots[i] = s
	}
	n.slots = slots
}
