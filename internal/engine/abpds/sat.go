package abpds

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/automaton"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// Sat returns every configuration that satisfies a closed formula, reachable or
// not. Its error is a *limit.Error, or the context's cause.
//
// Read from the bottom, the alternating automaton is deterministic: the class
// of a stack is the set of states that accept it.
func Sat(ctx context.Context, m *pds.Model, f *logic.Formula, options Options) (classes []automaton.StackClass, err error) {
	defer limit.Catch(&err)
	guard := limit.NewGuard(ctx)
	r := newReduction(guard, m, f, options)
	var starts []State
	for p := range pds.State(m.States.Len()) {
		starts = limit.Append(guard, starts, r.start(p))
	}
	var alphabet []Symbol
	for symbol := range pds.Symbol(m.Symbols.Len()) {
		alphabet = append(alphabet, r.word(symbol)...)
	}
	floor := r.word(bottom)[0]
	reach := newReach(guard, r.write)
	relevant := reach.fromAllStacks(starts, append(slices.Clip(alphabet), floor))
	language := solve(guard, r.finish(), reach)
	language.restrict(relevant)

	var keys pds.Names[pds.Node]
	var accepting [][]State // by class
	classOf := func(states []State) pds.Node {
		var key []byte
		for _, state := range states {
			key = binary.AppendUvarint(key, uint64(state))
		}
		class := keys.InternBytes(key)
		if int(class) == len(accepting) {
			accepting = limit.Append(guard, accepting, states)
		}
		return class
	}
	classOf(language.above(floor, nil))
	for i := 0; i < len(accepting); i++ {
		guard.Reserve(4 * len(alphabet))
		class := automaton.StackClass{Next: make([]pds.Node, len(alphabet))}
		for symbol, top := range alphabet {
			class.Next[symbol] = classOf(language.above(top, accepting[i]))
		}
		for _, state := range accepting[i] {
			if p, isStart := slices.BinarySearch(starts, state); isStart {
				class.Accepts = append(class.Accepts, pds.State(p))
			}
		}
		classes = limit.Append(guard, classes, class)
	}
	return classes, nil
}
