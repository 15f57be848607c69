package summary_test

import (
	"flag"
	"fmt"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

var randomModels = flag.Int("models", 200, "how many random models each property test tries")

// A trial looks for a fault in how the engine decides some formulas, one after the other with one checker.
type trial func(t *testing.T, m *pds.Model, stuck pds.Stuck, formulas ...*logic.Formula) error

// tryRandom runs a trial on seeded models in both stuck modes, and reports the first fault on its smallest case.
func tryRandom(t *testing.T, model func(*testkit.Generator) *pds.Model, count int, try trial) {
	for seed := range *randomModels {
		g := testkit.NewGenerator(seed)
		m := model(g)
		var formulas []*logic.Formula
		for i := range count {
			formulas = append(formulas, g.Formula(m, 1+i%4))
		}
		for _, stuck := range testkit.StuckModes {
			err := try(t, m, stuck, formulas...)
			if err == nil {
				continue
			}
			fails := func(m *pds.Model, f *logic.Formula) bool { return try(t, m, stuck, f) != nil }
			for _, f := range formulas {
				if fails(m, f) {
					t.Fatalf("seed %d, stuck mode %d: %v\nThe smallest case:\n%s", seed, stuck, try(t, m, stuck, f), testkit.Shrink(m, f, fails))
				}
			}
			t.Fatalf("seed %d, stuck mode %d, only after the earlier formulas: %v\n%s", seed, stuck, err, testkit.Text(m, formulas...))
		}
	}
}

// nearPositions returns the reachable configurations in breadth-first order, up to so many.
func nearPositions(graph *summary.Graph, most int) (positions []summary.Position) {
	seen := map[string]bool{}
	for queue := graph.Initial(); len(queue) > 0 && len(positions) < most; queue = queue[1:] {
		at := queue[0]
		if key := fmt.Sprint(at.Config()); !seen[key] {
			seen[key], positions = true, append(positions, at)
			for _, rule := range at.Enabled() {
				queue = append(queue, at.Follow(rule))
			}
		}
	}
	return positions
}

// panicAsError lets a crash be shrunk like any other fault.
func panicAsError(err *error) {
	if caught := recover(); caught != nil {
		*err = fmt.Errorf("panic: %v", caught)
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	tryRandom(t, (*testkit.Generator).FiniteModel, 12, func(t *testing.T, m *pds.Model, stuck pds.Stuck, formulas ...*logic.Formula) (err error) {
		defer panicAsError(&err)
		oracle, _ := testkit.NewOracle(m, m.Init, stuck)
		graph, err := summary.Build(t.Context(), m, m.Init, stuck)
		if err != nil {
			return err
		}
		configs, index := oracle.Configs(), map[string]int{}
		for i, c := range configs {
			index[fmt.Sprint(c)] = i
		}
		positions, byIndex := nearPositions(graph, len(configs)+1), make([]summary.Position, len(configs))
		if len(positions) != len(configs) {
			return fmt.Errorf("%d configurations are reached, want %d", len(positions), len(configs))
		}
		for _, at := range positions {
			i, reachable := index[fmt.Sprint(at.Config())]
			if !reachable {
				return fmt.Errorf("%s is reached, but is not reachable", m.FormatConfig(at.Config()))
			}
			byIndex[i] = at
		}

		checker := graph.NewChecker()
		for _, f := range formulas {
			if got, err := checker.Holds(t.Context(), f); err != nil || got != oracle.Holds(f) {
				return fmt.Errorf("%s is wrongly %v (error: %v)", f, got, err)
			}
			for i, want := range oracle.Truth(f, nil) {
				if got, err := checker.HoldsAt(t.Context(), f, nil, byIndex[i]); err != nil || got != want {
					return fmt.Errorf("%s is wrongly %v in %s (error: %v)", f, got, m.FormatConfig(configs[i]), err)
				}
			}
		}
		return nil
	})
}

// No brute force covers an unbounded stack, but the truth in a configuration
// cannot depend on how it was reached, or on what was checked before.
func TestTruthDependsOnTheConfigurationAlone(t *testing.T) {
	tryRandom(t, (*testkit.Generator).RecursiveModel, 4, func(t *testing.T, m *pds.Model, stuck pds.Stuck, formulas ...*logic.Formula) (err error) {
		defer panicAsError(&err)
		graph, err := summary.Build(t.Context(), m, m.Init, stuck)
		if err != nil {
			return err
		}
		checker, positions := graph.NewChecker(), nearPositions(graph, 40)
		for i := len(positions) - 1; i >= 0; i -= 13 {
			start := positions[i].Config()
			restarted, err := summary.Build(t.Context(), m, []pds.Config{start}, stuck)
			if err != nil {
				return err
			}
			for _, f := range formulas {
				want, err := restarted.NewChecker().Holds(t.Context(), f)
				if err != nil {
					return err
				}
				if got, err := checker.HoldsAt(t.Context(), f, nil, positions[i]); err != nil || got != want {
					return fmt.Errorf("%s is %v when %s is reached, but %v when it is initial (error: %v)", f, got, m.FormatConfig(start), want, err)
				}
			}
		}
		return nil
	})
}
