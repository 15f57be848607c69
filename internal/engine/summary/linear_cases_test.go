package summary_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/dev/workload"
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

// expectFair is expect for a model that may have fairness statements.
func expectFair(t *testing.T, model string, queries ...workload.Query) {
	t.Helper()
	for i, q := range queries {
		model += fmt.Sprintf("\ncheck c%d: %s", i, q.Formula)
	}
	m, checks, fairness := testkit.LoadFair(t, model)
	checker := mustBuild(t, m, pds.StuckEnds).NewChecker(fairness...)
	for i, q := range queries {
		if got, err := checker.Holds(t.Context(), checks[i].Formula); err != nil || got != q.Holds {
			t.Errorf("%.80s: got %v (error: %v), want %v", q.Formula, got, err, q.Holds)
		}
	}
}

// The callee can return through `asks` alone, or through `asks` and then `gets`, or through neither.
const threeWays = `init p<main>
p<main> -call-> p<f main>
p<f> --> p<asks>    p<f> --> p<idles>
p<asks> --> p<gets>
p<asks> -ret-> p<>  p<gets> -ret-> p<>  p<idles> -ret-> p<>
`

func TestAPremiseCanBeAvoidedInsideACallee(t *testing.T) {
	expectFair(t, threeWays+"fair top(asks) then top(gets)",
		holds("E{G !top(gets)}"),
		holds("E{G !top(gets) & F top(asks)}"),
		fails("E{G !top(gets) & G F top(asks)}"),
		fails("E{G !top(gets, idles)}"),
		holds("AF top(gets, idles)"))
	// Avoiding one premise runs into the other.
	expectFair(t, threeWays+"fair top(asks) then false\nfair top(idles) then top(gets)", fails("E{true}"), holds("EF top(gets)"))
}

func TestAnAbstractUntilIsNotMetInsideACallee(t *testing.T) {
	expectFair(t, threeWays, holds("E{G F top(gets)}"), fails("E{G^a F^a top(gets)}"), holds("A{G^a F^a call()}"))
}

func TestMoreMarksAndAtomsThanFitIntoAWord(t *testing.T) {
	const count = 70
	model := "init p<main>\np<main> -call-> p<f main>\n" + lines(count, "p<f> --> p<s%[1]d>\np<s%[1]d> -ret-> p<>")
	each := strings.ReplaceAll(lines(count, "G F top(s%[1]d) & "), "\n", "")
	expectFair(t, model, holds("E{"+each+"true}"), fails("E{"+each+"F G !top(s68)}"), holds("E{"+each+"G^a F^a call()}"))
	expectFair(t, model+lines(count, "fair top(s%[1]d)"), holds("AF top(s69)"), fails("A{F G !top(s3)}"))
	expectFair(t, model+lines(count-1, "fair top(s%[1]d) then top(s%[2]d)"), holds("AF top(s69)"), fails("AF top(s68)"))
}

// With a state for each choice of premises, this would never end.
func TestStrongFairnessInAFormulaCostsNoStates(t *testing.T) {
	const count = 30
	model := "init p<main>\n" + lines(count+1, "p<main> --> p<s%[1]d>\np<s%[1]d> --> p<main>")
	premises := strings.ReplaceAll(lines(count, "(G F top(s%[1]d) -> G F top(s%[2]d)) & "), "\n", "")
	expectFair(t, model, holds("A{"+premises+"true -> G F top(s30)}"), fails("A{"+premises+"true -> G F top(s29)}"))
}

func TestBracesOnADeepStack(t *testing.T) {
	const depth = 5_000
	expectFair(t, fmt.Sprintf("init p<f0 root>\np<f%d> --> q<>\n", depth)+lines(depth, "p<f%[1]d> --> p<f%[2]d back%[1]d>\nq<back%[1]d> --> q<>"),
		holds("A{G (top(back7) -> F^c top(f0)) & G (call() -> X^a ret())}"),
		fails("E{F (top(back7) & F^c top(f8))}"),
		holds("AG (top(f9) -> A{F top(back3) & F top(root) & !X^c true})"))
	expectFair(t, "init p<"+strings.Repeat("a b ", depth)+"end>\np<a> --> q<>\nq<b> --> p<>",
		holds("A{G F top(end) & G !X^c true}"),
		fails("E{F G top(a)}"))
}

func TestLimitsHoldInBraces(t *testing.T) {
	// The automaton has to remember the last forty positions.
	m, checks := testkit.Load(t, "init p<a>\np<_> --> p<a>\np<_> --> p<b>\ncheck c: E{G (top(a) -> "+strings.Repeat("X ", 40)+"top(a)) & F G top(b) & G F top(a)}\ncheck d: E{G F top(a) & G F top(b)}")
	checker := mustBuild(t, m, pds.StuckEnds).NewChecker()
	hurried, cancel := limit.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := checker.Holds(hurried, checks[0].Formula); !errors.As(err, new(*limit.Error)) {
		t.Errorf("with a time limit, the error is %v", err)
	}
	if _, err := checker.Holds(limit.WithMemory(t.Context(), limit.MemoryInUse()+16<<20), checks[0].Formula); !limit.IsOutOfMemory(err) {
		t.Errorf("with a memory limit, the error is %v", err)
	}
	if got, err := checker.Holds(t.Context(), checks[1].Formula); !got || err != nil {
		t.Errorf("the next check gives %v (error: %v)", got, err)
	}
}
