package summary_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/dev/workload"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func mustBuild(t testing.TB, m *pds.Model, stuck pds.Stuck) *summary.Graph {
	t.Helper()
	graph, err := summary.Build(t.Context(), m, m.Init, stuck)
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

// expect decides some queries on a native model.
func expect(t testing.TB, model string, queries ...workload.Query) {
	t.Helper()
	for i, q := range queries {
		model += fmt.Sprintf("\ncheck c%d: %s", i, q.Formula)
	}
	m, checks := testkit.Load(t, model)
	checker := mustBuild(t, m, pds.StuckEnds).NewChecker()
	for i, q := range queries {
		if got, err := checker.Holds(t.Context(), checks[i].Formula); err != nil || got != q.Holds {
			t.Errorf("%.80s: got %v (error: %v), want %v", q.Formula, got, err, q.Holds)
		}
	}
}

func holds(formula string) workload.Query { return workload.Query{Formula: formula, Holds: true} }
func fails(formula string) workload.Query { return workload.Query{Formula: formula} }

// lines joins format, filled with each number below count and the one after it.
func lines(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format+"\n", i, i+1)
	}
	return text.String()
}

func TestKnownVerdicts(t *testing.T) {
	for _, c := range testkit.Cases(t) {
		checkers := map[pds.Stuck]*summary.Checker{}
		for _, stuck := range testkit.StuckModes {
			checkers[stuck] = mustBuild(t, c.Model, stuck).NewChecker()
		}
		for _, want := range c.Verdicts {
			if got, err := checkers[want.Stuck].Holds(t.Context(), want.Formula); err != nil || got != want.Holds {
				t.Errorf("%s, %s, stuck mode %d: got %v (error: %v), want %v", c.Name, want.Name, want.Stuck, got, err, want.Holds)
			}
		}
	}
}

func TestContextsOfManyPopStates(t *testing.T) {
	subsets := func(n workload.Subsets) string { return string(workload.Text(n.Write)) }
	expect(t, subsets(6), workload.AllExitsMatter, workload.OneExitMatters, workload.OneExitServes)
	// Listing the 2¹⁰⁰ contexts would never end.
	expect(t, subsets(100), workload.OneExitMatters, workload.OneExitServes)
}

// A context of more than 64 exits does not fit in a word.
func TestWideContexts(t *testing.T) {
	model := "init p<main>\np<main> --> p<f low>\np<main> --> p<f high>\n" +
		lines(150, "p<f> --> p<f%[1]d>\np<f%[1]d> --> s%[1]d<>") +
		"s3<low> --> p<goal>\ns140<high> --> p<goal>\ns141<high> --> p<goal>"
	expect(t, model,
		holds("AG (top(f) -> EF top(goal))"),
		holds("AG (EF top(goal) & top(f140) -> stack(_ high))"),
		holds("AG (stack([f140 f141] high | f3 low) -> AF top(goal))"),
		fails("AG (top(f140) -> EF top(goal))"),
		fails("EF (top(f139, f76, f12) & EF top(goal))"),
		holds("EF (state(s141) & EX top(goal)) & EF (top(f141) & !EX EX top(goal))"))
}

const deep = 30_000

func TestDeepCallChain(t *testing.T) {
	model := fmt.Sprintf("init p<f0 root>\np<f%d> --> q<>\n", deep) + lines(deep, "p<f%[1]d> --> p<f%[2]d back%[1]d>\nq<back%[1]d> --> q<>")
	expect(t, model,
		holds("AF stack(root)"),
		holds("AG (call() -> AX^a ret() & !hang())"),
		holds("AG EF top(root)"),
		holds("EF stack(_ _* back7 _*)"),
		fails("EF (top(back5) & EF top(back6))"),
		fails("EG true & EG !top(root)"))
}

func TestDeepInitialStack(t *testing.T) {
	model := "init p<" + strings.Repeat("a b ", deep) + "end>\np<a> --> q<>\nq<b> --> p<>"
	expect(t, model,
		holds("AF (state(p) & stack(end))"),
		holds("AG (state(p) <-> stack((a b)* end))"),
		holds("AG (top(a) -> AX AX (top(a, end) & AF top(end)))"),
		fails("EF (state(q) & top(a))"))
}
