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
}

type knownUnion struct{ a, b, union stateSet }

func newStateSets(guard *limit.Guard, states int) *stateSets {
	return &stateSets{
		guard:   guard,
		members: [][]pds.State{nil},
		ids:     map[string]stateSet{"": noStates},
		single:  alloc[stateSet](guard, states),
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
	if len(sets) == 1 {
		return sets[0]
	}
	var states []pds.State
	for _, set := range sets {
		s.guard.Spend(len(s.members[set]))
		states = append(states, s.members[set]...)
	}
	slices.Sort(states)
	states = slices.Compact(states)
	if len(states) == 1 {
		return s.singleton(states[0])
	}
	var key []byte
	for _, state := range states {
		key = binary.AppendUvarint(key, uint64(state))
	}
	id, ok := s.ids[string(key)]
	if !ok {
		id = stateSet(len(s.members))
		s.ids[string(key)] = id
		s.members = append(s.members, slices.Clone(states))
	}
	return id
}
