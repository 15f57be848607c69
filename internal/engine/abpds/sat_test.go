package abpds

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/automaton"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/native"
)

func sat(ctx context.Context, m *pds.Model, f *logic.Formula, options Options) *pds.Automaton {
	return must(automaton.Reduce(ctx, m, must(Sat(ctx, m, f, options))))
}

func summarySat(ctx context.Context, m *pds.Model, f *logic.Formula, stuck pds.Stuck) *pds.Automaton {
	return must(automaton.Reduce(ctx, m, must(summary.Sat(ctx, m, stuck, f))))
}

// The reduced automaton depends on the set alone, so this compares the engines on all configurations at once.
func TestEnginesGiveTheSameAutomaton(t *testing.T) {
	forRandomCases(t, (*testkit.Generator).RecursiveModel, 6, func(ctx context.Context, m *pds.Model, f *logic.Formula, stuck pds.Stuck) bool {
		return reflect.DeepEqual(sat(ctx, m, f, Options{Stuck: stuck}), summarySat(ctx, m, f, stuck))
	})
}

func TestSatAgreesWithCheckingFromAConfiguration(t *testing.T) {
	forRandomCases(t, (*testkit.Generator).RecursiveModel, 4, func(ctx context.Context, m *pds.Model, f *logic.Formula, stuck pds.Stuck) bool {
		set, published := summarySat(ctx, m, f, stuck), sat(ctx, m, f, Options{stuck, true})
		for i, c := range someConfigs(m) {
			from := []pds.Config{c}
			if testkit.Accepts(set, c) != summaryHolds(ctx, m, from, f, stuck) {
				return false
			}
			if i%8 == 0 && testkit.Accepts(published, c) != must(Holds(ctx, m, from, f, Options{stuck, true})) {
				return false
			}
		}
		return true
	})
}

func TestSatCanBePastedIntoTheModel(t *testing.T) {
	forRandomCases(t, (*testkit.Generator).RecursiveModel, 4, func(ctx context.Context, m *pds.Model, f *logic.Formula, stuck pds.Stuck) bool {
		text := testkit.Text(m)
		m, _ = testkit.Load(t, text) // the text can have one more state, for unused names
		var block strings.Builder
		if err := native.PrintAutomaton(&block, m, "sat", summarySat(ctx, m, f, stuck)); err != nil {
			t.Fatal(err)
		}
		pasted, checks := testkit.Load(t, text+block.String()+"check differ: !(sat <-> ("+f.String()+"))")
		return len(summarySat(ctx, pasted, checks[0].Formula, stuck).Nodes) == 0
	})
}

// someConfigs returns each state with stacks of up to 8 symbols, reachable or not.
func someConfigs(m *pds.Model) (configs []pds.Config) {
	for state := range pds.State(m.States.Len()) {
		var stack []pds.Symbol
		for height := range 9 {
			configs = append(configs, pds.Config{State: state, Stack: stack})
			top := (int(state) + height*height + len(m.Rules)*height) % m.Symbols.Len()
			stack = slices.Concat([]pds.Symbol{pds.Symbol(top)}, stack)
		}
	}
	return configs
}
