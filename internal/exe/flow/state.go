package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/exe/image"
	"github.com/bcaret/bcaret/internal/exe/value"
	"github.com/bcaret/bcaret/internal/exe/x86"
)

// A state is what is known of the machine at one instruction.
type state struct {
	regs   [x86.Registers]value.Value // the stack pointer is always one term
	tested value.Value                // what the flags were set from
	cells  []cell                     // by address; an absent one has what Program.initial says

	// stirred has the globals that a callee may have changed without its summary saying how.
	stirred globalSet

	arguments
	begun     bool      // the prologue is over
	guessedAt image.RVA // the last call on the way whose clean-up was guessed; 0 if none
	indexes   int32     // how many values a jump table's index can have here; 0 if unknown
}

// A cell is a word of memory, or the low half of one.
type cell struct{ address, content value.Value }

// arguments follows what seems to have been put on a 32-bit stack for a call.
type arguments struct {
	pushed int32 // the bytes pushed and not yet dropped, saved registers aside
	recent int32 // of those, the ones since the last call
	stored bool  // the top word was filled by a mov since the last call
}

func (a *arguments) drop(bytes int32) {
	a.pushed, a.recent = max(0, a.pushed-bytes), max(0, a.recent-bytes)
}

// A globalSet is a superset of some globals: those whose numbers differ by a multiple of its size share a bit.
type globalSet [8]uint64

func (s *globalSet) add(n uint32)      { s[n/64%uint32(len(s))] |= 1 << (n % 64) }
func (s *globalSet) has(n uint32) bool { return s[n/64%uint32(len(s))]&(1<<(n%64)) != 0 }

func (s *globalSet) addAll(other *globalSet) {
	for i := range s {
		s[i] |= other[i]
	}
}

func (s *state) sp() value.Value { return s.regs[x86.SP] }

func (s *state) clone() *state {
	copied := *s
	copied.cells = slices.Clone(s.cells)
	return &copied
}

// become is clone into memory that is there already.
func (s *state) become(other *state) {
	cells := append(s.cells[:0], other.cells...)
	*s = *other
	s.cells = cells
}

// find returns the place of the first cell at or after an address.
func (s *state) find(address value.Value) (place int, exact bool) {
	key, end := address.Key(), len(s.cells)
	for place < end {
		if middle := (place + end) / 2; s.cells[middle].address.Key() < key {
			place = middle + 1
		} else {
			end = middle
		}
	}
	return place, place < len(s.cells) && s.cells[place].address == address
}

// span returns the places of the cells that start within some bytes from an address.
func (s *state) span(address value.Value, size int32) (first, end int) {
	first, _ = s.find(address)
	for end = first; end < len(s.cells) && s.cells[end].address.Key() < address.Key()+int64(size); {
		end++
	}
	return first, end
}

// join widens s to cover other too, and reports whether it changed. Of two stack pointers, s keeps its own.
func (p *Program) join(s, other *state) (changed bool) {
	p.guard.Spend(len(s.cells) + len(other.cells))
	widen := func(v *value.Value, by value.Value) {
		if *v != by {
			union := p.Values.Union(*v, by)
			changed, *v = changed || union != *v, union
		}
	}
	for r := range s.regs {
		if x86.Reg(r) != x86.SP {
			widen(&s.regs[r], other.regs[r])
		}
	}
	widen(&s.tested, other.tested)

	var added []cell
	mine, theirs := s.cells, other.cells
	for len(mine)+len(theirs) > 0 {
		switch {
		case len(theirs) == 0 || len(mine) > 0 && mine[0].address.Key() < theirs[0].address.Key():
			widen(&mine[0].content, p.initial(other, mine[0].address))
			mine = mine[1:]
		case len(mine) == 0 || mine[0].address != theirs[0].address:
			if before := p.initial(s, theirs[0].address); before != theirs[0].content && len(s.cells)+len(added) < maxCells {
				added = append(added, cell{theirs[0].address, p.Values.Union(before, theirs[0].content)})
			}
			theirs = theirs[1:]
		default:
			widen(&mine[0].content, theirs[0].content)
			mine, theirs = mine[1:], theirs[1:]
		}
	}
	if len(added) > 0 {
		s.cells, changed = mergeCells(s.cells, added), true
	}
	stirred := s.stirred
	s.stirred.addAll(&other.stirred)
	if s.indexes != 0 && (other.indexes == 0 || other.indexes > s.indexes) {
		s.indexes, changed = other.indexes, true
	}
	return changed || stirred != s.stirred
}

func mergeCells(a, b []cell) []cell {
	merged := make([]cell, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if b[0].address.Key() < a[0].address.Key() {
			a, b = b, a
		}
		merged, a = append(merged, a[0]), a[1:]
	}
	return append(append(merged, a...), b...)
}
