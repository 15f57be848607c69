package summary_test

import (
	"fmt"
	"maps"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func TestOccurrencesAgreeWithBruteForce(t *testing.T) {
	tryRandom(t, (*testkit.Generator).FiniteModel, 4, func(t *testing.T, m *pds.Model, stuck pds.Stuck, formulas ...*logic.Formula) (err error) {
		defer panicAsError(&err)
		graph, err := summary.Build(t.Context(), m, m.Init, stuck)
		if err != nil {
			return err
		}
		near := nearPositions(graph, 4)
		oracle, _ := testkit.NewOracle(m, m.Init, stuck)
		checker, tour := graph.NewChecker(), summary.NewTour(near[len(near)-1:])
		for _, f := range formulas {
			want, got := map[pds.State]bool{}, map[pds.State]bool{}
			configs := oracle.Configs()
			for i, holds := range oracle.Truth(f, nil) {
				if holds {
					want[configs[i].State] = true
				}
			}
			occurrences, err := checker.Occurrences(t.Context(), f, nil, tour)
			if err != nil {
				return err
			}
			for _, at := range occurrences {
				if got[at.State()] = true; !oracle.HoldsAt(f, nil, at.Config()) {
					return fmt.Errorf("%v does not hold at %v", f, at.Config())
				}
			}
			if !maps.Equal(got, want) || len(occurrences) != len(want) {
				return fmt.Errorf("%v holds in the states %v, not %v", f, want, got)
			}
		}
		return nil
	})
}
