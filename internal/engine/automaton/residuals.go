package automaton

import (
	"encoding/binary"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A residual is a language that is left when a control state has read some word. It is never empty.
type residual struct {
	stacks
	sample  pds.Node    // one of its classes, for a quick test of inclusion
	after   []*residual // by letter, or nil where nothing is left; only of those that were expanded
	covered []*residual // the nodes that make it up, once they are known
}

// A letter is a group of symbols that the automaton does not tell apart.
type letter int32

type residuals struct {
	guard    *limit.Guard
	classes  []StackClass
	letterOf []letter     // by symbol
	samples  []pds.Symbol // by letter

	keys    pds.Names[int32]
	all     []*residual // by key
	ofState []*residual // nil for a control state that accepts nothing
	nodes   []*residual // every other one is a union of these
}

// findResiduals expands only the residuals that are no union of others found so far.
// Those can be exponentially fewer, and the primes are among them.
func findResiduals(guard *limit.Guard, states int, classes []StackClass) *residuals {
	r := &residuals{guard: guard, classes: classes}
	r.groupSymbols()
	r.addControlStates(states)
	initial := len(r.nodes)
	for i := 0; i < len(r.nodes); i++ {
		// One that was found since may have made this one a union.
		if node := r.nodes[i]; i < initial || !r.isUnion(node, r.below(node)) {
			r.expand(node)
		}
	}
	kept := slices.Clone(r.nodes[:initial])
	for _, candidate := range r.nodes[initial:] {
		if !r.isUnion(candidate, r.below(candidate)) {
			kept = append(kept, candidate)
		}
	}
	r.nodes = kept
	for _, node := range kept {
		node.covered = []*residual{node}
	}
	return r
}

func (r *residuals) groupSymbols() {
	var columns pds.Names[letter]
	var column []byte
	for symbol := range r.classes[emptyStack].Next {
		column = column[:0]
		for _, class := range r.classes {
			column = binary.AppendUvarint(column, uint64(class.Next[symbol]))
		}
		r.guard.Spend(len(column))
		l := columns.InternBytes(column)
		if r.letterOf = append(r.letterOf, l); int(l) == len(r.samples) {
			r.samples = append(r.samples, pds.Symbol(symbol))
		}
	}
}

func (r *residuals) addControlStates(states int) {
	accepted := make([]stacks, states)
	for i, class := range r.classes {
		r.guard.Spend(1 + len(class.Accepts))
		for _, state := range class.Accepts {
			if accepted[state] == nil {
				accepted[state] = newStacks(r.guard, len(r.classes))
			}
			accepted[state].add(pds.Node(i))
		}
	}
	for _, set := range accepted {
		language, isNew := r.intern(set)
		if r.ofState = append(r.ofState, language); isNew {
			r.nodes = append(r.nodes, language)
		}
	}
}

// intern returns the residual of a set, or nil if that is empty.
func (r *residuals) intern(set stacks) (_ *residual, isNew bool) {
	sample, ok := set.first()
	if !ok {
		return nil, false
	}
	key := make([]byte, 0, 8*len(set))
	for _, word := range set {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	id := r.keys.InternBytes(key)
	if isNew = int(id) == len(r.all); isNew {
		r.all = append(r.all, &residual{stacks: set, sample: sample})
	}
	return r.all[id], isNew
}

func (r *residuals) expand(from *residual) {
	r.guard.Reserve(8 * len(r.samples))
	from.after = make([]*residual, len(r.samples))
	for l, symbol := range r.samples {
		r.guard.Spend(len(r.classes))
		rest := newStacks(r.guard, len(r.classes))
		for i, class := range r.classes {
			if from.has(class.Next[symbol]) {
				rest.add(pds.Node(i))
			}
		}
		after, isNew := r.intern(rest)
		if from.after[l] = after; isNew && !r.isUnion(after, r.below(after)) {
			r.nodes = append(r.nodes, after)
		}
	}
}

func (r *residuals) includes(whole, part *residual) bool {
	if r.guard.Tick(); whole == nil || !whole.has(part.sample) {
		return false
	}
	r.guard.Spend(len(part.stacks))
	return part.within(whole.stacks)
}

// below returns the nodes that accept a proper part of a language.
func (r *residuals) below(whole *residual) (parts []*residual) {
	for _, node := range r.nodes {
		if node != whole && r.includes(whole, node) {
			parts = append(parts, node)
		}
	}
	return parts
}

// isUnion reports whether some parts of a language make up all of it.
func (r *residuals) isUnion(whole *residual, parts []*residual) bool {
	union := newStacks(r.guard, len(r.classes))
	for _, part := range parts {
		r.guard.Spend(len(union))
		union.addAll(part.stacks)
	}
	return whole.within(union)
}

// cover returns nodes whose union is a language, none of which can be left out or traded for a larger one.
func (r *residuals) cover(whole *residual) []*residual {
	if whole.covered != nil {
		return whole.covered
	}
	parts := r.below(whole)
	largest := slices.DeleteFunc(slices.Clone(parts), func(part *residual) bool {
		return slices.ContainsFunc(parts, func(other *residual) bool { return other != part && r.includes(other, part) })
	})
	// From the last, so that control states, which are there in any case, stay.
	for i := len(largest) - 1; i >= 0; i-- {
		if others := slices.Concat(largest[:i], largest[i+1:]); r.isUnion(whole, others) {
			largest = others
		}
	}
	whole.covered = largest
	return largest
}

// targets returns, by letter, the nodes that a node's edges lead to.
func (r *residuals) targets(from *residual) [][]*residual {
	r.guard.Spend(len(from.after))
	targets := make([][]*residual, len(from.after))
	for l, after := range from.after {
		if after != nil {
			targets[l] = r.cover(after)
		}
	}
	return targets
}

func (r *residuals) followsEverySymbol(from, target *residual) bool {
	return !slices.ContainsFunc(from.after, func(after *residual) bool { return !r.includes(after, target) })
}
