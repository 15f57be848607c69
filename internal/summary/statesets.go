package summary

import (
	"encoding/binary"
	"slices"

	"github.com/bcaret/bcaret/internal/limit"
	"github.com/bcaret/bcaret/internal/pds"
)

// A stateSet numbers a set of control states; equal sets have equal numbers.
type stateSet int32

const noStates stateSet = 0

type stateSets struct {
	guard   *limit.Guard
	members [][]pds.State // sorted
	ids     map[string]stateSet
	single  []stateSet
	unions  [256]knownUnion // the latest ones: a model asks for the same few again and again

	// Of the union being made:
	states   []pds.State
	gathered bitset[pds.State]
	key      []byte
}

type knownUnion struct{ a, b, union stateSet }

func newStateSets(guard *limit.Guard, states int) *stateSets {
	return &stateSets{
		guard:    guard,
		members:  [][]pds.State{nil},
		ids:      map[string]stateSet{},
		single:   alloc[stateSet](guard, states),
		gathered: newBitset[pds.State](states),
	}
}

func (s *stateSets) singleton(state pds.State) stateSet {
	if s.single[state] == noStates {
		s.single[state] = stateSet(len(s.members))
		s.members = append(s.members, []pds.State{state})
	}
	return s.single[state]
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
	largest := slices.MaxFunc(sets, func(a, b stateSet) int { return len(s.members[a]) - len(s.members[b]) })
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
	if len(s.states) == len(s.members[largest]) {
		return largest
	}
	slices.Sort(s.states)
	s.key = s.key[:0]
	for _, state := range s.states {
		s.key = binary.AppendUvarint(s.key, uint64(state))
	}
	id, ok := s.ids[string(s.key)]
	if !ok {
		id = stateSet(len(s.members))
		s.ids[string(s.key)] = id
		s.members = append(s.members, slices.Clone(s.states))
	}
	return id
}

func (s *stateSets) gather(set stateSet) {
	s.guard.Spend(len(s.members[set]))
	for _, state := range s.members[set] {
		if !s.gathered.has(state) {
			s.gathered.add(state)
			s.states = append(s.states, state)
		}
	}
}
