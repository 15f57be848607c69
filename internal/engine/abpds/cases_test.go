package abpds

import (
	"testing"
	"time"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func TestCases(t *testing.T) {
	for _, c := range testkit.Cases(t) {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			for _, v := range c.Verdicts {
				if got := holds(t.Context(), c.Model, v.Formula, Options{Stuck: v.Stuck}); got != v.Holds {
					t.Errorf("%s, stuck mode %d: holds = %v, want %v", v.Name, v.Stuck, got, v.Holds)
				}
			}
		})
	}
}

// BenchmarkCases decides all of testdata/cases, one check at a time.
func BenchmarkCases(b *testing.B) {
	cases := testkit.Cases(b)
	for _, engine := range []struct {
		name  string
		holds func(*pds.Model, testkit.Verdict) bool
	}{
		{"abpds", func(m *pds.Model, v testkit.Verdict) bool {
			return holds(b.Context(), m, v.Formula, Options{Stuck: v.Stuck})
		}},
		{"summary", func(m *pds.Model, v testkit.Verdict) bool {
			return summaryHolds(b.Context(), m, m.Init, v.Formula, v.Stuck)
		}},
	} {
		b.Run(engine.name, func(b *testing.B) {
			var slowest time.Duration
			for b.Loop() {
				for _, c := range cases {
					start := time.Now()
					for _, v := range c.Verdicts {
						if engine.holds(c.Model, v) != v.Holds {
							b.Fatalf("%s %s: the wrong verdict", c.Name, v.Name)
						}
					}
					slowest = max(slowest, time.Since(start))
				}
			}
			b.ReportMetric(slowest.Seconds()*1000, "ms/slowest-model")
		})
	}
}
