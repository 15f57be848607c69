package summary

import (
	"encoding/binary"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A stateSet numbers a set of control states; equal sets have equal numbers.
// A negative one is the set of the one state ^number.
type stateSet int32

const noStates stateSet = 0

type stateSets struct {
	guard   *limit.Guard
	each    []pds.State // every state, at its own index
	lists   table[stateSet, pds.State]
	numbers pds.Names[stateSet] // of the lists, as text
	unions  [256]knownUnion     // the latest ones: a model asks for the same few again and again

	// Of the union being made:
	states   []pds.State
	gathered bitset[pds.State]
	key      []byte
}

type knownUnion struct{ a, b, union stateSet }

func newStateSets(guard *limit.Guard, states int) *stateSets {
	s := &stateSets{guard: guard, each: alloc[pds.State](guard, states), gathered: newBitset[pds.State](states)}
	for state := range s.each {
		s.each[state] = pds.State(state)
	}
	s.numbers.Intern("")
	s.lists.start = []int32{0, 0}
	return s
}

func singleton(state pds.State) stateSet { return ^stateSet(state) }

// members returns a set's states, sorted.
func (s *stateSets) members(set stateSet) []pds.State {
	if set < 0 {
		return s.each[^set:][:1]
	}
	return s.lists.row(set)
}

func (s *stateSets) union(a, b stateSet) stateSet {
	if a == b || b == noStates {
		return a
	}
	if a == noStates {
		return b
	}
	known := &s.unions[uint8(a*31+b)]
	if known.a != a || known.b != b {
		*known = knownUnion{a, b, s.unionOf([]stateSet{a, b})}
	}
	return known.union
}

func (s *stateSets) unionOf(sets []stateSet) stateSet {
	slices.Sort(sets)
	sets = slices.Compact(sets)
	largest := slices.MaxFunc(sets, func(a, b stateSet) int { return len(s.members(a)) - len(s.members(b)) })
	s.states = s.states[:0]
	s.gather(largest)
	for _, set := range sets {
		if set != largest {
			s.gather(set)
		}
	}
	for _, state := range s.states {
		s.gathered.remove(state)
	}
	if len(s.states) == len(s.members(largest)) {
		return largest
	}
	slices.Sort(s.states)
	s.key = s.key[:0]
	for _, state := range s.states {
		s.key = binary.AppendUvarint(s.key, uint64(state))
	}
	id := s.numbers.InternBytes(s.key)
	if int(id) == len(s.lists.start)-1 {
		checkSize(len(s.lists.values) + len(s.states))
		s.lists.values = append(grow(s.guard, s.lists.values, len(s.states)), s.states...)
		s.lists.start = append(grow(s.guard, s.lists.start, 1), int32(len(s.lists.values)))
	}
	return id
}

func (s *stateSets) gather(set stateSet) {
	s.guard.Spend(len(s.members(set)))
	for _, state := range s.members(set) {
		if !s.gathered.has(state) {
			s.gathered.add(state)
			s.states = append(s.states, state)
		}
	}
}
