package abpds

// This file is the procedure of Song and Touili. The language of a system is
// the greatest fixpoint of
//
//	Y ↦ pre⁺(the configurations of Y whose state is accepting).
//
// Each Y is an alternating multi-automaton on the system's own control states.
// A round saturates a fresh copy of those states, as a least fixpoint; at an
// accepting state the reading of a word drops into the automaton of the round
// before. The round then ends with a projection, which merges the two copies.
// That is what makes the descent finite. It starts from the automaton that
// accepts everything, and stops when a round changes no transition.
//
// We run it on one strongly connected component of heads at a time, and a round
// saturates again only the heads that a change can affect.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
)

type solver struct {
	guard     *limit.Guard
	accepting map[State]bool
	reach     *reach
	families  *families
	members   members
	heads     []solution // by headID
}

type solution struct {
	current  family   // the transitions of this round
	previous family   // those of the round before, projected
	readers  []headID // the heads of its component that need it

	open      bool // its component is being solved
	consulted bool // some transition was derived from previous
	stale     bool // it is to be saturated again
	queued    bool
}

// members numbers the states of the automaton: two copies of each control state.
type members struct {
	rank   []member // by State; noRank for one without rules, which accepts nothing
	states []State  // by rank
}

const noRank member = -1

// newMembers ranks the states as their rules stand in the system. States that
// are written together tend to belong together, which keeps families small.
func newMembers(guard *limit.Guard, s *System) members {
	ms := members{rank: slices.Repeat([]member{noRank}, s.States.Len())}
	for _, rule := range s.Rules {
		if guard.Tick(); ms.rank[rule.From] == noRank {
			ms.rank[rule.From] = member(len(ms.states))
			ms.states = append(ms.states, rule.From)
		}
	}
	return ms
}

func (ms members) current(state State) member  { return 2 * ms.rank[state] }
func (ms members) previous(state State) member { return 2*ms.rank[state] + 1 }
func (ms members) state(m member) State        { return ms.states[m/2] }
func (m member) isPrevious() bool              { return m%2 == 1 }

// solve returns the language of a system, as far as it was reached.
func solve(guard *limit.Guard, system *System, reach *reach) *language {
	guard.Reserve(40 * len(reach.heads))
	s := &solver{
		guard: guard, accepting: system.Accepting, reach: reach,
		families: newFamilies(guard), members: newMembers(guard, system), heads: make([]solution, len(reach.heads)),
	}
	reach.components(s.solveComponent)
	language := &language{guard: guard, families: s.families, members: s.members, bySymbol: make([][]transitions, system.Symbols.Len())}
	for id, solved := range s.heads {
		if h := reach.heads[id]; solved.previous != noSets {
			language.bySymbol[h.top] = limit.Append(guard, language.bySymbol[h.top], transitions{h.state, solved.previous})
		}
	}
	return language
}

func (s *solver) solveComponent(component []headID) {
	for _, id := range component {
		s.heads[id] = solution{previous: emptySet, open: true}
	}
	for _, id := range component {
		for _, needed := range s.reach.heads[id].needs {
			if s.guard.Tick(); s.heads[needed].open {
				s.heads[needed].readers = append(s.heads[needed].readers, id)
			}
		}
	}
	stale := slices.Clone(component)
	slices.Reverse(stale) // those found last need the fewest others
	for len(stale) > 0 {
		stale = s.forget(stale)
		s.saturate(stale)
		stale = s.project(stale)
	}
	for _, id := range component {
		s.heads[id].open, s.heads[id].readers = false, nil
	}
}

// currentReaders returns the heads whose transitions may come from a head's current ones.
func (s *solver) currentReaders(id headID) []headID {
	if s.accepting[s.reach.heads[id].state] {
		return nil
	}
	return s.heads[id].readers
}

// forget removes the current transitions of some heads, and of all that may
// have been derived from them. It returns those heads.
func (s *solver) forget(changed []headID) (stale []headID) {
	add := func(ids []headID) {
		for _, id := range ids {
			if s.guard.Tick(); !s.heads[id].stale {
				s.heads[id].stale, s.heads[id].current = true, noSets
				stale = append(stale, id)
			}
		}
	}
	add(changed)
	for i := 0; i < len(stale); i++ {
		add(s.currentReaders(stale[i]))
	}
	return stale
}

// saturate adds transitions to some heads until their rules yield no more.
func (s *solver) saturate(stale []headID) {
	var queue []headID
	add := func(ids []headID) {
		for _, id := range ids {
			if s.guard.Tick(); !s.heads[id].queued {
				s.heads[id].queued = true
				queue = append(queue, id)
			}
		}
	}
	for add(stale); len(queue) > 0; queue = queue[1:] {
		id := queue[0]
		s.heads[id].queued = false
		if derived := s.derive(s.reach.heads[id].body); derived != s.heads[id].current {
			s.heads[id].current = derived
			add(s.currentReaders(id))
		}
	}
}

// project ends a round, and returns the heads that the next one must look at.
func (s *solver) project(stale []headID) (affected []headID) {
	merge := func(m member) family { return s.families.single(s.members.previous(s.members.state(m))) }
	for _, id := range stale {
		h := &s.heads[id]
		projected := s.families.substitute(h.current, merge)
		if projected != h.previous && h.consulted {
			affected = append(affected, h.readers...)
		}
		h.previous, h.stale = projected, false
	}
	return affected
}

// derive is the saturation rule: if p<γ> → q₁<w₁> & … & qₙ<wₙ>, and each wᵢ
// leads from qᵢ to a set Sᵢ, then γ leads from p to S₁ ∪ … ∪ Sₙ.
func (s *solver) derive(body Body) family {
	alternatives := make([]family, 0, 8)
	for _, targets := range body {
		joined := s.readAll(targets)
		if joined == emptySet {
			return emptySet
		}
		alternatives = append(alternatives, joined)
	}
	return s.families.combineAll(alternatives, noSets)
}

func (s *solver) readAll(targets []Config) family {
	parts := make([]family, 0, 8)
	for _, target := range targets {
		part := s.read(target)
		if part == noSets {
			return noSets
		}
		parts = append(parts, part)
	}
	return s.families.combineAll(parts, emptySet)
}

// read returns the sets to which a target's word leads from its state.
func (s *solver) read(target Config) family {
	if s.members.rank[target.State] == noRank {
		return noSets
	}
	start := s.members.current(target.State)
	if s.accepting[target.State] {
		start = s.members.previous(target.State)
	}
	s.guard.Spend(1 + len(target.Stack))
	sets := s.families.single(start)
	for _, symbol := range target.Stack {
		sets = s.families.substitute(sets, func(m member) family {
			h := &s.heads[s.reach.ids[head{s.members.state(m), symbol}]]
			if m.isPrevious() {
				h.consulted = true
				return h.previous
			}
			return h.current
		})
	}
	return sets
}
