package moped

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/format/formattest"
	"github.com/bcaret/bcaret/internal/read/input"
)

var reading formattest.Reader = func(ctx context.Context, text *input.Text, jobs int) (*format.Result, error) {
	return Read(ctx, text, jobs, nil)
}

func TestMopedRules(t *testing.T) {
	reading.Expect(t,
		"(p <a>) p<a> --> q<b c> q<b>-->q<> q <c> --> p < d >", "init p<a> p<a> -call-> q<b c> q<b> -ret-> q<> q<c> -int-> p<d>",
		"(p <a b>)\np\n<a>\n-->\nq\n<b\nc d>", "init p<a b> p<a> -int-> q<b c d>",
		"(p<a>) # --> q<b>\n% p<a> --> p<>\np<a> --> q<b> \"# > (x)\" # p<a> --> p<>", "init p<a> p<a> -int-> q<b>",
		"(p #)\np <#> --> q <a #> # not <a> symbol\nq<a> --> q<b # a comment\n>", `init p<"#"> p<"#"> -call-> q<a "#"> q<a> -int-> q<b>`,
		"(p <_>) p<_> --> q<_>", `init p<"_"> p<"_"> -int-> q<"_">`,
		"(p\u00a0<é>)\u200b p<é> --> q<b> “a label”", "init p<é> p<é> -int-> q<b>",
		"(ATOMS <a>) ATOMS <a> --> q<>", "init ATOMS<a> ATOMS<a> -ret-> q<>",
	)
}

func TestMopedAtoms(t *testing.T) {
	const text, model = "(p a)\n%s\np<a> --> q<b>", "init p<a> p<a> -int-> q<b> "
	for atoms, want := range map[string]string{
		"ATOMS a x, y\nATOMS q x": "prop x = state(q) prop x = top(a) prop y = top(a)",
		"atoms x p,b":             "prop x = state(p) prop x = top(b)",
		"ATOMS x":                 "prop x = false",
		"ATOMS a a":               "",
		"ATOMS a a\nATOMS b a": `prop a = top(b, a)
			WARNING m:3: "b" and "a" are both states or symbols; this line is read as: the proposition "a" holds at "b"`,
	} {
		reading.Expect(t, fmt.Sprintf(text, atoms), model+want)
	}
}

func TestMopedMistakes(t *testing.T) {
	reading.Expect(t,
		"(p <a>", `m:1:7: expected ")" after the initial configuration, found the end of the file`,
		"(p <a>)\np<a> -> q<b>", `m:2:6: expected "-->", found "-"`,
		"(p <a>)\np<a b> --> q<b>", "m:2:2: a rule reads exactly one stack symbol, and this one reads 2",
		"(p <a>)\np<a> --> q<b\nq<b> --> q<>", `m:2:11: this "<" has no ">"`,
		"(p <a>)\np<a> --> q<b, c>", `m:2:13: expected a stack symbol or ">", found ","`,
		"(p <a>)\np<a> --> q<b> \"open\n", "m:2:15: this label has no closing quote",
		"(p <a>)\np<a> --> q<b> (x' = !x)", `m:2:16: "x'" is neither a global nor a local of the stack symbol "b"`,
		"(p <a>)\np<a> --> q<b>\n(q <b>)", "m:3:1: a Moped model has only one initial configuration",
		"(p <a>)\nATOMS x a b", `m:2:11: expected "," or the end of the ATOMS line, found "b"`,
	)
}

// The text is long enough for several chunks, and has statements that span lines.
func TestMopedChunks(t *testing.T) {
	const rules = 20_000
	var text, want strings.Builder
	text.WriteString("(p <n0>)\n")
	want.WriteString("init p<n0>")
	for i := range rules {
		fmt.Fprintf(&text, " p%d <n%d> --> p <n%d\n n%d>\n", i%3, i, i+1, i/2)
		fmt.Fprintf(&want, " p%d<n%d> -call-> p<n%d n%d>", i%3, i, i+1, i/2)
	}
	for _, jobs := range []int{1, 3} {
		if reading.Spell(text.String(), jobs) != want.String() {
			t.Errorf("%d jobs give another model", jobs)
		}
		result, err := reading.From(strings.NewReader(text.String()), jobs)
		if err != nil {
			t.Fatal(err)
		}
		for i, rule := range result.Model.Rules {
			if int(rule.Line) != 2+2*i {
				t.Fatalf("rule %d has line %d", i, rule.Line)
			}
		}
	}
	reading.Expect(t, text.String()+"p <a> -->", fmt.Sprintf("m:%d:10: expected a control state, found the end of the file", 2+2*rules))
}

func FuzzMoped(f *testing.F) {
	reading.Fuzz(f, "(p <a>)\np <a> --> q <b c> \"label\" # comment\nq <b> --> q < >\n", "(p #)\n ATOMS # x, y\nATOMS z p,#\np <#> --> q <é #> “x” % c")
}
