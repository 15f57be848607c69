package pds

import (
	"hash/maphash"
	"iter"
	"unsafe"
)

// Names numbers names densely, from 0. It holds no pointer for each name, so
// that millions of them cost the garbage collector nothing. The zero value is
// empty. Lookups may run side by side, but not beside an Intern.
type Names[ID ~int32] struct {
	text  []byte
	ends  []int
	slots []slot // open addressing; the length is a power of two
}

type slot struct {
	hash  uint32
	entry int32 // the id plus one; 0 in a free slot
}

var seed = maphash.MakeSeed()

// Len returns the number of names.
func (n *Names[ID]) Len() int { return len(n.ends) }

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

// Lookup returns the id of a name, if it has one.
func (n *Names[ID]) Lookup(name string) (ID, bool) {
	if n.Len() == 0 {
		return 0, false
	}
	found := n.find(name, uint32(maphash.String(seed, name)))
	return ID(found.entry - 1), found.entry != 0
}

// Intern returns the id of a name, a new one if need be. It keeps no reference to name.
func (n *Names[ID]) Intern(name string) ID {
	if 2*n.Len() >= len(n.slots) {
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
	n.text, n.ends = n.text[:0], n.ends[:0]
	clear(n.slots)
}

func (n *Names[ID]) bytes(id ID) []byte {
	if id == 0 {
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
