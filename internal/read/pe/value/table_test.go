package value

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The analysis ends only because a union never grows by what it has taken in before.
func TestUnionSettles(t *testing.T) {
	table, random := NewTable(), rand.New(rand.NewPCG(1, 2))
	handle := table.From(Origin{Kind: Result, Site: 1})
	bases := []Value{Unknown, Int(0), At(0), table.From(Origin{Kind: Register}), table.ContentOf(At(8)), table.From(Origin{Kind: Fresh})}
	for range 200 {
		all, parts := handle, []Value{}
		for range random.IntN(30) {
			parts = append(parts, bases[random.IntN(len(bases))].Plus(random.Int32N(8)))
			all = table.Union(all, parts[len(parts)-1])
		}
		backwards := handle
		for _, part := range slices.Backward(parts) {
			if backwards = table.Union(part, backwards); table.Union(all, part) != all {
				t.Fatalf("%v grows again by %v", parts, part)
			}
			if !table.Has(all, part) && !table.Has(all, Unknown) {
				t.Fatalf("%v lost %v without a trace", parts, part)
			}
		}
		if backwards != all || !table.Has(all, handle) {
			t.Fatalf("the union of %v depends on the order, or lost the handle", parts)
		}
	}
}

func TestLoopsStopMakingTerms(t *testing.T) {
	table := NewTable()
	buffer := table.From(Origin{Kind: Frame}).Plus(-64)
	for start, last := range map[Value]Value{Int(0): Unknown, buffer: table.Indexed(buffer)} {
		v := start
		for range 4 {
			v = table.Union(v, table.Offset(v, 4))
		}
		if table.Union(v, table.Offset(v, 4)) != v || !table.Has(v, last) {
			t.Errorf("from %v: %v", start, slices.Collect(table.Terms(v)))
		}
	}
}
