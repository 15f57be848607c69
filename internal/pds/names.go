package pds

import (
	"hash/maphash"
	"iter"
	"strconv"
	"unsafe"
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

type slot struct {
	hash  uint32
	entry int32 // the id plus one; 0 in a free slot
}

var seed = maphash.MakeSeed()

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
	found := n.find(name, uint32(maphash.String(seed, name)))
	return ID(found.entry - 1), found.entry != 0
}

// Intern returns the id of a name, a new one if need be. It keeps no reference to name.
func (n *Names[ID]) Intern(name string) ID {
	if n.numerals > 0 {
		if id, ok := n.numeral(name); ok {
			return id
		}
	}
	if 2*len(n.ends) >= len(n.slots) {
		n.rehash()
	}
	hash := uint32(maphash.String(seed, name))
	found := n.find(name, hash)
	if found.entry == 0 {
		n.text = append(grow(n.text, len(name)), name...)
		n.ends = append(grow(n.ends, 1), len(n.text))
		*found = slot{hash, int32(n.Len())}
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
func (n *Names[ID]) InternBytes(name []byte) ID {
	return n.Intern(unsafe.String(unsafe.SliceData(name), len(name)))
}

// InternAll interns the names of other in their order, and returns their ids here by their ids there.
func (n *Names[ID]) InternAll(other *Names[ID]) []ID {
	ids := make([]ID, other.Len())
	for id := range ids {
		ids[id] = n.InternBytes(other.bytes(ID(id)))
	}
	return ids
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
func (n *Names[ID]) find(name string, hash uint32) *slot {
	mask := uint32(len(n.slots) - 1)
	for i := hash & mask; ; i = (i + 1) & mask {
		s := &n.slots[i]
		if s.entry == 0 || s.hash == hash && string(n.bytes(ID(s.entry-1))) == name {
			return s
		}
	}
}

func (n *Names[ID]) rehash() {
	old := n.slots
	n.slots = make([]slot, max(16, 2*len(old)))
	mask := uint32(len(n.slots) - 1)
	for _, s := range old {
		if s.entry == 0 {
			continue
		}
		i := s.hash & mask
		for n.slots[i].entry != 0 {
			i = (i + 1) & mask
		}
		n.slots[i] = s
	}
}
