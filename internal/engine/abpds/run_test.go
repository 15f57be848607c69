package abpds_test

import (
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/abpds"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/verify"
)

// The summary engine shares work between the checks of a run, most of all between those of one shape.
func TestEnginesAgreeOnAWholeRun(t *testing.T) {
	t.Parallel()
	for seed, g := range abpds.Generators {
		if seed%4 == 1 { // more heads than a word has bits
			g.Procedures, g.Points = 12, 6
		}
		m, stuck := g.RecursiveModel(), testkit.StuckModes[seed/4%2]
		var formulas []*logic.Formula
		var checks []logic.Check
		for depth := 1; depth <= 3; depth++ {
			shape := g.Formula(m, depth)
			for range 6 {
				f := g.Variant(m, shape)
				formulas, checks = append(formulas, f), append(checks, logic.Check{Formula: f})
			}
		}
		model := verify.Model{Model: m}
		model.Run(t.Context(), checks, verify.Options{Stuck: stuck, Jobs: 1 + seed%2}, func(r verify.Result) {
			want, err := abpds.Holds(t.Context(), m, m.Init, r.Check.Formula, abpds.Options{Stuck: stuck})
			if err != nil || r.Reason != nil || want != (r.Verdict == verify.Holds) {
				t.Fatalf("seed %d, stuck mode %d: %s %v (%v), and for abpds it is %v (%v), in\n%s",
					seed, stuck, r.Check.Formula, r.Verdict, r.Reason, want, err, testkit.Text(m, formulas...))
			}
		})
	}
}
