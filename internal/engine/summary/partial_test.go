package summary_test

import (
	"fmt"
	"math/bits"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func TestWideSetsAndCoarseRegions(t *testing.T) {
	defer func(all int) { *randomModels = all }(*randomModels)
	*randomModels /= 2
	for _, coarse := range []bool{false, true} {
		t.Run(fmt.Sprint("coarse=", coarse), func(t *testing.T) {
			summary.ForceWide(t, coarse)
			TestAgreesWithBruteForce(t)
			TestTruthDependsOnTheConfigurationAlone(t)
		})
	}
}

func TestAPartDecidesOnlyWhatTheWholeDoes(t *testing.T) {
	early := 0
	tryRandom(t, (*testkit.Generator).RecursiveModel, 12, func(t *testing.T, m *pds.Model, stuck pds.Stuck, formulas ...*logic.Formula) (err error) {
		defer panicAsError(&err)
		whole, err := summary.Build(t.Context(), m, m.Init, stuck)
		if err != nil {
			return err
		}
		for budget := 1; budget < whole.Size(); budget *= 2 {
			part, err := summary.Explore(t.Context(), m, m.Init, summary.Options{Stuck: stuck, Budget: budget, Order: summary.Order(bits.Len(uint(budget)) % 3)})
			if err != nil {
				return err
			}
			for _, f := range formulas {
				got, err := part.NewChecker().Holds(t.Context(), f)
				if err != nil {
					return err
				}
				if !part.Partial() || !part.Decides(f, got) {
					continue
				}
				early++
				if want, err := whole.NewChecker().Holds(t.Context(), f); err != nil || got != want {
					return fmt.Errorf("%s is wrongly %v after %d heads (error: %v)", f, got, budget, err)
				}
			}
		}
		return nil
	})
	if early < *randomModels {
		t.Errorf("only %d verdicts came from a part", early)
	}
}
