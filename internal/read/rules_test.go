package read

import (
	"slices"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// withAbsentCalls replaces some of a formula's atoms by a call that no model makes.
func withAbsentCalls(f *logic.Formula, atoms *int) *logic.Formula {
	if len(f.Sub) == 0 {
		*atoms++
		if *atoms%2 == 0 {
			return &logic.Formula{Op: logic.Call, Args: []logic.Term{{Name: "Absent"}}}
		}
	}
	changed := *f
	changed.Sub = nil
	for _, sub := range f.Sub {
		changed.Sub = append(changed.Sub, withAbsentCalls(sub, atoms))
	}
	return &changed
}

func TestPruningKeepsTheTruth(t *testing.T) {
	atoms, settled := 0, 0
	for seed := range 200 {
		g := testkit.NewGenerator(seed)
		m := g.FiniteModel()
		oracle, _ := testkit.NewOracle(m, m.Init, pds.StuckEnds)
		p := newPruner(m)
		// Unlike a program's model, this one also has calls that go by their entry symbols.
		for _, name := range m.Constants() {
			p.isCalled[name] = true
		}
		for depth := range 4 {
			f := withAbsentCalls(g.Formula(m, 1+depth), &atoms)
			if !slices.Equal(oracle.Truth(f, nil), oracle.Truth(p.prune(f), nil)) {
				t.Fatalf("seed %d: %v is not %v", seed, f, p.prune(f))
			}
			if p.prune(f) == never {
				settled++
			}
		}
	}
	if settled == 0 {
		t.Error("pruning settled no formula")
	}
}
