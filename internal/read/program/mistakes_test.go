package program_test

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

var mistakesInBodies = [][2]string{
	{"n = §true", "the value of `n` must be an integer, but `true` is a truth value"},
	{"b = §1", "write `true` or `false`"},
	{"if §n { }", "a condition must be a truth value, but `n` is an integer; compare it"},
	{"mode = §red", "must be one of {idle, busy}, but `red` is one of {red, green}"},
	{"b = mode == §0", "cannot be compared"},
	{"b = §mode < busy", "an operand of `<` must be an integer"},
	{"b = 0 < n < §3", "comparisons do not chain"},
	{"b = !§n == 1", "the operand of `!` must be a truth value"},
	{"a = §grid", "must be an array [2]0..3"},
	{"var c: [3]0..3 = §a", "must be an array [3]0..3"},
	{"n = §n[0]", "`n` is an integer, not an array"},
	{"n = a[§b]", "an index must be an integer"},
	{"n = §itmes", "`itmes` is not declared; did you mean `items`?"},
	{"n = §count", "`count` is not visible here: it is a local of `add`"},
	{"if b { var x: bool } b = §x", "`x` is not visible here: the local on line 12"},
	{"var x: bool = §x", "`x` is not visible here"},
	{"var §n: bool", "`n` is already a variable, on line 4, and a local may not hide another name"},
	{"var x: bool if b { var §x: bool }", "may not hide"},
	{"var §add: bool", "already a procedure"},
	{"var x: 0..§n", "the bound of a range must be constant, but `n` is a variable"},
	{"§ad(1)", "there is no procedure named `ad`; did you mean `add`?"},
	{"§add()", "`add` takes 1 argument, but here it has 0"},
	{"add(§b)", "the argument `count` of `add` must be an integer"},
	{"n = §add(1)", "the value of `n` must be an integer"},
	{"b = §reset()", "`reset` has no result"},
	{"if §add(1) { }", "a call cannot stand inside an expression"},
	{"b = §add", "is a procedure, not a value"},
	{"§n(1)", "`n` is a variable, not a procedure"},
	{"b = add(1) where §b", "a call takes no `where`"},
	{"n, b = §1", "there are 2 targets on the left of `=`, but 1 value on the right"},
	{"§N = 1", "`N` is a constant, so nothing can be stored in it"},
	{"§idle = busy", "nothing can be stored"},
	{"n, §1 = 1, 1", "nothing can be stored in `1`"},
	{"if b { §break }", "`break` stands outside any `while`"},
	{"return §1", "this procedure has no result"},
	{"throw §oops", "an exception has no value"},
	{"if §* && b { }", "`*` stands alone"},
	{"assert §*", "`*` stands alone"},
	{"n = 1 + §*", "`*` stands alone"},
	{"b = §error", "only a check can test `error`"},
	{"n = §add.count", "only a check can name a local"},
	{"n = §$v", "only a check has variables"},
	{"n = §1x", "is no number"},
	{"n = §9223372036854775808", "which is the limit"},
	{"try { skip } §skip", "expected `catch"},
	{"try { } catch §(e) { }", "an exception has no value or type"},
	{"§else { }", "does not follow the block of an `if`"},
	{"done: §}", "expected a statement"},
	{"§error: skip", "`error` is a reserved word"},
	{"§whlie b { }", "`whlie` starts no statement; did you mean `while`?"},
	{"reset §}", "or `(` to call it"},
	{"if b §skip", "expected `{`"},
	{"while §{ }", "expected a condition"},

	{"if n §= 1 { }", "`=` stores a value; to compare, write `==`"},
	{"while (n §= 1) { }", "to compare, write `==`"},
	{"assert n §= 1", "to compare, write `==`"},
	{"n §== 1", "`==` compares"},
	{"n §:= 1", "there is no `:=`"},
	{"var x §:= 1", "there is no `:=`"},
	{"n§++", "there is no `++`; write `n = n + 1`"},
	{"a[n]§--", "write `a[n] = a[n] - 1`"},
	{"n = items§++", "there is no `++`"},
	{"n §+= 2", "there is no `+=`"},
	{"§int i = 0", "a variable is declared with `var`"},
	{"§bool x = true", "a variable is declared with `var`"},
	{"var i: §int", "there is no `int`"},
	{"var i §int", "expected `:` and the type"},
	{"var i §= 0", "expected `:` and the type"},
	{"§for i := 0; i < 3; i++ { }", "there is no `for`"},
	{"§for (n = 0; n < 3; n++) { }", "there is no `for`"},
	{"§for i in 0..3 { }", "there is no `for`"},
	{"§for { }", "there is no `for`"},
	{"if b§: skip", "a block stands in braces"},
	{"if b { } §elif locked { }", "write `else if`"},
	{"if b { } §elif (locked) { }", "write `else if`"},
	{"if b §and locked { }", "`and` is written `&&`"},
	{"b = b §or locked", "`or` is written `||`"},
	{"if §not b { }", "`not` is written `!`"},
	{"b = §not locked", "`not` is written `!`"},
	{"b = §True", "write `true`"},
	{"§pass", "`skip`"},
	{"§switch n { }", "there is no `switch`"},
	{"§print(n)", "a program has no output"},
	{"n = b §? 1 : 2", "there is no `? :`"},
	{"if n §<> 1 { }", "`<>` is written `!=`"},
	{"a = §[1, 2]", "an array has no literal"},
	{"§/* note */", "a comment starts with `#` or `//`"},
	{"n = §'a'", "unexpected `'`"},
}

var mistakesInPrograms = [][2]string{
	{"§", "the program has no `proc main()"},
	{"proc §mian() {}", "is `mian` meant to be it?"},
	{"proc main(§n: bool) {}", "`main` takes no parameters"},
	{"proc main() §{ if * { skip }", "this `{` is never closed"},
	{"proc f() { skip\n§proc main() {}", "is the `{` on line 1 never closed?"},
	{"proc main() {} §}", "this `}` closes nothing"},
	{"proc f(): bool { §return }", "`return` needs a value"},
	{"proc f(): bool { return §1 }", "the result of `f` must be a truth value"},
	{"proc f(a, §a: bool) {}", "already a variable"},
	{"proc f() {}\nvar §f: bool", "`f` is already a procedure, on line 1"},
	{"var x: {a, b} var y: {§b, c}", "`b` is already a value of an enumeration"},
	{"var x: §3..2", "the range 3..2 is empty"},
	{"var x: 0..3 = §4", "`x` starts as 4, which is outside 0..3"},
	{"var x: bool var y: bool = §x", "must be constant"},
	{"var x: [2]bool = §true", "must be an array"},
	{"var x: [§0]bool", "at least one cell"},
	{"var x: [§65][64]bool", "more than 4096 cells"},
	{"var x: [§9223372036854775807][2]bool", "more than 4096 cells"},
	{"var x: 0..§4611686018427387904", "which is the limit"},
	{"var x: §bool[3]", "the length of an array comes first"},
	{"type Count = 0..1 var x: §Cuont", "did you mean `Count`?"},
	{"const N = 2 var x: §N", "`N` is a constant, not a type"},
	{"var §while: bool", "reserved word"},
	{"var §2x: bool", "cannot start with a digit"},
	{"var a§.b: bool", "has no dot"},
	{"const N = §1 / 0", "division by zero"},
	{"const N = §4611686018427387904 * 2", "does not fit in 64 bits"},
	{"const A = B const B = §A", "defined in terms of itself"},
	{"type T = [2]§T", "defined in terms of itself"},
	{"§func main() {}", "a procedure starts with `proc`"},
	{"§def main():\n  pass", "a procedure starts with `proc`"},
	{"check c: true\n§func main() {}", "a procedure starts with `proc`"},
	{"§int n = 0;", "a declaration starts with `var` or `proc`"},
	{"proc f(§int n) {}", "the type comes after the name"},
	{"proc f() §bool {}", "comes after a colon"},
	{"proc f() §-> bool {}", "comes after a colon"},
	{"proc main()§:\n  skip", "a block stands in braces"},
	{"§porc main() {}", "did you mean `proc`?"},
	{"var n: bool §n = true", "a statement belongs in a procedure"},
	{"proc main() {} §init p<a>", "a program has no `init`"},
}

func TestMistakes(t *testing.T) {
	for _, c := range mistakesInBodies {
		wantMistake(t, inMain(c[0]), c[1])
	}
	for _, c := range mistakesInPrograms {
		wantMistake(t, c[0], c[1])
	}
}

func TestNestingIsLimited(t *testing.T) {
	for name, nest := range map[string]func(levels int) string{
		"blocks":      func(n int) string { return inMain(strings.Repeat("if b {", n) + strings.Repeat("}", n)) },
		"else if":     func(n int) string { return inMain(strings.Repeat("if b {} else ", n) + "{}") },
		"parentheses": func(n int) string { return inMain("b = " + strings.Repeat("(", n) + "b" + strings.Repeat(")", n)) },
		"signs":       func(n int) string { return inMain("b = " + strings.Repeat("!", n) + "b") },
		"indices":     func(n int) string { return inMain("n = " + strings.Repeat("a[", n) + "0" + strings.Repeat("]", n)) },
		"sums":        func(n int) string { return inMain("n = 1" + strings.Repeat(" + n", n)) },
		"formulas":    func(n int) string { return withCheck(strings.Repeat("(", n) + "n < 1" + strings.Repeat(")", n)) },
	} {
		mustLoad(t, nest(native.MaxNesting-5))
		if _, _, err := load(nest(20*native.MaxNesting), nil); err == nil || !strings.Contains(err.Error(), "which is the limit") {
			t.Errorf("%s: got %.200v", name, err)
		}
	}
	mustLoad(t, inMain("b = b"+strings.Repeat(" || b", 5*native.MaxNesting)))
}

// FuzzProgram: a text is refused with a place, or else each of its formulas reads back as itself.
func FuzzProgram(f *testing.F) {
	for _, c := range mistakesInBodies {
		f.Add(strings.ReplaceAll(inMain(c[0]), "§", ""))
	}
	for _, c := range mistakesInPrograms {
		f.Add(strings.ReplaceAll(c[0], "§", ""))
	}
	for _, c := range formulas {
		f.Add(withCheck(c[0]))
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			t.Skip()
		}
		r, bound, err := load(text, nil)
		if placed, ok := err.(*source.Error); err != nil && (!ok || placed.Line == 0 || placed.Column == 0) {
			t.Fatalf("an error without a place: %v", err)
		}
		if err != nil || r.Dialect.Scope.Kind("A") == native.ArrayName || r.Dialect.Scope.Kind("E") == native.ArrayName {
			return
		}
		for _, c := range bound.Checks {
			if again := formulaIn(t, bound, c.Formula.String()); again.Formula.String() != c.Formula.String() {
				t.Errorf("%v reads back as %v", c.Formula, again.Formula)
			}
		}
	})
}
