package automaton

import (
	"math/bits"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// emptyStack is the class of the empty stack.
const emptyStack pds.Node = 0

// stacks is a language: a set of stack classes, one bit for each.
type stacks []uint64

func newStacks(guard *limit.Guard, classes int) stacks {
	words := (classes + 63) / 64
	guard.Reserve(8*words + 64)
	return make(stacks, words)
}

func (s stacks) add(class pds.Node)      { s[class/64] |= 1 << (class % 64) }
func (s stacks) has(class pds.Node) bool { return s[class/64]&(1<<(class%64)) != 0 }

func (s stacks) addAll(other stacks) {
	for i, word := range other {
		s[i] |= word
	}
}

func (s stacks) within(other stacks) bool {
	for i, word := range s {
		if word&^other[i] != 0 {
			return false
		}
	}
	return true
}

// first returns the least class of the set; not ok if it is empty.
func (s stacks) first() (_ pds.Node, ok bool) {
	i := slices.IndexFunc(s, func(word uint64) bool { return word != 0 })
	if i < 0 {
		return 0, false
	}
	return pds.Node(64*i + bits.TrailingZeros64(s[i])), true
}
