package moped

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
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

func TestAtomsAsMopedWritesThem(t *testing.T) {
	const model = "init p<a> p<a> -int-> q<b> prop x = top(a) prop y = top(a)"
	for _, atoms := range []string{
		"atoms a x, y # both\n", "atoms a x,\n y\n", "atoms a x\n, y\n", "atoms\na\nx, # and\ny\n", "atoms a x atoms a y ", "atoms a x,\natoms a y,\n",
	} {
		reading.Expect(t, "(p <a>)\n"+atoms+"p <a> --> q <b>", model)
	}
}

func TestConstantGuards(t *testing.T) {
	for guard, holds := range map[string]bool{
		"1 = 1": true, "N = 4": false, "1 + 1 << N = 9": true, "2 - 3 < 0": true, "(0 - 3) / 2 = 0 - 1": true,
		"1 / 0 = 1 / 0": false, "!(1 / 0 = 0)": true, "1 = 1 | 1 = 1 ^ 1 = 1": false, "1 = 0 & 1 = 0 == 1 = 0": true,
		"A i (1, N) E j (0, N) j + 1 = i": true, "E i (1, 0) 1 = 1": false, "A i (1, 0) 1 = 0 & 1 = 0": true,
	} {
		want := "init p<a>"
		if holds {
			want += " p<a> -int-> p<a>"
		}
		reading.Expect(t, "{ a comment\ndefine N 3 define N 4 (p <a>) p <a> --> p <a> \"two\nlines\" ("+guard+")", want)
	}
}

func TestMistakesWithVariables(t *testing.T) {
	const declarations = "global bool b; int n(2), a[2](1); local (f) int x(2);\n"
	for rest, want := range map[string]string{
		"(p <f>) p<f> --> p<f> (n)":                             `2:24: expected a condition, found an integer`,
		"(p <f>) p<f> --> p<f> (b = b)":                         `2:24: expected an integer, found a truth value`,
		"(p <f>) p<f> --> p<f> (a = 1)":                         `2:24: "a" is an array, and needs an index`,
		"(p <f>) p<f> --> p<> (x' = 1)":                         `2:23: "x'" is no global, and this rule pushes no symbol`,
		"(p <f>) p<f> --> p<f f> (b'')":                         `2:26: "b''" has too many primes`,
		"(p <f>) p<f> --> p<g> (x' = x)":                        `2:24: "x'" is neither a global nor a local of the stack symbol "g"`,
		"(p (x = 1) <f>)":                                       `2:5: "x" is no global; a guard on locals stands after the stack symbol`,
		"(p (n > 3) <f>)":                                       `2:4: this guard is false`,
		"(p <>)":                                                `2:4: a model with variables starts with a stack symbol`,
		"local (g) int y(33); (p <f>)":                          `2:17: an integer has from 1 to 32 bits`,
		"local (f) bool y; (p <f>)":                             `2:8: the stack symbol "f" has its locals already`,
		"local (g) bool y[K]; (p <f>)":                          `2:18: "K" is no constant`,
		"(p <f>) p<f> --> p<f> \"open\np<f> --> p<> \"\"":       `2:23: this label has no closing quote`,
		"(p <f>) p<f> --> p<f> (A i (0, 2000) A j (0, 2000) b)": `2:52: this guard passes the limit`,
	} {
		if got := reading.Spell(declarations+rest, 1); !strings.HasPrefix(got, "m:"+want) {
			t.Errorf("%s\n got %s\nwant m:%s", rest, got, want)
		}
	}
}

const withVariables = `define N 2 global bool b; int n(N), a[1, N](1); local f (f0, f1) int x(N);
(p (!b) <f0 (x < 3)>) atoms f0 start
p <f0> --> p <f0 f1> "call" (x > 0 & x' = x - 1 & x'' = x & (b' ^ b) & n' = n / x & A i (1, N) a'[i] = a[x])
p <f0> --> q <> (x = 0 | E i (1, N) a[i] = 1)
q <f1> --> q <> (n' = x << 1)`

func query(t *testing.T, text string) (logic.Check, error) {
	t.Helper()
	result, err := reading.From(strings.NewReader(withVariables), 1)
	if err != nil {
		t.Fatal(err)
	}
	return result.Query(t.Context(), &source.File{Name: "q", Text: text})
}

func TestQueries(t *testing.T) {
	for text, want := range map[string]string{
		" q:f1 ":           "EF (state(q) & top(f1))",
		"r:f1":             "EF false",
		"[]p U q && start": "A{G X true -> G (p U (q & start))}",
		"!p V f || false":  "A{G X true -> !p R (f | false)}",
		`F"x>n"<->Xp`:      `A{G X true -> (F "x>n" <-> false)}`,
		"[] (p & q)":       `q:1:7: expected &&, ||, ->, <->, U, V or ")", found "&"`,
		"<> q:f1":          "q:1:1: a target is a control state and a stack symbol, as in q:error, and cannot stand in a formula",
		`[] "x > y"`:       `q:1:9: "y" is no variable that is visible together with those before it`,
		"":                 "q:1:1: expected a name, a property in quotes or a formula, found the end of the query",
	} {
		check, err := query(t, text)
		if err != nil {
			check.Text = err.Error()
		}
		if check.Text != want {
			t.Errorf("%s\n got %s\nwant %s", text, check.Text, want)
		}
	}
}

func FuzzQuery(f *testing.F) {
	for _, seed := range []string{"q:f1", `[](start -> <> "A i (1,N) a[i] < x") U !X f`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		check, err := query(t, text)
		if mistake, ok := errors.AsType[*source.Error](err); err != nil && (!ok || mistake.File != "q") || err == nil && check.Formula == nil {
			t.Fatalf("neither a formula nor an error with its place: %v", err)
		}
	})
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
	reading.Fuzz(f, withVariables, "(p <a>)\np <a> --> q <b c> \"label\" # comment\nq <b> --> q < >\n", "(p #)\n ATOMS # x, y\nATOMS z p,#\np <#> --> q <é #> “x” % c")
}
