package explicit_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/program/explicit"
	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/verify"
)

func load(t *testing.T, text string) *verify.Model {
	t.Helper()
	m, err := verify.Load(t.Context(), verify.Request{Model: verify.File{Name: "m.prog", Reader: strings.NewReader(text)}})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// lastCheck returns the result of a program's last check, with evidence.
func lastCheck(t *testing.T, text string) (result verify.Result) {
	t.Helper()
	m := load(t, text)
	m.Run(t.Context(), m.Checks[len(m.Checks)-1:], verify.Options{Explain: true}, func(r verify.Result) { result = r })
	if result.Reason != nil || result.EvidenceErr != nil {
		t.Fatal(result.Reason, result.EvidenceErr)
	}
	return result
}

// explore explores a program for its last check, within a budget that shows a blow-up.
func explore(t *testing.T, text string) *summary.Graph {
	t.Helper()
	m := load(t, text)
	formulas := []*logic.Formula{m.Checks[len(m.Checks)-1].Formula}
	graph, err := summary.Explore(t.Context(), m.Model, nil, summary.Options{Formulas: formulas, Budget: 200_000})
	if err != nil || graph.Partial() {
		t.Fatalf("too many positions (%v) in\n%s", err, text)
	}
	return graph
}

// each repeats a text for 30 variables, whose number stands for each #.
func each(text string) (all string) {
	for i := range 30 {
		all += strings.ReplaceAll(text, "#", fmt.Sprint(i)) + "\n"
	}
	return all
}

const sorting = `var a: [4]0..7 = *
proc main() {
    order(0) order(1) order(2) order(0) order(1) order(0)
    done: skip
}
proc order(i: 0..2) { if a[i] > a[i + 1] { a[i], a[i + 1] = a[i + 1], a[i] } }
`

func TestHowMuchIsExplored(t *testing.T) {
	for name, c := range map[string]struct {
		text string
		most int
	}{
		"choices that nothing reads":       {each("var b#: bool = *") + "proc main() {" + each("b# = *") + "} check c: AG EF finished", 32},
		"copies that nothing reads":        {each("var b#, c#: bool = *") + "proc main() {" + each("b# = !c#") + "} check c: AG EF finished", 32},
		"a choice that only where reads":   {"var x: 0..1000000000 proc main() { x = * where x % 1000 == 7 && x > 5000 }", 3},
		"an equality in a wide range":      {"var x: 0..1000000000 proc main() { x = * where x + 1 == 123456789 assert x > 0 }", 4},
		"a wide choice that a test ends":   {"var x: 0..1000000000000 proc main() { x = * if x == 77 { assert x / 7 == 11 } }", 5},
		"choices that are read one by one": {each("var b#: bool = *") + "proc main() {" + each("if b# { skip }") + "}", 62},
		"one cell of an array":             {"var a: [40]0..3 = * proc main() { var i: 0..39 = * assert a[i] < 4 }", 43},
		"a global that a callee ignores":   {"var n: 0..99 = * proc main() { f() n = n + 0 } proc f() {" + each("skip") + "}", 233},
		"values that are only compared":    {sorting + "check c: AG (done -> a[0] <= a[1] & AG EF finished)", 75 * 20},
		"an array in a wide range":         {strings.Replace(sorting, "0..7", "0..1000000", 1), 75 * 20},
		"cells that are chosen one by one": {strings.NewReplacer(" = *", "", "main() {", "main() { a[0] = * a[1] = * a[2] = * a[3] = *").Replace(sorting), 75 * 20},
	} {
		if size := explore(t, c.text).Size(); size > c.most {
			t.Errorf("%s: %d positions, want at most %d", name, size, c.most)
		}
	}
}

func TestReductionsKeepVerdicts(t *testing.T) {
	choices := each("var b#: bool") + "proc main() {" + each("b# = *") + "chosen: if b0 { yes: skip }" + each("if b# { skip }") + "}"
	for text, want := range map[string]verify.Verdict{
		sorting + "check c: AG (done -> a[0] <= a[1] & a[1] <= a[2] & a[2] <= a[3])":      verify.Holds,
		sorting + "check c: AG (done -> a[0] < 5)":                                        verify.Fails,
		sorting + "check c: AG (done -> a[3] - a[0] < 7)":                                 verify.Fails,
		"var x: 0..1000000000000 = * proc main() { assert x + 1 != 999999999 }":           verify.Fails,
		"var x: 0..1000000000000 = * proc main() { if 1 / (x - 999999999) > 0 { skip } }": verify.Fails,
		"var x: 0..1000000000000 = * proc main() { if x < 3 { assert x * x < 5 } }":       verify.Holds,
		choices + "check c: EF yes & !AF yes":                                             verify.Holds,
		choices + "check c: A{G (chosen -> X yes)}":                                       verify.Fails,
	} {
		if got := lastCheck(t, text).Verdict; got != want {
			t.Errorf("%v, want %v, for\n%s", got, want, text)
		}
	}
}

// Each of these would have the other verdict if b were chosen late.
func TestBranchingFormulasSeeChoicesAtOnce(t *testing.T) {
	explicit.ReduceAlways(t)
	const text = `var b: bool = *
proc main() { chosen: if b { yes: skip }  f() }
proc f() { if c { while true { skip } } }
var c: bool = *
prop hanging = hang()
check c: `
	for formula, want := range map[string]verify.Verdict{
		"AG (chosen -> AX yes | AX !yes)":    verify.Holds,
		"EF (chosen & EX yes & EX !yes)":     verify.Fails,
		"EF yes":                             verify.Fails,
		"AG (call(f) -> AX^a true)":          verify.Fails,
		"AG !hanging":                        verify.Fails,
		"AF (chosen & (AX yes <-> EX yes))":  verify.Holds,
		"A{F (chosen & (AX yes | AX !yes))}": verify.Holds,
	} {
		if got := lastCheck(t, text+formula).Verdict; got != want {
			t.Errorf("%s %v", formula, got)
		}
	}
}

// An array that is filled cell by cell is chosen when it is first read, by order if all of it is open.
func TestFilledArraysKeepVerdicts(t *testing.T) {
	const text = `var a: [4]0..7  var k: 0..4
proc main() {
    while k < FILLED { a[k] = *  k = k + 1 }
    if a[0] < a[1] && a[1] < a[2] && a[2] < a[3] { rising: skip }
    if a[0] > a[1] && a[1] == a[2] && a[2] > a[3] { falling: skip }
    if a[0] < a[1] && a[1] < a[0] { never: skip }
}
const FILLED = `
	for rest, want := range map[string]verify.Verdict{
		"4 check c: AG !rising":  verify.Fails,
		"4 check c: AG !falling": verify.Fails,
		"4 check c: AG !never":   verify.Holds,
		"3 check c: AG !rising":  verify.Holds,
		"3 check c: AG !falling": verify.Fails,
	} {
		if got := lastCheck(t, text+rest).Verdict; got != want {
			t.Errorf("FILLED = %s %v", rest, got)
		}
	}
}

// Random programs seldom have these shapes.
func TestCornersAreBisimilar(t *testing.T) {
	explicit.ReduceAlways(t)
	for _, text := range []string{
		// A waiting frame holds a value of the class.
		`var g, h: 0..3  proc main() { var p: 0..3 = *  f()  if p < g { here: skip } }  proc f() { g, h = *, *  if g < h { skip } }  check c: here`,
		// The exact value counts only after the return, or only in the handler, or only for the target of the result.
		`var g, h: 0..3 = *  proc main() { f()  if g + 1 == 3 { here: skip } }  proc f() { if g < h { skip } }  check c: here`,
		`var g, h: 0..3 = *  proc main() { try { f() } catch { assert g + 1 != 3 } }  proc f() { if g < h { throw } }  check c: error`,
		`var g, h: 0..3 = *  var s: 0..1  proc main() { s = f() }  proc f(): 0..3 { if g < h { skip }  return g }  check c: error`,
		// A body that opens with an empty try does not start in its catch.
		`proc main() { try {} catch { here: skip }  f() }  proc f() { try { try {} catch { throw } } catch { here: skip } }  check c: here`,
		// Ranks leave constants in place.
		`var g, h: 0..7 = *  proc main() { if g < h { h = 5 }  if g > 2 && g < h { here: skip } }  check c: here`,
		// An error or an exception after a return still has the caller's locals.
		`proc main() { var x: 0..1 = 1  x = f() }  proc f(): 0..3 { return * }  check c: x == 1`,
		`proc main() { var x: 0..1 = 1  x = f() }  proc f(): 0..3 { if * { throw }  return 0 }  check c: x == 1`,
	} {
		m := load(t, text)
		if !compareWithPlain(t, m.Flow().Program, []*logic.Formula{m.Checks[1].Formula}) {
			t.Errorf("too large: %s", text)
		}
	}
}

// lastValues returns the globals after the steps of some evidence.
func lastValues(e *trace.Evidence) []trace.Value { return e.Steps[len(e.Steps)-1].Scene.Globals }

func TestEvidenceShowsValuesAndNotRanks(t *testing.T) {
	e := lastCheck(t, `var a, b: 0..99
proc main() { a, b = *, * where a == 70 && b == 40   if a > b { a, b = b, a }   done: skip }
check c: AG !(done & a < b)`).Evidence
	if got := fmt.Sprint(lastValues(e)); got != "[a = 40 b = 70]" {
		t.Errorf("the run ends with %s", got)
	}
}

func TestEvidenceShowsALateChoiceWhereItIsMade(t *testing.T) {
	e := lastCheck(t, "var a: [40]0..3 = * proc main() { var i: 0..39  i = * where i == 7  assert a[i] + 1 != 3 }").Evidence
	if got := e.Start.Globals[6:8]; fmt.Sprint(got) != "[a[6] = * a[7] = 2]" {
		t.Errorf("the run starts with %v", got)
	}
}

// Here only the caller's frame tells the choices of a call apart.
func TestEvidenceShowsALateChoiceThatACallMakes(t *testing.T) {
	explicit.ReduceAlways(t)
	for _, text := range []string{
		"var x: 0..9 = * proc main() { f(x % 2 == 0)  assert x + 1 != 7 }",
		"proc main() { var x: 0..9 = *  f(x % 2 == 0)  assert x + 1 != 7 }",
	} {
		e := lastCheck(t, text+"proc f(even: bool) { if even { skip } }").Evidence
		if got := fmt.Sprint(e.Steps[len(e.Steps)-1].Scene.Values()); got != "[x = 6]" {
			t.Errorf("%s ends with %s", text, got)
		}
	}
}

func TestEvidenceShowsDroppedValues(t *testing.T) {
	e := lastCheck(t, `var unread: 0..3  var n: 0..200
proc main() { count()  assert false }
proc count() { while n < 200 { n = n + 1  unread = (unread + 3) % 4 }  unread = 3 - unread }`).Evidence
	if got := fmt.Sprint(lastValues(e)); got != "[unread = 3 n = 200]" {
		t.Errorf("the run ends with %s", got)
	}
}

func TestAReasonNamesTheCellsThatItReads(t *testing.T) {
	const text = `var a: [3]0..9  var i: 0..2 = 2  var m: [2][2]0..9
proc main() { var k: 0..1 = 1  a[1], m[1][0] = 5, 7  f() }
proc f() { var k: 0..1  done: skip }
check c: `
	for formula, want := range map[string]string{
		"AG (done -> a[i - 1] <= a[i])":                      "[a[1] = 5 i = 2 a[2] = 0]",
		"forall $j in 0..1: AG (done -> a[$j] <= a[$j + 1])": "[a[1] = 5 a[2] = 0]",
		"AG (done -> m[(f.k - 1) % 2][a[0]] == 0)":           "[m[1][0] = 7 k = 0 a[0] = 0]",
		"AG (done -> m[i - 1] == m[0])":                      "[m[1] = [7, 0] i = 2 m[0] = [0, 0]]",
		"AG (done -> a[i + 1] == 0)":                         "[]it cannot be worked out: index 3 of a is outside 0..2",
		"AG (done -> a[main.k] <= i)":                        "[]main.k is not visible",
	} {
		e := lastCheck(t, text+formula).Evidence
		for len(e.Because) > 0 {
			e = e.Because[len(e.Because)-1]
		}
		if got := fmt.Sprint(e.Grounds().Values) + e.Grounds().Obstacle; got != want {
			t.Errorf("%s: %s, want %s", formula, got, want)
		}
	}
}

func TestADeclarationDoesNotShowTheCallThatFollows(t *testing.T) {
	e := lastCheck(t, "proc main() { var n: 0..3 = f()  assert false }  proc f(): 0..3 { return 2 }").Evidence
	if got := e.Steps[0].Statement + "; " + e.Steps[1].Statement; got != "var n: 0..3; n = f()" {
		t.Errorf("the run starts with %s", got)
	}
}

func TestErrorsSayWhich(t *testing.T) {
	const declarations = `var n: 0..7 = 7  var a: [2]0..1  var wide: [2]0..3
proc f(k: 0..2): 0..3 { if k == 1 { return n } if k == 2 { return 3 } }
`
	for statement, want := range map[string]string{
		"n = n + 1":                        "3: n = 8 is outside 0..7",
		"a[1] = n":                         "3: a[1] = 7 is outside 0..1",
		"wide[1] = 2  a = wide":            "3: a[1] = 2 is outside 0..1",
		"n = a[n]":                         "3: index 7 of a is outside 0..1",
		"n = n / a[0]":                     "3: division by zero",
		"n = * where 7 / n == 1":           "3: division by zero",
		"assert n < 7":                     "3: `assert n < 7` fails",
		"f(n)":                             "3: k = 7 is outside 0..2, in the call of f",
		"f(0)":                             "2: f ends without returning a value",
		"f(1)":                             "2: the result 7 of f is outside 0..3",
		"a[0] = f(2)":                      "3: a[0] = 3 is outside 0..1",
		"n = n * 1000000000000000000 * 10": "3: n = 70000000000000000000 is outside 0..7",
	} {
		e := lastCheck(t, declarations+"proc main() { "+statement+" }").Evidence
		if got := e.Steps[len(e.Steps)-1].Problem; got != "m.prog:"+want {
			t.Errorf("%s: %q, want %q", statement, got, want)
		}
	}
}

func TestStuckAndGrowth(t *testing.T) {
	graph := explore(t, `var n: 0..9 = *  var b: bool = *
proc main() {
    assume n != 3
    b = * where n < 8 && b
    assert n != 0
}`)
	x := graph.Model().Expansion
	var reasons []string
	for _, config := range graph.StuckHeads() {
		reasons = append(reasons, x.Stuck(config.Head()))
	}
	slices.Sort(reasons)
	want := []string{"", "m.prog:3: `assume n != 3` is false", "m.prog:4: no choice satisfies `b = * where n < 8 && b`"}
	if got := slices.Compact(reasons); !slices.Equal(got, want) {
		t.Errorf("stuck: %q, want %q", got, want)
	}
	if got := x.Growth(); got != "n (10 values)" {
		t.Errorf("growth: %q", got)
	}
}
