package regular

import (
	"encoding/binary"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A Suffix is all that a Reader remembers of the lower part of a stack.
type Suffix int32

// Empty is the Suffix of the empty stack.
const Empty Suffix = 0

// A Reader is a deterministic automaton that reads a stack from the bottom. It
// makes only the states that it is led to; each is the set of NFA nodes that
// accept what was read.
type Reader struct {
	nfa    *nfa
	sets   [][]pds.Node
	ids    map[string]Suffix
	moves  map[move]Suffix
	member []bool
}

type move struct {
	from   Suffix
	symbol pds.Symbol
}

func newReader(a *nfa) *Reader {
	r := &Reader{nfa: a, ids: map[string]Suffix{}, moves: map[move]Suffix{}, member: make([]bool, len(a.nodes))}
	r.intern(slices.Clone(a.final))
	return r
}

// Push returns the Suffix of the stack that has one more symbol on top.
func (r *Reader) Push(guard *limit.Guard, below Suffix, symbol pds.Symbol) Suffix {
	if !r.nfa.mentioned[symbol] {
		symbol = pds.Any // all such symbols act alike
	}
	if known, ok := r.moves[move{below, symbol}]; ok {
		return known
	}
	var sources []pds.Node
	for _, to := range r.sets[below] {
		sources = append(sources, r.nfa.named[arrival{to, symbol}]...)
		for _, edge := range r.nfa.nodes[to].broad {
			if _, excluded := slices.BinarySearch(edge.except, symbol); !excluded {
				sources = append(sources, edge.from)
			}
		}
	}
	above := r.intern(sources)
	guard.Spend(len(r.sets[below]) + len(r.sets[above]))
	r.moves[move{below, symbol}] = above
	return above
}

// Accepts reports whether a control state and a whole stack match.
func (r *Reader) Accepts(state pds.State, stack Suffix) bool {
	node, ok := r.nfa.initial(state)
	if ok {
		_, ok = slices.BinarySearch(r.sets[stack], node)
	}
	return ok
}

// intern closes a set of nodes under silent edges, and numbers it.
func (r *Reader) intern(pending []pds.Node) Suffix {
	var set []pds.Node
	for i := 0; i < len(pending); i++ {
		if node := pending[i]; !r.member[node] {
			r.member[node] = true
			set = append(set, node)
			pending = append(pending, r.nfa.nodes[node].silent...)
		}
	}
	slices.Sort(set)
	var key []byte
	for _, node := range set {
		r.member[node] = false
		key = binary.AppendUvarint(key, uint64(node))
	}
	id, ok := r.ids[string(key)]
	if !ok {
		id = Suffix(len(r.sets))
		r.ids[string(key)] = id
		r.sets = append(r.sets, set)
	}
	return id
}
