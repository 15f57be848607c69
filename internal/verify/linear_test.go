package verify_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/verify"
)

const spinning = "init p<a>\np<a> --> p<a>\np<a> -call-> p<f a>\np<f> --> p<trap>\np<trap> --> p<trap>\np<f> -ret-> p<>\n"

func TestWarnsWhereNoRunIsFair(t *testing.T) {
	const program = "var n: 0..1\nproc main() {\n  if * { n = 1 }\n  while true { skip }\n}"
	for _, c := range []struct{ model, fair, want string }{
		{spinning, "top(a, trap)", ""},
		{spinning, "top(a)", "from the reachable configuration p<trap a>,"},
		{spinning, "top(a) & top(f)", "from the initial configuration p<a>,"},
		{program, "n == 0", "from the reachable configuration at line 3 in main with n = 0,"},
	} {
		for _, r := range resultsOf(t, loadText(t, c.model, verify.Request{Fair: []string{c.fair}}, "A{F false}", "EF true"), verify.Options{}) {
			if got := fmt.Sprint(r.Warnings); (len(r.Warnings) > 0) != (c.want != "") || !strings.Contains(got, c.want) {
				t.Errorf("fair %s, %s: the warnings are %s, want %q", c.fair, r.Check.Text, got, c.want)
			}
		}
	}
}

func TestVacuityInBraces(t *testing.T) {
	for formula, want := range map[string][]string{
		"A{G (top(a) & top(f) -> F top(trap))}":    {"F top(trap)"},
		"A{G (top(trap) -> X top(trap) | top(a))}": {"top(a)"},
		"A{G (top(trap) -> G top(trap))}":          {},
	} {
		r := resultsOf(t, loadText(t, spinning, verify.Request{}, formula), verify.Options{Vacuity: true})[0]
		if got := r.Vacuity.Formulas(); r.Verdict != verify.Holds || !slices.Equal(got, want) {
			t.Errorf("%s %v, and its vacuous parts are %q, want %q", formula, r.Verdict, got, want)
		}
	}
}

// The statement that a hint suggests must be one that the model's language reads, and must do what the hint says.
func TestSuggestedFairnessSettlesASpinningProgram(t *testing.T) {
	for program, want := range map[string]string{
		"proc main() {\n while * { skip }\n done: skip\n}\ncheck c: A{F done}":                                     "done",
		"var go: bool\nproc main() {\n while !go { go = * }\n}\ncheck c: A{F finished}":                            "go",
		"proc main() {\n var n: 0..2\n while true { if * { n = 2 } }\n}\ncheck c: A{F main.n == 2}":                "main.n != 0",
		"proc main() {\n while true { wait: if * { work() } }\n}\nproc work() { skip }\ncheck c: A{G F top(work)}": "!top(main)",
	} {
		results := resultsOf(t, loadText(t, program, verify.Request{}), verify.Options{Explain: true})
		if hint := results[len(results)-1].Evidence.Hint; !strings.Contains(hint, "`fair "+want+"`") {
			t.Errorf("%s\nthe hint is %q, want `fair %s`", program, hint, want)
		}
		for _, r := range resultsOf(t, loadText(t, program, verify.Request{Fair: []string{want}}), verify.Options{}) {
			if r.Verdict != verify.Holds || len(r.Warnings) > 0 {
				t.Errorf("%s\nwith `fair %s`, %s %v (warnings: %v)", program, want, r.Check.Name, r.Verdict, r.Warnings)
			}
		}
	}
}

// Every run is as long as every other, so a search for the shortest would have to follow them all.
func TestShowsOneOfVeryManyLongRuns(t *testing.T) {
	const program = `var x, y: 0..127
proc main() { work()
  done: skip }
proc work() {
  x = *
  y = *
  var round: 0..5
  while round < 5 { x, y, round = y, (x + y) % 128, round + 1 }
}
check c: AG !error & E{F (done & x + y > 0) & G !error}`
	r := resultsOf(t, loadText(t, program, verify.Request{}), verify.Options{Explain: true})[1]
	if run := r.Evidence.Because[1]; r.Verdict != verify.Holds || run.End != trace.Stuck || len(run.Steps) < 15 {
		t.Errorf("it %v, by a run of %d steps that ends as %q", r.Verdict, len(run.Steps), run.End)
	}
}

func TestAnEarlyFaultNeedsNoWholeRun(t *testing.T) {
	const program = `var n: 0..100000000
var bad: bool
proc main() {
  while true {
    n = (n + 1) % 100000000
    if n == 3 { risky() }
  }
}
proc risky() { bad = * }`
	m := loadText(t, program, verify.Request{}, "A{G !bad}", "A{G (call(risky) -> X^a !bad)}")
	m.Checks = m.Checks[1:] // no_error would need all of it
	for _, r := range resultsOf(t, m, verify.Options{Explain: true}) {
		if e := r.Evidence; r.Verdict != verify.Fails || e.End != trace.Goal || len(e.Steps) > 15 {
			t.Errorf("%s %v, by a run of %d steps that ends as %q", r.Check.Text, r.Verdict, len(e.Steps), e.End)
		}
	}
}
