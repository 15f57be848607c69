package summary

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A stateSet numbers a set of control states. A negative one is the set of the
// one state ^number. Small sets never change, and equal ones have equal
// numbers. From firstWide on, a number belongs to a wideSet.
type stateSet int32

const (
	noStates  stateSet = 0
	firstWide stateSet = 1 << 30
)

// largestSmall bounds the sets that are kept as lists. Each new member makes a
// new list, which would be quadratic for large ones.
const largestSmall = 8

// smallLimit is a variable for the tests, which lower it to make the sets of small models wide.
var smallLimit = largestSmall

// smallSets numbers the small sets of states.
type smallSets struct {
	guard   *limit.Guard
	lists   table[stateSet, pds.State]
	numbers pds.Names[stateSet] // of the lists, as text
	unions  [256]knownUnion     // the latest ones: a model asks for the same few again and again
}

type knownUnion struct{ a, b, union stateSet }

// A stateList has room for the members of two small sets.
type stateList [2 * largestSmall]pds.State

func newSmallSets(guard *limit.Guard) *smallSets {
	s := &smallSets{guard: guard}
	s.numbers.Intern("")
	s.lists.start = []int32{0, 0}
	return s
}

func singleton(state pds.State) stateSet { return ^stateSet(state) }

// appendMembers appends a small set's states, sorted.
func (s *smallSets) appendMembers(states []pds.State, set stateSet) []pds.State {
	if set < 0 {
		return append(states, pds.State(^set))
	}
	return append(states, s.lists.row(set)...)
}

// union joins two different sets, neither of them empty. It returns firstWide if the result is not small.
func (s *smallSets) union(a, b stateSet) stateSet {
	known := &s.unions[uint8(a*31+b)]
	if known.a != a || known.b != b {
		var room stateList
		states := s.appendMembers(s.appendMembers(room[:0], a), b)
		slices.Sort(states)
		*known = knownUnion{a, b, s.number(slices.Compact(states))}
	}
	return known.union
}

func (s *smallSets) number(states []pds.State) stateSet {
	switch {
	case len(states) == 1:
		return singleton(states[0])
	case len(states) > smallLimit:
		return firstWide
	}
	key := make([]byte, 0, largestSmall*binary.MaxVarintLen32)
	for _, state := range states {
		key = binary.AppendUvarint(key, uint64(state))
	}
	id := s.numbers.InternBytes(key)
	if int(id) == len(s.lists.start)-1 {
		checkSize(len(s.lists.values) + len(states))
		s.lists.values = append(grow(s.guard, s.lists.values, len(states)), states...)
		s.lists.start = append(grow(s.guard, s.lists.start, 1), int32(len(s.lists.values)))
	}
	return id
}

// A sparseSet is a set of states, as words of its bit set, in order. It has those that are not zero, and perhaps some more.
type sparseSet []block

type block struct {
	index int32
	bits  uint64
}

func blockOf(state pds.State) block { return block{int32(state >> 6), 1 << (state & 63)} }

// add adds the states of a block, and returns those that are new.
func (s *sparseSet) add(b block) (gained uint64) {
	set, at := *s, int(b.index)
	if b.bits == 0 {
		return 0
	}
	if at >= len(set) || set[at].index != b.index { // in a dense set it is right at once
		at = set.search(b.index)
		if at == len(set) || set[at].index != b.index {
			s.insert(at, b)
			return b.bits
		}
	}
	gained = b.bits &^ set[at].bits
	set[at].bits |= gained
	return gained
}

func (s *sparseSet) insert(at int, b block) {
	set := slices.Insert(*s, at, b)
	// A set that has a good part of the words gets all, so that each is found without a search.
	if words := int(set[len(set)-1].index) + 1; len(set) > 2 && len(set) < words && words <= 4*len(set) {
		dense := make(sparseSet, words)
		for i := range dense {
			dense[i].index = int32(i)
		}
		for _, b := range set {
			dense[b.index] = b
		}
		set = dense
	}
	*s = set
}

// at returns the bits of one block.
func (s sparseSet) at(index int32) uint64 {
	at := int(index)
	if at >= len(s) || s[at].index != index {
		if at = s.search(index); at == len(s) || s[at].index != index {
			return 0
		}
	}
	return s[at].bits
}

func (s sparseSet) search(index int32) int {
	low, high := 0, len(s)
	if high == 0 || s[high-1].index < index {
		return high
	}
	for low < high {
		if middle := (low + high) / 2; s[middle].index < index {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

func (s sparseSet) count() (members int) {
	for _, b := range s {
		members += bits.OnesCount64(b.bits)
	}
	return members
}

func (s sparseSet) appendMembers(states []pds.State) []pds.State {
	for _, b := range s {
		for state := range b.states {
			states = append(states, state)
		}
	}
	return states
}

func (b block) states(yield func(pds.State) bool) {
	for word := b.bits; word != 0; word &= word - 1 {
		if !yield(pds.State(int(b.index)<<6 + bits.TrailingZeros64(word))) {
			return
		}
	}
}
