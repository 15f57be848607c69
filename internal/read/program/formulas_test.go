package program_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/logic"
	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/read/native"
)

const mainAndDefs = `var E: [2]bool  var X, W: 0..1
proc main() { add(1) reset() done: skip }
def keeps(f, x) = forall $v in Count: AG (call(f) & x == $v -> AX^a x == $v)
def above(limit) = n > limit
def upTo(last) = exists $v in 0..last: n == $v
type Mode = {idle, busy}
def stays(x, T) = forall $v in T: AG (x == $v -> AX x == $v)
def unusedType(T) = exists $v in T: mode == $v
def counts(f) = f.count > 0
def unused(x, $y) = x + $y > 0 & forall $v in 0..x: b
prop level(1) = n == 1
`

func withCheck(formula string) string { return declarations + mainAndDefs + "check c: " + formula }

func formulaIn(t *testing.T, bound *native.Bound, text string) logic.Check {
	t.Helper()
	doc, err := bound.Dialect.ParseFormula(file(text), "f")
	if err == nil {
		bound, err = bound.More(doc)
	}
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return bound.Checks[0]
}

// marked spells a formula with ‹ › around each test.
func marked(f *logic.Formula) string {
	var mark func(*logic.Formula) *logic.Formula
	mark = func(f *logic.Formula) *logic.Formula {
		copied := *f
		if f.Op == logic.Test {
			copied.Condition = typed.Label{Name: "‹" + f.Condition.String() + "›"}
		}
		copied.Sub = nil
		for _, sub := range f.Sub {
			copied.Sub = append(copied.Sub, mark(sub))
		}
		return &copied
	}
	return mark(f).String()
}

var formulas = [][2]string{
	{"AG n<3 & b", "AG ‹n < 3› & ‹b›"},
	{"!n == 1 -> !b", "!‹n == 1› -> !‹b›"},
	{"EF (n + 1) % 3 >= a[n-1]", "EF ‹(n + 1) % 3 >= a[n - 1]›"},
	{"((n) < 1 || (b))", "‹n < 1› | ‹b›"},
	{"(b && n < 1) == locked", "‹(b && n < 1) == locked›"},
	{"AG -1 < n <-> n > -1", "AG ‹-1 < n› <-> ‹n > -1›"},
	{"n - (1 - n) != 0-->b", "‹n - (1 - n) != 0› -> ‹b›"},
	{"A[(n + 1) * 2 > 3 U^a grid[0][n]]", "A[‹(n + 1) * 2 > 3› U^a ‹grid[0][n]›]"},
	{"A((n + 1) > 3 W b)", "A[‹n + 1 > 3› W ‹b›]"},
	{"A (n) > 3 U b", "A[‹n > 3› U ‹b›]"},
	{"E[0] & E(b U E[1])", "‹E[0]› & E[‹b› U ‹E[1]›]"},
	{"A[X - 1 < W W W > 0]", "A[‹X - 1 < W› W ‹W > 0›]"},
	{"A{X X == 1 U G -1 < n}", "A{X ‹X == 1› U G ‹-1 < n›}"},
	{"[]<> n > 0", "A{G F ‹n > 0›}"},
	{"G (b -> F (n) == 0)", "A{G (‹b› -> F ‹n == 0›)}"},
	{"G(b)", "A{G ‹b›}"},
	{"done | add.inside | error | thrown | finished | FAST | TRUE", "‹done› | ‹add.inside› | ‹error› | ‹thrown› | ‹finished› | ‹FAST› | true"},
	{"count > 0 & add.old == items & reset.old", "‹count > 0› & ‹add.old == items› & ‹reset.old›"},
	{"call(add) & top(reset) & stack(_* add+ main) & ret()", "call(add) & top(reset) & stack(_* add+ main) & ret()"},
	{"forall $a, $b in -1..N, $c in Count: $a + $b == $c", "forall $a in -1..3: forall $b in -1..3: forall $c in 0..3: ‹$a + $b == $c›"},
	{"keeps(add, a[0])", "forall $v in 0..3: AG (call(add) & ‹a[0] == $v› -> AX^a ‹a[0] == $v›)"},
	{"exists $v in 0..1: keeps(add, n - $v)", "exists $v in 0..1: forall $v_2 in 0..3: AG (call(add) & ‹n - $v == $v_2› -> AX^a ‹n - $v == $v_2›)"},
	{"above(-1) & above(N) & above(items + 1) & counts(add)", "‹n > -1› & ‹n > N› & ‹n > items + 1› & ‹add.count > 0›"},
	{"stays(mode, Mode)", "AG (‹mode == idle› -> AX ‹mode == idle›) & AG (‹mode == busy› -> AX ‹mode == busy›)"},
	{"forall $v in 0..1: (exists $v in bool: $v & b == $v) & above($v)", "forall $v in 0..1: (‹false› & ‹b == false› | ‹true› & ‹b == true›) & ‹n > $v›"},
	{"upTo(N - 1)", "exists $v in 0..2: ‹n == $v›"},
	{"level(1) | exists $v in 0..1: level($v)", "level(1) | (exists $v in 0..1: level($v))"},
}

func TestFormulas(t *testing.T) {
	for _, c := range formulas {
		_, bound := mustLoad(t, withCheck(c[0]))
		if got := marked(bound.Checks[1].Formula); got != c[1] {
			t.Errorf("%s\ngot  %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestComparisons(t *testing.T) {
	_, bound := mustLoad(t, withCheck("true"))
	f := formulaIn(t, bound, "forall $a, $b in 0..1: $b + N == n * $a - $b").Formula.Sub[0].Sub[0]
	if got := fmt.Sprint(f.Args, tree(f.Condition.(*typed.Comparison).Cases[0])); got != "[$b $a](($0+3)==((n*$1)-$0))" {
		t.Errorf("got %s", got)
	}
	cases := formulaIn(t, bound, "t + t > 0").Formula.Condition.(*typed.Comparison).Cases
	if len(cases) != 2 || cases[0].X.X.Var != cases[0].X.Y.Var || cases[0].X.X.Var == cases[1].X.X.Var {
		t.Errorf("want a case for each of the two locals named t, got %d", len(cases))
	}
}

func TestMistakesInFormulas(t *testing.T) {
	for _, c := range [][2]string{
		{"AG §lockde", "`lockde` is not a variable, a label, a prop or a def; did you mean `locked`?"},
		{"AG §itmes > 0", "did you mean `items`?"},
		{"AG §n", "must be a truth value, but `n` is an integer"},
		{"AG §n + 1", "must be a truth value"},
		{"AG n §= 1", "to compare, write `==`"},
		{"AG mode == §red", "cannot be compared"},
		{"AG §old", "say which, as in `add.old` or `reset.old`"},
		{"AG add.§cuont > 0", "`add` has no local named `cuont`; did you mean `count`?"},
		{"AG §ad.count > 0", "no procedure named `ad`"},
		{"AG add.§n > 0", "`n` is a global"},
		{"AG §add", "`add` is a procedure; write call(add)"},
		{"AG call(§ad)", "the program has no procedure named `ad`; did you mean `add`?"},
		{"stack(_* §done)", "no procedure named `done`"},
		{"§done == b", "has no value to compare"},
		{"b == §call(add)", "cannot stand in a comparison"},
		{"n == §*", "`*` stands alone"},
		{"§state(p)", "a program has no control states"},
		{"true §automaton a { }", "a program has no control states"},
		{"§forall $v: top($v)", "needs a range"},
		{"forall §v in 0..1: b", "a variable such as $d"},
		{"forall $v in §1..0: b", "is empty"},
		{"forall $v in 0..§n: b", "must be constant"},
		{"forall $v in §Cuont: b", "the name of a type that is no array; did you mean `Count`?"},
		{"§forall $v in Mode: n == $v", "cannot be compared"},
		{"AG (call(add) -> AX^a n == §old(n))", "there is no old(…)"},
		{"ret(§add)", "write ret() & top(…)"},
		{"§forall " + strings.Repeat("$v, ", 40) + "$v in Mode: b", "combinations of values, which is the limit"},
		{"forall $v in §0..1000000000: b", "which is the limit"},
		{"forall $v in 0..1: top(§$v)", "stands for a number"},
		{"forall $v in 0..1: §$v", "stands for a number"},
		{"n == §$v", "is not bound"},
		{"above(§b & b)", "must be a value"},
		{"AG §(b\nproc f() {}", "never closed"},
		{"b\n§locked", "or the next declaration"},
		{"b check §no_error: b", "every program already has"},
		{"b def §done = b", "already means something"},
		{"b prop §locked = b", "already means something"},
		{"§ready proc f() { var ready: bool  ready: skip }", "both a label and a truth value"},
	} {
		wantMistake(t, withCheck(c[0]), c[1])
	}
}

func TestAtomsThatHoldNowhere(t *testing.T) {
	_, bound := mustLoad(t, withCheck("true"))
	for text, want := range map[string]string{
		"EF n == 4":                                 "the ranges of its variables rule it out",
		"EF a[0] + 1 < 1":                           "the ranges of its variables rule it out",
		"EF grid[2][0]":                             "the index of `grid` is outside 0..1",
		"EF add.count == reset.t":                   "never visible together",
		"EF (call(add) & count == 1)":               "`count == 1` is false at call(add)",
		"AG (call(add) & b -> AX^a !(add.old > 1))": "`add.old > 1` is false at call(add)",
		"AG (call(add) -> AX count == 1)":           "",
		"AG (count == 1 -> call(add) | b)":          "",
		"EF call(main)":                             "no statement calls `main`",
		"EF n == 3 & t == 5 & N > 4":                "",
		"EF (thrown | call(add))":                   "",
	} {
		warnings := formulaIn(t, bound, text).Warnings
		if got := fmt.Sprint(warnings); (len(warnings) == 0) != (want == "") || !strings.Contains(got, want) {
			t.Errorf("%s: the warnings are %s, want %q", text, got, want)
		}
	}
}

func TestFilesOfChecks(t *testing.T) {
	_, bound := mustLoad(t, withCheck("true fair n > 0 then b"))
	for text, want := range map[string]string{
		"n < 3\n// note\nAG a[0] > 1\n":            "[n < 3 AG a[0] > 1] 1",
		"fair n < 1\n(n) < 3":                      "[n < 3] 2",
		"fair n < 1; def d = n < 3; check 1: d;":   "[n < 3] 2",
		"check one: b\ncheck two: n < 3 fair done": "[b n < 3] 2",
	} {
		doc, err := bound.Dialect.ParseChecks(t.Context(), file(text))
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		more, err := bound.More(doc)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		var formulas []*logic.Formula
		for _, c := range more.Checks {
			formulas = append(formulas, c.Formula)
		}
		if got := fmt.Sprint(formulas, len(more.Fairness)); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}
