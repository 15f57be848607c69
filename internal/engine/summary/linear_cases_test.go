package summary_test

import (
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func TestKnownVerdictsOfRuns(t *testing.T) {
	for _, c := range testkit.LinearCases(t) {
		checkers := map[pds.Stuck]*summary.Checker{}
		for _, stuck := range testkit.StuckModes {
			checkers[stuck] = mustBuild(t, c.Model, stuck).NewChecker(c.Fairness...)
		}
		for _, want := range c.Verdicts {
			if got, err := checkers[want.Stuck].Holds(t.Context(), want.Formula); err != nil || got != want.Holds {
				t.Errorf("%s, %s, stuck mode %d: got %v (error: %v), want %v", c.Name, want.Name, want.Stuck, got, err, want.Holds)
			}
		}
	}
}
