package sentence_test

import (
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/read"
	"github.com/bcaret/bcaret/internal/verify"
)

const files = `var open: bool
var reads: 0..1
proc main() {
    open = true
    parse()
    done: assume open
    reads = reads + 1
    reads = reads + 1
}
proc parse(): bool {
    if * { parse() }
    if * { open = false }
    if * { throw }
    return open
}`

const rules = `init free<main>
free<main> -call-> free<lock get>
free<lock> -ret-> held<>
held<get> -call-> held<work wait>
held<work> -ret-> held<>
held<wait> -int-> held<wait>`

func TestSaysWhatTheEvidenceShows(t *testing.T) {
	for _, test := range []struct{ model, formula, want string }{
		{files, "AG !error", "m:8: reads = 2 is outside 0..1"},
		{files, "AG (call(parse) & open -> AX^a (open | thrown))", "parse is called at line 5 with open = true, and returns false with open = false."},
		{files, "AG (call(parse) -> AX^a !thrown)", "parse is called at line 5, and throws."},
		{files, "AG (call(parse) -> !hang())", "parse is called at line 5, and may never return."},
		{files, "AG reads < 1", "A run reaches line 8 with reads = 1, where reads < 1 does not hold."},
		{files, "AG (done -> EF error)", "A run reaches line 6, where done holds and no run from there reaches an error."},
		{files, "AG reads < 2", "Every run from the start keeps reads < 2 true all the way."},
		{files, "AG (call(parse) -> error)", "parse is called at line 5, where error does not hold."},
		{files, "forall $n in 0..1: EF reads == $n", "EF reads == $n holds for every value of $n."},
		{files, "AG (done -> EX true)", "A run reaches line 6, where done holds and no step from there is possible."},
		{files, "EF call(main)", "No run from the start reaches a call of main."},
		{files, "A{G (call(parse) -> X^a true)}", "parse is called at line 5, where X^a true does not hold, and the run then recurses forever through line 11."},
		{files, "A{G (top(parse) -> X^c !open)}", "A run reaches line 11, where top(parse) holds, and before that the run passes line 5 with open = true."},
		{files, "AG (done -> 1 / reads > 0)", "A run reaches line 6, where done holds and 1 / reads > 0 does not hold (it cannot be worked out: division by zero)."},
		{rules, "AG (call(work) -> AF^a call(lock))", "work is called in held<get>, and the run then loops forever through line 6 without calling lock directly."},
		// ret() does hold inside the call that is stepped over.
		{rules, "AF^a ret()", "A run loops forever through line 6, with ret() never true outside the calls that it makes."},
		{rules, "EF^a top(work)", "No run from free<main> reaches a point where top(work) holds when calls are stepped over."},
		{rules, "A{G (held -> F !held)}", "A run reaches held<get>, where held holds, and the run then loops forever through line 6, with held always true."},
		{rules, "A{G X true -> G free}", "A run reaches held<get>, where free does not hold."},
	} {
		request := read.Request{Model: read.File{Name: "m", Reader: strings.NewReader(test.model)}, Formulas: []read.Formula{{Name: "f", Text: test.formula}}}
		m, err := verify.Load(t.Context(), request)
		if err != nil {
			t.Fatal(err)
		}
		var result verify.Result
		m.Run(t.Context(), m.Checks[len(m.Checks)-1:], verify.Options{Explain: true}, func(r verify.Result) { result = r })
		if result.Evidence == nil {
			t.Errorf("%s: %v, %v", test.formula, result.Reason, result.EvidenceErr)
		} else if got := result.Evidence.Summary; got != test.want {
			t.Errorf("%s\ngot  %s\nwant %s", test.formula, got, test.want)
		}
	}
}
