package explain_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/dev/workload"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/render/terminal"
)

// explainText returns the evidence for a formula on a native model, once its steps have been followed.
func explainText(t testing.TB, model, formula string) *trace.Evidence {
	t.Helper()
	m, checks := testkit.Load(t, model+"\ncheck c: "+formula)
	e := newSubject(m, pds.StuckEnds).explain(checks[0].Formula)
	if len(m.Rules) < 1000 {
		j := &judge{reader: newReader(m, pds.StuckEnds), seen: map[string]int{}}
		if err := attempt(func() { j.hearCheck(e, checks[0].Formula) }); err != nil {
			t.Fatal(err)
		}
	}
	return e
}

func textOf(write func(*bufio.Writer)) string { return string(workload.Text(write)) }

// stepsOf counts the steps that are listed, and all that the evidence stands for.
func stepsOf(e *trace.Evidence) (listed int, all trace.Count) {
	rows := e.Walk(0).Rows
	for _, row := range rows {
		if row.Omitted == 0 {
			listed++
		}
	}
	return listed, e.Omitted.Plus(trace.Count(listed))
}

func TestFoldsExponentialRuns(t *testing.T) {
	for _, test := range []struct {
		procedures workload.Doubling
		steps      trace.Count
	}{{40, 1<<42 - 2}, {100, trace.Countless}, {1100, trace.Countless}} {
		for _, formula := range []string{"EF done", "EX^a done", "AG !done", "AF false", "E[!end0 U end0] & EF done"} {
			e := explainText(t, textOf(test.procedures.Write), formula)
			if len(e.Steps) == 0 {
				e = e.Because[1]
			}
			if listed, all := stepsOf(e); all != test.steps || listed > 1000 || e.Cut || e.End == "" {
				t.Errorf("%s on %d procedures: %d of %d steps are listed, and the end is %q; want %d steps", formula, test.procedures, listed, all, e.End, test.steps)
			}
			if lines := strings.Count(terminal.Evidence(e, terminal.Style{}), "\n"); lines > 60 {
				t.Errorf("%s on %d procedures takes %d lines", formula, test.procedures, lines)
			}
		}
	}
}

func TestListsEveryStepWithinTheBudget(t *testing.T) {
	if listed, all := stepsOf(explainText(t, textOf(workload.Doubling(14).Write), "EF done")); listed != 1<<16-2 || all != 1<<16-2 {
		t.Errorf("%d of %d steps are listed", listed, all)
	}
}

func TestCutsWhatNoCallFolds(t *testing.T) {
	model := "init p<f0 done>\np<f40> -int-> p<>\n"
	for i := range 40 {
		model += fmt.Sprintf("p<f%d> -int-> p<f%[2]d f%[2]d>\n", i, i+1)
	}
	e := explainText(t, model, "EF done")
	if listed, all := stepsOf(e); !e.Cut || listed != 1000 || all != 1<<41-1 || len(e.Later) != 1 || e.Later[0].Start.String() != "p<done>" {
		t.Errorf("%d of %d steps are listed:\n%s", listed, all, terminal.Evidence(e, terminal.Style{}))
	}
}

func TestPrefersShortRuns(t *testing.T) {
	doubling := textOf(workload.Doubling(40).Write)
	for _, test := range []struct {
		rules, formula string
		steps          trace.Count
	}{
		{"p<main> -int-> p<a>  p<a> -int-> p<b>  p<b> -int-> p<done>", "EF done", 3},
		{"p<main> -call-> p<f40 done>", "EX^a done", 2},
		{"p<main> -int-> p<a>  p<a> -int-> p<goal>  p<done> -int-> p<goal>", "EF^a goal", 2},
		{"p<f1> -int-> p<f1>", "EG true", 3},
		{"p<done> -int-> p<main>  p<f1> -int-> p<f1>", "EG true", 3},
	} {
		if _, all := stepsOf(explainText(t, doubling+test.rules, test.formula)); all != test.steps {
			t.Errorf("with %s, %s takes %d steps, want %d", test.rules, test.formula, all, test.steps)
		}
	}
}

func TestDeepCallsNeedNoDeepRecursion(t *testing.T) {
	const depth = 60_000
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	m, checks := testkit.Load(t, textOf(workload.Chain(depth).Write)+
		"check a: EF deepest  check b: EF done  check c: EX^a done  check d: AF false")
	s := newSubject(m, pds.StuckEnds)
	s.Truth = true
	for i, want := range []trace.Count{depth + 2, 2*depth + 3, 2*depth + 3, 2*depth + 3} {
		e := s.explain(checks[i].Formula)
		if _, all := stepsOf(e); all != want || strings.Count(terminal.Evidence(e, terminal.Style{}), "\n") > 60 {
			t.Errorf("%s takes %d steps, want %d in a few lines", checks[i].Text, all, want)
		}
	}
}

// benchmarkExplain times everything from a model's text to the JSON and the lines of its evidence.
func benchmarkExplain(b *testing.B, write func(*bufio.Writer), formula string) {
	text := textOf(write) + "check c: " + formula
	for b.Loop() {
		m, checks := testkit.Load(b, text)
		e := newSubject(m, pds.StuckEnds).explain(checks[0].Formula)
		if len(must(json.Marshal(e))) == 0 || e.Omitted == 0 || terminal.Evidence(e, terminal.Style{}) == "" {
			b.Fatal("nothing was folded")
		}
	}
}

func BenchmarkExplainExponentialRun(b *testing.B) {
	benchmarkExplain(b, workload.Doubling(40).Write, "EF done")
}

func BenchmarkExplainMillionCalls(b *testing.B) {
	for _, formula := range []string{"EF deepest", "EF done"} {
		b.Run(formula, func(b *testing.B) { benchmarkExplain(b, workload.Chain(1_000_000).Write, formula) })
	}
}
