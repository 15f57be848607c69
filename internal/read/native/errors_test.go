package native_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/read/native"
)

// Each of these mistakes stands on the second line of a model.
const firstLine = `init idle<main> idle<main> -call-> busy<work back> as Lookup prop eax(handle) = idle prop "a b" = idle` + "\n"

var mistakes = [][2]string{
	{"idle<a> -call-> busy<a>", "2:21: a call pushes exactly two symbols"},
	{"idle<a> -ret-> busy<a>", "2:20: a ret pushes no symbol"},
	{"idle<a b> --> busy<a>", "2:5: a rule reads exactly one stack symbol"},
	{"idle<> --> busy<a>", "2:5: a rule reads exactly one stack symbol"},
	{"idle<a> --> busy<_>", "2:18: `_` on the right repeats"},
	{"idle<a> -> busy<a>", "2:9: expected one of the arrows"},
	{"idle<a> -jump-> busy<a>", "2:9: `-` starts no arrow"},
	{"idle<a> –> busy<a>", "2:9: `–` is a typographic dash"},
	{"idle<a> --> busy<a> as f", "2:21: `as` names the callee of a call"},
	{"idle<a> --> busy<a, b>", "2:19: expected a stack symbol or `>`"},
	{"idle<Outer$Inner> --> busy<>", "2:11: expected a stack symbol or `>`, found `$Inner`; a name with `$`"},
	{"init idle<_>", "2:11: an initial stack cannot hold the wildcard"},
	{"chekc c: true", "2:1: `chekc` starts no statement; did you mean `check`?"},
	{"// note", "2:1: a comment starts with `#`"},
	{"undeclared true", "2:12: expected `false`"},
	{`check c: top("main)`, "2:14: this quote is never closed"},
	{"check c: top(\"main)\ncheck d: top(\"main\")", "2:14: this quote is not closed on its line"},
	{"check AG idle", "2:10: expected `:` after the name of the check"},
	{"check c: true check c: false", "2:21: there is already a check named `c`, on line 2"},
	{"check c:\ncheck d: true", "2:9: expected a formula before the next statement"},
	{"check c: (idle & busy\ncheck d: true", "2:10: this `(` is never closed"},
	{"check c: idle busy", "2:15: expected an operator"},
	{"check c: AG (idle U busy)", "2:19: U needs E or A"},
	{"check c: E[idle]", "2:16: expected U, W or R"},
	{"check c: A[G idle & busy]", "2:19: X, F and G take one tight operand"},
	{"check c: E^a F idle", "2:11: ^a and ^g belong after the temporal operator"},
	{"check c: EF^c idle", "2:13: expected `a` (abstract) or `g` (global)"},
	{"check c: AG F idle", "2:13: F needs a path quantifier: AF for every path, or EF for some path. A formula about one run goes in braces"},
	{"check c: AG <>idle", "2:13: F needs a path quantifier"},
	{"check c: A{EF G idle}", "2:15: G needs a path quantifier"},
	{"def live = G F idle", "2:12: G needs a path quantifier"},
	{"def f(x) = x check c: A{f(F idle)}", "2:27: F needs a path quantifier"},
	{"check c: A{G idle\ncheck d: true", "2:11: this `{` is never closed"},
	{"check c: G (idle -> F)", "2:21: F lacks an operand"},
	{"check c: A{U idle}", "2:12: U lacks its left operand"},
	{"check c: A{F^x idle}", "2:14: expected `a` (abstract), `c` (caller) or `g`"},
	{"check c: A{exists $d: F eax($d)}", "2:12: a quantifier cannot reach over"},
	{"check c: G exists $d: eax($d) U idle", "2:12: a quantifier cannot reach over"},
	{"check c: AG{idle}", "2:12: braces come right after a lone A or E"},
	{"fair G F idle", "2:6: `fair` takes no temporal operator"},
	{"fair F(idle)", "2:6: `fair` takes no temporal operator"},
	{"fair idle then AF busy", "2:16: `fair` takes no temporal operator"},
	{"prop x = A{idle}", "2:10: the prop `x` cannot have a temporal operator"},
	{"check c: AGEF idle", "2:10: temporal operators need a space between them, as in `AG EF`"},
	{"check c: ag idle", "2:10: `ag` is no operator; did you mean `AG`?"},
	{"check c: EF_a !idle", "2:10: `EF_a` is no operator; did you mean `EF^a`?"},
	{"check c: stack(.*)", "2:16: the model has no stack symbol `.`; the wildcard is `_`"},
	{"check c: EXidle", "2:10: `EXidle` means nothing in the model; did you mean `EX idle`?"},
	{"check c: E((idle U busy) U idle)", "2:26: U needs E or A"},
	{"check c: E((idle & busy U idle)", "2:11: this `(` is never closed"},
	{"undeclared false check c: AG G(idle)", "2:30: G needs a path quantifier"},
	{"undeclared false check c: idle -> EF", "2:35: `EF` lacks an operand"},
	{"check c: EF bussy", "2:13: `bussy` is not a proposition, a def, a control state or a stack symbol; did you mean `busy`?"},
	{"check c: EF ret", "2:13: `ret` is not a proposition, a def, a control state or a stack symbol; did you mean `ret()`?"},
	{"check c: top(mian)", "2:14: the model has no stack symbol `mian`; did you mean `main`?"},
	{"check c: top(idle)", "2:14: `idle` is a control state, not a stack symbol"},
	{"check c: state(Idle)", "2:16: the model has no control state `Idle`; did you mean `idle`?"},
	{"check c: call(lookup)", "2:15: no call has a callee named `lookup`; did you mean `Lookup`?"},
	{"check c: stack(_* [!wrok])", "2:21: the model has no stack symbol `wrok`; did you mean `work`?"},
	{"check c: stack([^work])", "2:17: the set of all other symbols is written [!a b]"},
	{"check c: stat(idle)", "2:10: there is no proposition or def named `stat`; did you mean `state`?"},
	{"check c: eax", "2:10: the proposition `eax` takes 1 argument, but here it has 0"},
	{"check c: eax(!idle)", "2:14: `eax` is not a def"},
	{"check c: ret(main)", "2:14: ret() takes no argument"},
	{"check c: eax($d)", "2:14: the variable `$d` is not bound"},
	{"check c: (exists $d: true) & eax($d)", "2:34: the variable `$d` is not bound"},
	{"check c: exists d: true", "2:17: expected a variable such as $d"},
	{"check c: exists $d: $d", "2:21: the variable `$d` stands for a constant"},
	{"def f = eax($d) check c: exists $d: f", "2:13: the variable `$d` is not bound; a def sees only its own variables"},
	{"def f = EX f", "2:12: a def cannot be recursive, but `f` uses itself"},
	{"def f(x) = g(x) def g(x) = f(x)", "2:28: a def cannot be recursive, but `f` uses itself through `g`"},
	{"def id(x) = x def f = id(f)", "2:26: a def cannot be recursive"},
	{"def f(x) = x check c: f(idle, busy)", "2:23: `f` takes 1 argument, but here it has 2"},
	{"def f(x) = top(x) check c: f(!idle)", "2:30: this argument must be a constant or a variable"},
	{"def f(x, x) = x", "2:10: `f` has two parameters named `x`"},
	{"def f = true def f = false", "2:18: there is already a def named `f`"},
	{"def eax = true", "2:5: `eax` is a proposition"},
	{"def unused = bussy", "2:14: `bussy` is not"},
	{"prop x = EF idle", "2:10: the prop `x` cannot have a temporal operator"},
	{"def f = EF idle prop x = !f", "2:9: the prop `x` cannot have a temporal operator"},
	{"prop x($d) = true", "2:8: the arguments of a prop are constants"},
	{"prop x = y prop y = !x", "2:22: a prop cannot be recursive, but `x` uses itself through `y`"},
	{"prop busy = busy & idle", "for the control state, write state(busy)"},
	{"automaton x { idle mian s }", "2:20: the model has no stack symbol `mian`"},
	{"automaton x { idle main }", "2:25: expected the state that an edge"},
	{"init idle<ma\u200bin>", "2:13: unexpected invisible character U+200B"},
	{"init idle<\"a\u00a0b\">", "is not the name on line 1 that looks the same"},
}

func TestMistakes(t *testing.T) {
	for _, pair := range mistakes {
		_, _, err := load(firstLine + pair[0])
		wantError(t, err, pair[1])
	}
	for _, pair := range [][2]string{
		{"", "m:1:1: the model is empty"},
		{"check c: true", "m:1:1: this file has no `init` and no rule"},
		{"\np<a> --> p<>", "m:2:1: the model has no initial configuration; add one, such as `init p<a>`"},
	} {
		_, _, err := load(pair[0])
		wantError(t, err, pair[1])
	}
}

// Where unknown names are false, a no-break space must not make a name unknown.
func TestLookalikesAcrossFiles(t *testing.T) {
	for _, names := range [][2]string{{"a b", "a\u00a0b"}, {"a\u00a0b", "a b"}} {
		for _, policy := range []string{"", "undeclared false "} {
			m, _ := mustLoad(t, policy+`init p<"`+names[0]+`">`)
			doc, err := native.ParseFormula(file(`top("`+names[1]+`")`), "f")
			if err == nil {
				_, err = native.Bind(m, doc)
			}
			wantError(t, err, "no-break space")
		}
	}
}

func TestDoubts(t *testing.T) {
	for _, pair := range [][2]string{
		{"check c: eax(main) & eax(handle)", ""},
		{"check c: eax(handel) | eax(handel)", "m:2:14: the model has no constant `handel`, so `eax` is false of it; did you mean `handle`?"},
		{"check c: eax(main, main)", "m:2:10: the proposition `eax` takes 1 argument, but here it has 2, so it is false"},
		{"undeclared false check c: AGEFidle | EXIT", "m:2:27: `AGEFidle` is read as one name, which is false; did you mean `AG EF idle`?"},
		{"def top(x) = x check c: top(main)", "m:2:25: this is the built-in `top`; for the def of that name, put the name in quotes"},
		{"automaton x { idel _ s final s }", "m:2:11: no state of the automaton `x` is a control state, so it accepts nothing; " +
			"the model has no control state `idel`; did you mean `idle`?"},
	} {
		_, bound := mustLoad(t, firstLine+pair[0])
		got := ""
		for _, doubt := range bound.Doubts {
			got += doubt.Error()
		}
		if got != pair[1] {
			t.Errorf("%s\ngot  %s\nwant %s", pair[0], got, pair[1])
		}
	}
}

func TestParseConfig(t *testing.T) {
	m, _ := mustLoad(t, firstLine)
	for _, text := range []string{"busy<work back work>", "idle<>"} {
		if c, err := native.ParseConfig(file(text), m); err != nil || m.FormatConfig(c) != text {
			t.Errorf("%s: got %v, %v", text, c, err)
		}
	}
	for _, pair := range [][2]string{
		{"", "expected a configuration"},
		{"bussy<work>", "1:1: the model has no control state `bussy`; did you mean `busy`?"},
		{"busy<wrok>", "1:6: the model has no stack symbol `wrok`"},
		{"busy<_>", "1:6: expected a stack symbol"},
		{"busy<> idle<>", "1:8: expected nothing after"},
	} {
		_, err := native.ParseConfig(file(pair[0]), m)
		wantError(t, err, pair[1])
	}
}

func TestRulesBelongInTheModel(t *testing.T) {
	m, _ := mustLoad(t, firstLine)
	checks := file("check c: true\nidle<main> --> idle<>")
	checks.Name = "checks"
	doc, err := native.Parse(checks)
	if err == nil {
		_, err = native.Bind(m, doc)
	}
	wantError(t, err, "checks:2:1: rules and `init` belong in the model")
}

func TestWorkStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m, _ := mustLoad(t, firstLine)
	doc, _ := native.ParseFormula(file(strings.Repeat("idle & ", 9)+"busy"), "f")
	_, parseErr := native.ParseContext(ctx, file(firstLine))
	_, listErr := native.ParseListContext(ctx, file("true"))
	_, bindErr := native.BindContext(ctx, m, doc)
	for _, err := range []error{parseErr, listErr, bindErr} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}
