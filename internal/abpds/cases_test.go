package abpds

import (
	"testing"

	"github.com/bcaret/bcaret/internal/testkit"
)

func TestCases(t *testing.T) {
	for _, c := range testkit.Cases(t) {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			for _, v := range c.Verdicts {
				if got := holds(t, c.Model, v.Formula, Options{Stuck: v.Stuck}); got != v.Holds {
					t.Errorf("%s, stuck mode %d: holds = %v, want %v", v.Name, v.Stuck, got, v.Holds)
				}
			}
		})
	}
}
