package abpds

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// A language is the alternating multi-automaton of the accepted configurations.
// No state is final: an empty stack has no rule, so a word is accepted only
// through transitions that ask for nothing more.
type language struct {
	guard    *limit.Guard
	families *families
	members  members
	bySymbol [][]transitions
}

// transitions are those of one state on one symbol.
type transitions struct {
	from State
	to   family
}

// restrict drops the transitions of some states. Those that are kept must not lead to them.
func (l *language) restrict(keep func(State) bool) {
	for symbol, all := range l.bySymbol {
		l.guard.Spend(1 + len(all))
		l.bySymbol[symbol] = slices.DeleteFunc(all, func(t transitions) bool { return !keep(t.from) })
	}
}

// above returns the states that accept a symbol on top of a word, given the
// states that accept the word. Both lists are sorted.
func (l *language) above(symbol Symbol, accepting []State) []State {
	good := func(m member) bool {
		_, found := slices.BinarySearch(accepting, l.members.state(m))
		return found
	}
	var states []State
	l.guard.Spend(1 + len(l.bySymbol[symbol]))
	for _, t := range l.bySymbol[symbol] {
		if l.families.met(t.to, good) {
			states = append(states, t.from)
		}
	}
	slices.Sort(states)
	return states
}

// contains decides membership, for a configuration that the reach started from.
func (l *language) contains(c Config) bool {
	var accepting []State
	for _, symbol := range slices.Backward(c.Stack) {
		accepting = l.above(symbol, accepting)
	}
	return slices.Contains(accepting, c.State)
}
