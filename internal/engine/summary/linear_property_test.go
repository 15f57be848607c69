package summary_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/explain/replay"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func apply(op logic.Op, subs ...*logic.Formula) *logic.Formula {
	return &logic.Formula{Op: op, Sub: subs}
}

// A fairTrial is one seeded model in one stuck mode, with some fairness statements.
type fairTrial struct {
	*testing.T
	*testkit.Generator
	model    *pds.Model
	stuck    pds.Stuck
	fairness []logic.Fairness
	graph    *summary.Graph
	checker  *summary.Checker
	grows    bool // the stack, without bound
	afresh   map[string]*restart
}

// A restart is the graph that begins in one configuration.
type restart struct {
	checker *summary.Checker
	at      summary.Position
}

// tryFair runs a trial on finite and recursive models in turn. On the latter, fairness looks at the head alone.
func tryFair(t *testing.T, count int, try func(*fairTrial)) {
	for seed := range count {
		k := &fairTrial{Generator: testkit.NewGenerator(seed), stuck: testkit.StuckModes[seed/2%2], grows: seed%2 == 1, afresh: map[string]*restart{}}
		if seed%5 == 4 {
			k.States = 6 // for frames with many exits
		}
		if k.grows {
			k.model = k.RecursiveModel()
		} else {
			k.model = k.FiniteModel()
		}
		k.fairness = k.Fairness(k.atom)
		passed := t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			if k.T = t; seed%5 >= 3 {
				summary.ForceWide(t, true)
			}
			k.graph = mustBuild(t, k.model, k.stuck)
			k.checker = k.graph.NewChecker(k.fairness...)
			try(k)
		})
		if !passed {
			t.FailNow()
		}
	}
}

func (k *fairTrial) atom() *logic.Formula {
	if head := k.HeadAtom(k.model); k.grows || head.Op == logic.Top {
		return head
	}
	return k.Formula(k.model, 0)
}

func (k *fairTrial) fail(f *logic.Formula, format string, args ...any) {
	k.Helper()
	k.Fatalf("%s\n%sfairness: %v", fmt.Sprintf(format, args...), testkit.Text(k.model, f), k.fairness)
}

func (k *fairTrial) holdsAt(f *logic.Formula, at summary.Position) bool {
	holds, err := k.checker.HoldsAt(k.Context(), f, nil, at)
	if err != nil {
		k.fail(f, "%v", err)
	}
	return holds
}

// holdsIn decides a formula in a graph that starts in a configuration, where it needs no context.
func (k *fairTrial) holdsIn(f *logic.Formula, c pds.Config) bool {
	key := fmt.Sprint(c)
	if k.afresh[key] == nil {
		graph, err := summary.Build(k.Context(), k.model, []pds.Config{c}, k.stuck)
		if err != nil {
			k.fail(f, "%v", err)
		}
		k.afresh[key] = &restart{graph.NewChecker(k.fairness...), graph.Initial()[0]}
	}
	holds, err := k.afresh[key].checker.HoldsAt(k.Context(), f, nil, k.afresh[key].at)
	if err != nil {
		k.fail(f, "%v", err)
	}
	return holds
}

// confirm holds the verdict on E{body} at a position against single runs: its
// witness must satisfy the body, and if it has none, no short run may.
func (k *fairTrial) confirm(body *logic.Formula, at summary.Position) (holds bool) {
	f := apply(logic.Runs, body)
	satisfies := func(run testkit.Run) bool {
		reading := run.Read(k.holdsIn)
		return reading.Holds(body, 0) && reading.IsFair(k.fairness)
	}
	path, err := k.checker.Witness(k.Context(), f, nil, at)
	if path != nil {
		err = replay.New(k.model, k.stuck).Path(k.Context(), path)
	}
	switch {
	case err != nil:
		k.fail(f, "%v", err)
	case path != nil && !satisfies(testkit.RunOf(k.model, path)):
		k.fail(f, "the witness from %s does not satisfy it: %v", k.model.FormatConfig(at.Config()), testkit.RunOf(k.model, path).Rules)
	case k.holdsAt(apply(logic.Runs, apply(logic.And, body, body)), at) != (path != nil):
		k.fail(f, "in %s, the product and the branching form differ", k.model.FormatConfig(at.Config()))
	case path == nil:
		tried := 0
		for run := range testkit.ShortRuns(k.model, k.stuck, at.Config(), 7, k.grows) {
			if satisfies(run) {
				k.fail(f, "it fails in %s, but the rules %v with a round of %d satisfy it", k.model.FormatConfig(at.Config()), run.Rules, run.Round)
			}
			if tried++; tried == 40 {
				break
			}
		}
	}
	return path != nil
}

func TestBracesAgreeWithTheirRuns(t *testing.T) {
	verdicts := map[bool]int{}
	tryFair(t, *randomModels/2, func(k *fairTrial) {
		positions := nearPositions(k.graph, 12)
		for i := range 6 {
			body := k.AboutRun(k.model, 1+i%4, k.atom)
			at := positions[i*5%len(positions)]
			verdicts[k.confirm(body, at)]++
			verdicts[k.confirm(apply(logic.Not, body), at)]++
		}
	})
	if min(verdicts[true], verdicts[false]) < *randomModels/2 {
		t.Errorf("the verdicts are too one-sided to test much: %v", verdicts)
	}
}

func TestNestedBracesAgreeWithTheirRuns(t *testing.T) {
	tryFair(t, *randomModels/5, func(k *fairTrial) {
		if k.Braces = true; k.grows {
			return // the truth of an operand need not repeat with each round
		}
		for range 4 {
			k.confirm(k.AboutRun(k.model, 2, func() *logic.Formula { return k.Formula(k.model, 2) }), k.graph.Initial()[0])
		}
	})
}

// As an operand, a formula is labeled for each context. On its own, it is decided on the one stack that is asked about.
func TestBracesAsOperandsHoldWhereTheyDoAlone(t *testing.T) {
	tryFair(t, *randomModels/5, func(k *fairTrial) {
		k.Braces = true
		positions := nearPositions(k.graph, 30)
		for i := range 6 {
			f := k.Formula(k.model, 1+i%3)
			if i%2 == 0 {
				f = apply(logic.Runs, k.AboutRun(k.model, 3, k.atom))
			}
			for j := len(positions) - 1; j >= 0; j -= 4 {
				if got, want := k.holdsAt(apply(logic.Until, apply(logic.False), f), positions[j]), k.holdsIn(f, positions[j].Config()); got != want {
					k.fail(f, "as an operand it is %v in %s", got, k.model.FormatConfig(positions[j].Config()))
				}
			}
		}
	})
}

// The engine tries only the values that the formula can tell apart.
func TestQuantifiersOverBracesTryEveryValueThatMatters(t *testing.T) {
	tryFair(t, *randomModels/8, func(k *fairTrial) {
		k.Braces, k.Quantified = true, true
		for i := range 4 {
			f := k.Formula(k.model, 2)
			if i%2 == 0 { // the shape of a postcondition, for which the engine has a way of its own
				top := &logic.Formula{Op: logic.Top, Args: []logic.Term{{Name: f.Name, Variable: true}}}
				next := func() *logic.Formula {
					return &logic.Formula{Op: logic.LinearNext, Abstract: true, Sub: []*logic.Formula{k.AboutRun(k.model, 1, k.atom)}}
				}
				body := apply(logic.LinearFinally, apply(logic.And, top, next(), apply(logic.Not, next())))
				f.Sub[0] = apply(logic.Runs, body)
				same := &logic.Formula{Op: f.Op, Name: f.Name, Sub: []*logic.Formula{apply(logic.Runs, apply(logic.And, body, body))}}
				if at := k.graph.Initial()[0]; k.holdsAt(f, at) != k.holdsAt(same, at) {
					k.fail(f, "it differs from %s", same)
				}
			}
			for _, at := range nearPositions(k.graph, 3) {
				decisive := slices.ContainsFunc(k.model.Domain(logic.UsesOf(f)), func(value string) bool {
					holds, err := k.checker.HoldsAt(t.Context(), f.Sub[0], (*logic.Bindings)(nil).With(f.Name, value), at)
					return err != nil || holds == (f.Op == logic.Exists)
				})
				if got := k.holdsAt(f, at); got != (decisive == (f.Op == logic.Exists)) {
					k.fail(f, "it is wrongly %v in %s", got, k.model.FormatConfig(at.Config()))
				}
			}
		}
	})
}

func TestBranchingOperatorsEqualTheirFormsInBraces(t *testing.T) {
	compared := map[string]int{}
	tryFair(t, *randomModels/10, func(k *fairTrial) {
		k.checker = k.graph.NewChecker()
		positions, a, b := nearPositions(k.graph, 10), k.Formula(k.model, 1), k.Formula(k.model, 1)
		goesOn := apply(logic.Next, apply(logic.True))
		// No callee that can return can also hang.
		mixed := apply(logic.Finally, apply(logic.Hang))
		for i := range 24 {
			op, universal, abstract := logic.Op(i/4), i%2 == 1, i/2%2 == 1
			branching := &logic.Formula{Op: logic.Next + op, Universal: universal, Abstract: abstract, Sub: []*logic.Formula{a, b}[:1+min(1, op/3)]}
			body := &logic.Formula{Op: logic.LinearNext + op, Abstract: abstract, Sub: branching.Sub}
			isStrong := branching.Op == logic.Next || branching.Op == logic.Finally || branching.Op == logic.Until
			// The conjunction keeps the engine from taking the branching form itself.
			for _, body := range []*logic.Formula{body, apply(logic.And, body, body)} {
				braces := &logic.Formula{Op: logic.Runs, Universal: universal, Sub: []*logic.Formula{body}}
				for _, at := range positions {
					if branching.Op == logic.Next && universal && !k.holdsAt(goesOn, at) || abstract && isStrong == universal && k.holdsAt(mixed, at) {
						continue
					}
					if compared[fmt.Sprint(op, universal, abstract)]++; k.holdsAt(branching, at) != k.holdsAt(braces, at) {
						k.fail(braces, "it differs from %s in %s", branching, k.model.FormatConfig(at.Config()))
					}
				}
			}
		}
	})
	if len(compared) != 24 {
		t.Errorf("only these operators were compared: %v", compared)
	}
}

func TestFindsAConfigurationWithoutAFairRun(t *testing.T) {
	some := apply(logic.Runs, apply(logic.True))
	everywhere := &logic.Formula{Op: logic.Globally, Universal: true, Sub: []*logic.Formula{some}}
	seen := map[bool]int{}
	tryFair(t, *randomModels/4, func(k *fairTrial) {
		at, found, err := k.checker.WithoutFairRun(t.Context())
		allHaveOne, _ := k.checker.Holds(t.Context(), everywhere)
		if seen[found]++; err != nil || found == allHaveOne || found && k.holdsIn(some, at.Config()) {
			k.fail(everywhere, "found: %v, error: %v", found, err)
		}
	})
	if seen[true] == 0 || seen[false] == 0 {
		t.Errorf("only one outcome occurred: %v", seen)
	}
}

// What a part of the model decides must be true of the whole.
func TestPartialGraphsShowOnlyRealRuns(t *testing.T) {
	decided := 0
	tryFair(t, *randomModels/4, func(k *fairTrial) {
		if slices.ContainsFunc(logic.FormulasOf(k.fairness), func(f *logic.Formula) bool { return !k.grows && f.Op != logic.Top }) {
			return // it may have hang() in it
		}
		for i := range 6 {
			part, err := summary.Explore(t.Context(), k.model, k.model.Init, summary.Options{Stuck: k.stuck, Budget: 2 + i, Order: summary.Order(i % 3)})
			if err != nil {
				t.Fatal(err)
			}
			f := &logic.Formula{Op: logic.Runs, Universal: true, Sub: []*logic.Formula{k.AboutRun(k.model, 1+i%3, func() *logic.Formula { return k.HeadAtom(k.model) })}}
			got, _ := part.NewChecker(k.fairness...).Holds(t.Context(), f)
			if want, _ := k.checker.Holds(t.Context(), f); part.Partial() && part.Decides(f, got) {
				if decided++; got != want {
					k.fail(f, "a budget of %d makes it wrongly %v", 2+i, got)
				}
			}
		}
	})
	if decided < *randomModels/16 {
		t.Errorf("only %d partial graphs decided anything", decided)
	}
}

func TestSatTakesBracesAndFairness(t *testing.T) {
	tryFair(t, *randomModels/10, func(k *fairTrial) {
		k.Braces = true
		f := apply(logic.Runs, k.AboutRun(k.model, 2, func() *logic.Formula { return k.Formula(k.model, 1) }))
		classes, err := summary.Sat(t.Context(), k.model, k.stuck, f, k.fairness...)
		if err != nil {
			k.fail(f, "%v", err)
		}
		// Each stack is the one before with another symbol on top. Most of them are not reachable.
		var stack []pds.Symbol
		for class := classes[0]; len(stack) < 5; class = classes[class.Next[stack[0]]] {
			for state := range pds.State(k.model.States.Len()) {
				if c := (pds.Config{State: state, Stack: stack}); slices.Contains(class.Accepts, state) != k.holdsIn(f, c) {
					k.fail(f, "sat is wrong about %s", k.model.FormatConfig(c))
				}
			}
			stack = slices.Insert(slices.Clone(stack), 0, pds.Symbol((7*len(stack)+len(k.model.Rules))%k.model.Symbols.Len()))
		}
	})
}
