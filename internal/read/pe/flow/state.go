package flow

import (
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// A state is what is known of the machine at one instruction.
type state struct {
	regs    [cpu.Registers]value.Value // the stack pointer is always one term
	tested  value.Value                // what the flags were set from
	against value.Value                // the number that it was compared with
	cells   []cell                     // by address; an absent one has what Program.initial says

	// changed has the globals that a callee may have changed without its summary saying how.
	changed globalSet

	letter letter
	table  stackTable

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

func (s *state) sp() value.Value { return s.regs[cpu.StackPointer] }

// clone returns a copy of a state, which can be given back by recycle.
func (p *Program) clone(s *state) *state {
	var copied *state
	if last := len(p.spare) - 1; last >= 0 {
		copied, p.spare = p.spare[last], p.spare[:last]
	} else {
		copied = &state{}
	}
	p.guard.Reserve(256 + 16*len(s.cells))
	copied.become(s)
	return copied
}

func (p *Program) recycle(s *state) {
	if s != nil {
		p.spare = append(p.spare, s)
	}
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

// A growth says how much a join changed.
type growth uint8

const (
	noChange     growth = iota
	slightChange        // more of what was vague already
	change              // another address or argument
	vitalChange         // a value from an API, or doubt about what seemed sure
)

// widen lets a value be another too. Where exact, control flow may rest on its being one term.
func (p *Program) widen(v *value.Value, by value.Value, exact bool) growth {
	old := *v
	if *v = p.Values.Union(old, by); *v == old {
		return noChange
	}
	if exact && !old.IsSet() && old != value.Unknown {
		return vitalChange
	}
	grown := slightChange
	for term := range p.Values.Terms(*v) {
		switch w := p.worth(term); {
		case w == worthless || p.Values.Has(old, term):
		case w == vital:
			return vitalChange
		case exact || w == given:
			grown = change
		}
	}
	return grown
}

// join widens s to cover other too. Of two stack pointers, s keeps its own.
func (p *Program) join(s, other *state) (grown growth) {
	p.guard.Spend(len(s.cells) + len(other.cells))
	for r := range s.regs {
		if s.regs[r] != other.regs[r] && cpu.Reg(r) != cpu.StackPointer {
			grown = max(grown, p.widen(&s.regs[r], other.regs[r], true))
		}
	}
	grown = max(grown, p.widen(&s.tested, other.tested, false), p.joinCells(s, other))
	changed := s.changed
	if s.changed.addAll(&other.changed); s.changed != changed {
		grown = max(grown, change)
	}
	if s.indexes != 0 && (other.indexes == 0 || other.indexes > s.indexes) {
		s.indexes, grown = other.indexes, vitalChange
	}
	return grown
}

func (p *Program) joinCells(s, other *state) (grown growth) {
	widen := func(c *cell, by value.Value) {
		if c.content != by {
			grown = max(grown, p.widen(&c.content, by, p.isOnStack(c.address)))
		}
	}
	added := p.added[:0]
	mine, theirs := s.cells, other.cells
	for len(mine)+len(theirs) > 0 {
		switch {
		case len(theirs) == 0 || len(mine) > 0 && mine[0].address.Key() < theirs[0].address.Key():
			if !p.isBorn(mine[0].address) {
				widen(&mine[0], p.initial(other, mine[0].address))
			}
			mine = mine[1:]
		case len(mine) == 0 || mine[0].address != theirs[0].address:
			c := theirs[0]
			private := p.isOnStack(c.address) || p.Values.Kind(c.address) == value.Behind
			switch {
			case p.isTrifle(c), !p.hasRoom(len(s.cells)+len(added), private || len(s.cells) < 2*fewCells, c.content):
			case p.isBorn(c.address):
				added, grown = append(added, c), max(grown, slightChange)
			default:
				if before := p.initial(s, c.address); before != c.content {
					added = append(added, cell{c.address, before})
					widen(&added[len(added)-1], c.content)
				}
			}
			theirs = theirs[1:]
		default:
			widen(&mine[0], theirs[0].content)
			mine, theirs = mine[1:], theirs[1:]
		}
	}
	s.cells, p.added = mergeCells(s.cells, added), added
	return grown
}

// isTrifle reports whether a cell has a number or nothing known, in an object that lies
// behind another. If only some paths write it, the other paths' value is the one that matters.
func (p *Program) isTrifle(c cell) bool {
	return (c.content == value.Unknown || c.content.Base == value.IntegerBase) && p.Values.Depth(c.address) > 0
}

// isBorn reports whether an address is that of the text of something that a call
// has made. On a path where it has no cell, that thing is not there yet.
func (p *Program) isBorn(address value.Value) bool {
	return p.Values.Kind(address) == value.Behind && p.Values.IsCommon(address) && !p.Values.IsInherited(address) && !p.Values.IsGlobal(address)
}

// mergeCells adds sorted cells to sorted cells, in place.
func mergeCells(cells, added []cell) []cell {
	old := len(cells)
	cells = append(cells, added...)
	for i := len(cells) - 1; len(added) > 0; i-- {
		if last := added[len(added)-1]; old > 0 && cells[old-1].address.Key() > last.address.Key() {
			cells[i], old = cells[old-1], old-1
		} else {
			cells[i], added = last, added[:len(added)-1]
		}
	}
	return cells
}
