package pds

import (
	"math/rand/v2"
	"testing"
)

// The names are short and of few bytes, so that many differ only in their length or in one place.
func TestNamesAgainstAMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	names, want := Numerals[Symbol](2), map[string]Symbol{"0": 0, "1": 1}
	for range 100_000 {
		text := make([]byte, rng.IntN(11))
		for i := range text {
			text[i] = "\x00\x071\xff"[rng.IntN(4)]
		}
		id, known := want[string(text)]
		if got, ok := names.Lookup(string(text)); ok != known || known && got != id {
			t.Fatalf("Lookup(%q) = %d, %v; want %d, %v", text, got, ok, id, known)
		}
		if !known {
			id = Symbol(len(want))
			want[string(text)] = id
		}
		if got := names.InternBytes(text); got != id || names.Name(id) != string(text) {
			t.Fatalf("Intern(%q) = %d, which is %q; want %d", text, got, names.Name(got), id)
		}
	}
	var merged Names[Symbol]
	merged.Intern("1")
	for there, here := range merged.InternAll(&names) {
		if merged.Name(here) != names.Name(Symbol(there)) {
			t.Fatalf("InternAll took %q to %q", names.Name(Symbol(there)), merged.Name(here))
		}
	}
	if merged.Len() != len(want) {
		t.Errorf("%d names after InternAll, want %d", merged.Len(), len(want))
	}
}
