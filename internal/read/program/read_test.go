package program_test

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/program"
)

// declarations are in scope in the tests that give only a body, a declaration or a formula.
const declarations = `const N = 3
const FAST = true
type Count = 0..N
var n, items: Count
var b, locked: bool
var a: [2]0..3
var grid: [2][3]bool
var mode: {idle, busy}
var light: {red, green}
proc add(count: 0..2): bool { var old: Count = items  inside: return true }
proc reset() { var old: bool  if * { var t: 0..1  skip } else { var t: 2..5  throw } }
`

func inMain(body string) string { return declarations + "proc main() { " + body + " }" }

func TestStatements(t *testing.T) {
	for _, c := range [][2]string{
		{"b = b || b && n + 1 * -n < 2 - 1 - n % N", "store b= (b||(b&&((n+(1*-n))<((2-1)-(n%3)))))"},
		{"b = !b == locked | b & FAST", "store b= ((!b==locked)||(b&&true))"},
		{"b = n<-1 n = n--1", "store b= (n<-1); store n= (n--1)"},
		{"n = 0x10 + 0b11 + 010", "store n= ((16+3)+10)"},
		{"n, a[n], a = *, 1, * where n > 0", "store n= a[n]= a= *0..3 1 *[2]0..3 ?(n>0)"},
		{"n = *\nb = * ; ; grid[0] = grid[1]", "store n= *0..3; store b= *bool; store grid[0]= grid[1]"},
		{"var x, y: -1..N-1 = * var z: bool", "var x= y= *-1..2 *-1..2; var z="},
		{"var ok: bool = add(1)", "var ok=; call ok= add 1"},
		{"add(*) grid[n][0] = add(n) // note\n reset() # note\n", "call add *0..2; call grid[n][0]= add n; call reset"},
		{"if * { skip } else if b { throw } else { return }", "if ?*bool {skip} {if ?b {throw} {return}}"},
		{"while (n < 2) { break continue }", "while ?(n<2) {break; continue}"},
		{"one: two: try { assert b } catch { one: assume mode != busy }", "one: two: try {assert ?b} {one: assume ?(mode!=busy)}"},
		{"return\nn = 1", "return; store n= 1"},
		{"return n = 1 throw skip", "return; store n= 1; throw; skip"},
		{"{ var x: bool } var x: {idle, busy} = mode", "block {var x=}; var x= mode"},
		{"var for, top, state, int: bool for = top", "var for= top= state= int=; store for= top"},
		{"var größe: bool", "var größe="},
	} {
		r, _ := mustLoad(t, inMain(c[0]))
		if got := outline(r.Program.Main.Body); got != c[1] {
			t.Errorf("%s\ngot  %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestStatementsKeepTheirTextAndLine(t *testing.T) {
	r, _ := mustLoad(t, "var n: 0..3\nproc main() {\n  top: while n <  # why\n 3 {\n    n = n+1;\n  }\n}\n")
	main := r.Program.Main
	loop := main.Body[0]
	got := fmt.Sprint(loop.Text, "@", loop.Pos.Line(), " ", loop.Body[0].Text, "@", loop.Body[0].Pos.Line(), " ", main.End.Line())
	if want := "while n < 3@3 n = n+1@5 7"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestDeclarationsComeInAnyOrder(t *testing.T) {
	r, bound := mustLoad(t, `// Stays small.
		check small: AG x[0] < LAST;
		proc main() { x[LAST] = 1 }
		var x: Row = *; var m: Mode = on; var y: -7/2 .. -7%2 = -LAST
		type Row = [SIZE]Cell  type Cell = 0..LAST  const LAST = SIZE - 1  const SIZE = 4  type Mode = {off, on,}`)
	var got []string
	for _, v := range r.Program.Globals {
		got = append(got, v.Name+": "+v.Type.String()+" = "+tree(v.Init))
	}
	if want := "x: [4]0..3 = *[4]0..3, m: {off, on} = on, y: -4..1 = -3"; strings.Join(got, ", ") != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	if c := bound.Checks; len(c) != 2 || c[0].Name != "no_error" || c[0].Text != "AG !error" || c[1].Description != "Stays small." {
		t.Errorf("the checks are %+v", c)
	}
}

func TestDefines(t *testing.T) {
	const text = "const N = 1/0 const M = N + 1 const ON = false var x: -9..M var b: bool = ON proc main() {}"
	r, _, err := load(text, map[string]string{"N": "-5", "ON": "true"})
	if err != nil {
		t.Fatal(err)
	}
	if x, b := r.Program.Globals[0], r.Program.Globals[1]; x.Type.String() != "-9..-4" || tree(b.Init) != "true" {
		t.Errorf("x is of type %v, and b starts as %s", x.Type, tree(b.Init))
	}
	for _, c := range [][3]string{
		{"n", "1", "-D:1:1: m has no constant `n`; it has M, N, ON"},
		{"x", "1", "-D:1:1: `x` is a variable of m, but -D replaces only a constant"},
		{"N", "true", "-D:1:3: `N` must be an integer, but `true` is a truth value"},
		{"N", "", "-D:1:3: expected a value"},
		{"N", "1 2", "-D:1:5: expected nothing after the value"},
		{"N", "1.5", "-D:1:4: expected nothing after the value"},
		{"N", "five", "-D:1:3: `five` is not declared"},
		{"N", "M", "is defined in terms of itself"},
	} {
		_, _, err := load(text, map[string]string{c[0]: c[1]})
		if placed, ok := err.(*source.Error); !ok || placed.Excerpt == "" || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("-D %s=%s: got %v, want %s", c[0], c[1], err, c[2])
		}
	}
}

func TestWarnsOfACallAfterReturn(t *testing.T) {
	r, _ := mustLoad(t, inMain("return reset()"))
	if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0].Message, "never runs") {
		t.Errorf("the warnings are %v", r.Warnings)
	}
}

func TestRecognise(t *testing.T) {
	for text, want := range map[string]bool{
		"proc main() {}":                          true,
		"// note\nconst N = 'x'":                  true,
		"check c: AG n < 3\nproc main() {}":       true,
		"/* note */\nproc main() {}":              true,
		"func main() {}":                          true,
		"init p<a>\np<a> --> p<>":                 false,
		"proc<var> -ret-> type<>\ninit proc<var>": false,
		"init proc<a> check c: proc and (a)":      false,
		"p<a> --> p<b\nproc main() {}":            false,
		"(p<a>)\np<a> --> p<>":                    false,
		"check c: AG n < 3":                       false,
		"void main() begin end":                   false,
		"":                                        false,
	} {
		if got := program.Recognise(file(text)); got != want {
			t.Errorf("Recognise(%q) = %v", text, got)
		}
	}
	for _, text := range []string{"int main() { return 0; }", "check c: true", ""} {
		if !program.Recognise(&source.File{Name: "c.prog", Text: text}) {
			t.Errorf("the name should decide for %q, which is no model at all", text)
		}
	}
	if program.Recognise(&source.File{Name: "rules.prog", Text: "init p<a>"}) {
		t.Error("the content should decide before the name")
	}
}

func TestReadStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := program.Read(ctx, file(inMain("")), nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTheProgramsOfTheTestdataAreRead(t *testing.T) {
	paths, _ := filepath.Glob(testkit.Root(t, "testdata", "cases", "programs", "*.prog"))
	if len(paths) == 0 {
		t.Fatal("found no programs")
	}
	for _, path := range paths {
		f := testkit.ReadFile(t, path)
		_, bound := mustLoad(t, f.Text)
		if want := 1 + strings.Count(f.Text, "\ncheck "); len(bound.Checks) != want || !program.Recognise(file(f.Text)) {
			t.Errorf("%s has %d checks, want %d", path, len(bound.Checks), want)
		}
	}
}
