package explain_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/explain"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/render/terminal"
)

func fairSubject(t *testing.T, m *pds.Model, options summary.Options, fairness []logic.Fairness) subject {
	graph := must(summary.Explore(t.Context(), m, m.Init, options))
	s := subject{explain.New(m, options.Stuck, graph.NewChecker(fairness...)), graph}
	s.Partial = graph.Partial()
	return s
}

// hearRuns reads the listed steps of each run in some evidence against its formula, its moments and the fairness.
func hearRuns(t *testing.T, m *pds.Model, stuck pds.Stuck, fairness []logic.Fairness, e *trace.Evidence, seen map[string]int) {
	for _, other := range slices.Concat(e.Because, e.Later, e.Also) {
		hearRuns(t, m, stuck, fairness, other, seen)
	}
	if e.Path == "" || e.Core.Op == logic.Hang || e.Core.Op != logic.Runs && e.Loop == nil {
		return
	}
	var env *logic.Bindings
	for variable, value := range e.Bindings {
		env = env.With(variable[1:], value)
	}
	run, walk := testkit.Run{Model: m, Start: e.Start.Packed}, e.Walk(0)
	for _, row := range walk.Rows {
		run.Rules = append(run.Rules, row.Rule)
	}
	if e.Loop != nil {
		run.Round = len(run.Rules) - walk.RowsBefore(*e.Loop)
	}
	reading := run.Read(func(f *logic.Formula, c pds.Config) bool {
		graph := must(summary.Build(t.Context(), m, []pds.Config{c}, stuck))
		return must(graph.NewChecker(fairness...).HoldsAt(t.Context(), f, env, graph.Initial()[0]))
	})
	require(reading.IsFair(fairness), "the run for %s is not fair", e.Formula)
	require(e.Loop == nil || len(e.Fair) == len(fairness), "not every fairness statement is accounted for")
	for i, fair := range e.Fair {
		seen[fmt.Sprint("avoided=", fair.Avoided)]++
		inLoop := int(fair.Step) >= len(run.Rules)-run.Round && int(fair.Step) < len(run.Rules)
		require(fair.Avoided || inLoop && reading.Holds(fairness[i].Often, int(fair.Step)), "%s is not met after %d steps", fair.Statement, fair.Step)
	}
	if e.Core.Op != logic.Runs {
		seen["fair path"]++
		return
	}
	seen[fmt.Sprint("ends=", e.End, " grows=", e.Growth() > 0)]++
	require(e.Loop != nil || e.End == trace.Stuck, "the run for %s is not whole", e.Formula)
	require(reading.Holds(e.Core.Sub[0], 0) == e.CoreHolds, "the run does not show %s", e.Formula)
	for _, moment := range e.Moments {
		for i := int(moment.Step); i == int(moment.Step) || moment.Forever && i <= len(run.Rules); i++ {
			require(trace.VerdictOf(reading.Holds(moment.Core, i)) == moment.Verdict, "it is false that %s %s after %d steps", moment.Formula, moment.Verdict, i)
		}
	}
}

func TestShowsAFairRunForTheKnownVerdicts(t *testing.T) {
	seen := map[string]int{}
	for i, c := range testkit.LinearCases(t) {
		if i%max(1, 200 / *randomModels) != 0 { // -models 200 takes them all
			continue
		}
		for _, v := range c.Verdicts {
			if err := attempt(func() {
				s := fairSubject(t, c.Model, summary.Options{Stuck: v.Stuck}, c.Fairness)
				s.Truth = true
				e := s.explain(v.Formula)
				require(e.Verdict == trace.VerdictOf(v.Holds), "the evidence says that it %s", e.Verdict)
				require(terminal.Evidence(e, terminal.Style{}) != "", "the text is empty")
				hearRuns(t, c.Model, v.Stuck, c.Fairness, e, seen)
			}); err != nil {
				t.Errorf("%s, %s, stuck mode %d: %v", c.Name, v.Name, v.Stuck, err)
			}
		}
	}
	wantSeen(t, seen, "avoided=true", "avoided=false", "fair path", "ends=stuck grows=false", "ends= grows=false", "ends= grows=true")
}

// Each piece of evidence is replayed and read before it is returned, so a wrong one is an error.
func TestExplainsRandomBracesWithoutAnError(t *testing.T) {
	open := 0
	for seed := range *randomModels {
		g := testkit.NewGenerator(seed)
		m := g.RecursiveModel()
		g.Braces = true
		fairness := g.Fairness(func() *logic.Formula { return g.HeadAtom(m) })
		for i := range 8 {
			f, options := g.Formula(m, 2), summary.Options{Stuck: testkit.StuckModes[seed%2]}
			if i%2 == 0 {
				f = node(logic.Runs, g.AboutRun(m, 1+i/2, func() *logic.Formula { return g.HeadAtom(m) }))
				f.Universal, options.Budget = true, 3+i
			}
			s := fairSubject(t, m, options, fairness)
			if !s.graph.Decides(f, must(s.graph.NewChecker(fairness...).Holds(t.Context(), f))) {
				continue
			}
			e, err := s.Explain(t.Context(), f, s.graph.Initial())
			if err == nil {
				_, err = s.Calls(t.Context(), f, nil, s.graph.Initial()[0])
			}
			if err != nil {
				t.Fatalf("seed %d, %+v: %v\n%sfairness: %v", seed, options, err, testkit.Text(m, f), fairness)
			}
			if e.Core.Op == logic.Runs && e.End == trace.Goal {
				open++
			}
		}
	}
	if open == 0 {
		t.Error("no run ended where the graph was not explored")
	}
}

const server = `init p<idle>
p<idle> --> p<idle>
p<idle> --> p<request>
p<request> -call-> p<handle reply>
p<handle> -call-> p<handle done>
p<handle> --> p<done>
p<done> -ret-> p<>
p<reply> --> p<idle>
`

func explainOnServer(t *testing.T, statements string) *trace.Evidence {
	m, checks, fairness := testkit.LoadFair(t, server+statements)
	return fairSubject(t, m, summary.Options{}, fairness).explain(checks[0].Formula)
}

func TestRunsAreShortAndSayWhatDecidesThem(t *testing.T) {
	for statements, want := range map[string]string{
		"check c: A{X X X F top(request)}":                     "0+1; fails 1 forever: top(request)",
		"check c: A{G (top(request) -> X^a top(reply))}":       "2+1 growing; holds 1: top(request); fails 1: X^a top(reply)",
		"check c: A{G (top(done) -> X^c top(request))}":        "7+1; holds 4: top(done); fails 2: top(request)",
		"fair top(done)\ncheck c: A{F G top(idle)}":            "0+5; fails 0 forever: G top(idle); fails 1: top(idle); met 3",
		"fair top(done) then false\ncheck c: E{G !top(reply)}": "0+1; fails 0 forever: top(reply); avoided",
	} {
		e := explainOnServer(t, statements)
		got := fmt.Sprint(*e.Loop, "+", len(e.Steps)-*e.Loop)
		if e.Growth() > 0 {
			got += " growing"
		}
		for _, m := range e.Moments {
			got += fmt.Sprintf("; %s %d%s: %s", m.Verdict, m.Step, map[bool]string{true: " forever"}[m.Forever], m.Formula)
		}
		for _, fair := range e.Fair {
			got += map[bool]string{true: "; avoided", false: fmt.Sprint("; met ", fair.Step)}[fair.Avoided]
		}
		if got != want {
			t.Errorf("%s:\n got %s\nwant %s", statements, got, want)
		}
	}
}

func TestSuggestsFairnessOnlyWhereTheLoopMatters(t *testing.T) {
	for statements, want := range map[string]string{
		"check c: A{F top(request)}":                    "`fair !top(idle)`",
		"check c: AF top(request)":                      "`fair !top(idle)`",
		"fair !top(idle)\ncheck c: A{G F top(request)}": "`fair !top(handle)`",
		"check c: A{G !top(done)}":                      "", // the loop comes after the fault
		"check c: E{G top(idle)}":                       "", // it holds
	} {
		if hint := explainOnServer(t, statements).Hint; !strings.Contains(hint, want) || want == "" && hint != "" {
			t.Errorf("%s: the hint is %q, want %q in it", statements, hint, want)
		}
	}
}

func TestARunThatIsTooLongToReadSaysSo(t *testing.T) {
	text := "init p<f0>\np<f40> -ret-> p<>\np<end> -ret-> p<>\ncheck c: A{G F top(f0)}\n"
	for i := range 40 {
		text += fmt.Sprintf("p<f%[1]d> -call-> p<f%[2]d again%[1]d>\np<again%[1]d> -call-> p<f%[2]d end>\n", i, i+1)
	}
	m, checks := testkit.Load(t, text)
	if e := newSubject(m, pds.StuckEnds).explain(checks[0].Formula); e.End != trace.Stuck || !strings.Contains(e.Note, "too long to be read") {
		t.Errorf("the run ends as %q, with the note %q", e.End, e.Note)
	}
}

func TestCallsOnARun(t *testing.T) {
	m, checks := testkit.Load(t, server+"check c: E{F (call(handle) & top(request) & X F (call(handle) & X^a true))}")
	s := newSubject(m, pds.StuckEnds)
	if got := must(s.Calls(t.Context(), checks[0].Formula, nil, s.graph.Initial()[0])); !slices.Equal(got, []pds.RuleID{2, 3}) {
		t.Errorf("the calls are the rules %v", got)
	}
}
