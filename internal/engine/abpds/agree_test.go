package abpds

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	readabpds "github.com/bcaret/bcaret/internal/read/abpds"
)

var (
	seeds     = flag.Int("seeds", 24, "how many random cases each property test tries")
	firstSeed = flag.Int("first-seed", 0, "the seed of the first case")
	patience  = flag.Duration("patience", time.Hour, "when to give up on a case; among thousands, a few are exponential")
)

// Generators yields each seed of the flags with its generator.
func Generators(yield func(int, *testkit.Generator) bool) {
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		g := testkit.NewGenerator(seed)
		if seed%4 == 3 { // many states in which a call can return
			g.States, g.Procedures, g.Points = 5, 2, 2
		}
		if !yield(seed, g) {
			return
		}
	}
}

// A property says whether the engine is right about a formula on a model.
type property func(context.Context, *pds.Model, *logic.Formula, pds.Stuck) bool

// forRandomCases tries a property on seeded models, and shows the first failure at its smallest.
func forRandomCases(t *testing.T, model func(*testkit.Generator) *pds.Model, formulas int, right property) {
	t.Parallel()
	for seed, g := range Generators {
		m := model(g)
		for i := range formulas {
			f, stuck := g.Formula(m, 1+i/2%4), testkit.StuckModes[i%2]
			wrong := func(m *pds.Model, f *logic.Formula) bool {
				ctx, cancel := context.WithTimeoutCause(t.Context(), *patience, errTooHard)
				defer cancel()
				defer func() {
					if caught := recover(); caught == errTooHard {
						t.Logf("seed %d: gave up on %s", seed, f)
					} else if caught != nil {
						panic(fmt.Sprintf("seed %d, %s: %v", seed, f, caught))
					}
				}()
				return !right(ctx, m, f, stuck)
			}
			if wrong(m, f) {
				t.Fatalf("seed %d, stuck mode %d:\n%s", seed, stuck, testkit.Shrink(m, f, wrong))
			}
		}
	}
}

var errTooHard = errors.New("too hard")

func summaryHolds(ctx context.Context, m *pds.Model, init []pds.Config, f *logic.Formula, stuck pds.Stuck) bool {
	return must(must(summary.Build(ctx, m, init, stuck)).NewChecker().Holds(ctx, f))
}

func TestAgreesWithBruteForce(t *testing.T) {
	forRandomCases(t, (*testkit.Generator).FiniteModel, 8, func(ctx context.Context, m *pds.Model, f *logic.Formula, stuck pds.Stuck) bool {
		oracle, _ := testkit.NewOracle(m, m.Init, stuck)
		return holds(ctx, m, f, Options{Stuck: stuck}) == oracle.Holds(f)
	})
}

func enginesAgree(ctx context.Context, m *pds.Model, f *logic.Formula, stuck pds.Stuck) bool {
	return holds(ctx, m, f, Options{Stuck: stuck}) == summaryHolds(ctx, m, m.Init, f, stuck)
}

func TestEnginesAgreeOnUnboundedRecursion(t *testing.T) {
	forRandomCases(t, (*testkit.Generator).RecursiveModel, 16, enginesAgree)
}

func TestEnginesAgreeOnQuantifiers(t *testing.T) {
	forRandomCases(t, func(g *testkit.Generator) *pds.Model {
		g.Quantified = true
		return g.RecursiveModel()
	}, 6, enginesAgree)
}

func TestPrintedSystemReadsBack(t *testing.T) {
	forRandomCases(t, (*testkit.Generator).RecursiveModel, 4, func(ctx context.Context, m *pds.Model, f *logic.Formula, stuck pds.Stuck) bool {
		for _, asPublished := range []bool{false, true} {
			system := must(Reduce(ctx, m, m.Init, f, Options{stuck, asPublished}))
			text := file(printed(system))
			again := must(readabpds.Parse(ctx, text))
			if !readabpds.Recognise(text) || again.Warning != nil || must(Accepts(ctx, again)) != must(Accepts(ctx, system)) {
				return false
			}
		}
		return true
	})
}

// Where no repair is used, the system as published must give the same verdict.
func TestOnlyRepairsChangeVerdicts(t *testing.T) {
	forRandomCases(t, (*testkit.Generator).RecursiveModel, 8, func(ctx context.Context, m *pds.Model, f *logic.Formula, stuck pds.Stuck) bool {
		system := must(Reduce(ctx, m, m.Init, f, Options{Stuck: stuck}))
		for _, rule := range system.Rules {
			if _, repair, _ := strings.Cut(rule.Comment, "ρ"); repair != "" && repair < "6" {
				return true
			}
		}
		return must(Accepts(ctx, system)) == holds(ctx, m, f, Options{stuck, true})
	})
}
