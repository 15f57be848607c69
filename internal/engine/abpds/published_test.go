package abpds

import (
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
)

// The rows of the table of departures in docs/paper.md are the cases.
func TestDeparturesInTheDocs(t *testing.T) {
	tried := map[string]bool{}
	for line := range strings.Lines(testkit.ReadFile(t, testkit.Root(t, "docs", "paper.md")).Text) {
		cells := strings.Split(strings.ReplaceAll(line, "`", ""), " | ")
		if len(cells) != 5 || !strings.HasPrefix(cells[1], "init ") {
			continue
		}
		number := strings.TrimPrefix(cells[0], "| ")
		m, checks := testkit.Load(t, strings.ReplaceAll(cells[1], "<br>", "\n")+"\ncheck c: "+cells[2])
		f := checks[0].Formula
		for i, options := range []Options{{AsPublished: true}, {}} {
			if got, want := holds(t.Context(), m, f, options), strings.HasPrefix(cells[3+i], "holds"); got != want {
				t.Errorf("%s, %+v: %s holds: %v, want %v", number, options, f, got, want)
			}
		}
		if summaryHolds(t.Context(), m, m.Init, f, 0) != holds(t.Context(), m, f, Options{}) {
			t.Errorf("%s: the engines differ on %s", number, f)
		}
		if tried[number] = true; !strings.Contains(printed(must(Reduce(t.Context(), m, m.Init, f, Options{}))), ", "+number) {
			t.Errorf("the system for %s does not use %s", f, number)
		}
	}
	if len(tried) != 5 {
		t.Errorf("found cases for %v, want them for ρ1–ρ5", tried)
	}
}

func TestPapersCasesAsPublished(t *testing.T) {
	differs := setOf([]string{
		"two-returns.pds every_return", "endless-calls.pds always_reached", // ρ1
		"release-on-return.pds always", "release-on-return.pds somewhere_always", // ρ2
		"stuck.pds reaches_q", "stuck.pds stays_in_p", "stuck.pds never_b", "lookalike.pds as_meant", // ρ3
		"popped-return.pds goes_on", // ρ4
		"empty-stack.pds reaches_q", // ρ5
	})
	for _, c := range testkit.Cases(t) {
		name, isPapers := strings.CutPrefix(c.Name, "paper/")
		for _, v := range c.Verdicts {
			if want := v.Holds != differs[name+" "+v.Name]; isPapers && holds(t.Context(), c.Model, v.Formula, Options{AsPublished: true}) != want {
				t.Errorf("%s %s: holds = %v, want %v", name, v.Name, !want, want)
			}
		}
	}
}

func TestWhatThePaperLacksKeepsOurRule(t *testing.T) {
	const (
		returns = "init p<a> p<a> -ret-> q<> "
		// The callee can end by an int rule, for which α17 has no rule.
		pops  = "init p<m> p<m> -call-> p<f back> p<f> -int-> q<> "
		loops = "init p<m> p<m> -call-> p<f back> p<f> -int-> p<f> "
	)
	for _, c := range []struct {
		model, formula string
		want           bool
	}{
		{returns, "EX true", true},
		{returns, "AX false", false},
		{returns, "!EX^a true", true},
		{returns, "!AX^a true", true},
		{pops, "!EX^a q", false},
		{pops, "!AX^a !q", true},
		{pops, "hang()", false},
		{pops, "!hang()", true},
		{loops, "hang()", true},
		{loops, "!AX^a true", true},
	} {
		m, checks := testkit.Load(t, c.model+"check c: "+c.formula)
		if got := holds(t.Context(), m, checks[0].Formula, Options{AsPublished: true}); got != c.want {
			t.Errorf("%s%s: holds = %v, want %v", c.model, c.formula, got, c.want)
		}
	}
}

func TestEveryRuleHasItsNumber(t *testing.T) {
	const model = "init p<m z> p<m> -call-> p<f m> p<f> -ret-> p<> p<m> -ret-> q<> q<z> -int-> q<z> prop e = state(p) check c: "
	for number, formula := range map[string]string{
		"α1": "e", "α2": "!state(q)", "α3": "e & EX e", "α4": "e | EX e",
		"α5": "EX e", "α6": "AX e", "α7": "EX^a e", "α8": "AX^a e",
		"α9": "E[e U q]", "α10": "E[e U^a q]", "α11": "A[e U q]", "α12": "A[e U^a q]",
		"α13": "E[q R e]", "α14": "A[q R e]", "α15": "E[q R^a e]", "α16": "A[q R^a e]",
		"β1": "stack(m z)", "β2": "!stack(m z)",
	} {
		m, checks := testkit.Load(t, model+formula)
		system := must(Reduce(t.Context(), m, m.Init, checks[0].Formula, Options{AsPublished: true}))
		if first := system.Rules[0]; first.From != system.Init[0].State || first.Comment != number {
			t.Errorf("%s does not start with %s:\n%s", formula, number, printed(system))
		}
	}
	m, checks := testkit.Load(t, model+"EX^a stack(m z)")
	text := printed(must(Reduce(t.Context(), m, m.Init, checks[0].Formula, Options{AsPublished: true})))
	for _, number := range []string{"Δ", "α17", "α18", "β3", "β4"} {
		if !strings.Contains(text, "# "+number+"\n") {
			t.Errorf("no rule is %s in\n%s", number, text)
		}
	}
}
