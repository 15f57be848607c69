package native_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/read/native"
)

// numbered joins count copies of a format, which gets the numbers i and i+1.
func numbered(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

func TestNestingIsLimited(t *testing.T) {
	for name, nest := range map[string]func(depth int) string{
		"parentheses":  func(n int) string { return "check c: " + strings.Repeat("(", n) + "a" + strings.Repeat(")", n) },
		"operators":    func(n int) string { return "check c: " + strings.Repeat("EX !", n/2) + "a" },
		"both":         func(n int) string { return "check c: " + strings.Repeat("!(", n) + "a" + strings.Repeat(")", n) },
		"untils":       func(n int) string { return "check c: " + strings.Repeat("E[a U ", n) + "a" + strings.Repeat("]", n) },
		"paths":        func(n int) string { return "check c: E" + strings.Repeat("(", n) + "a U a" + strings.Repeat(")", n) },
		"implications": func(n int) string { return "check c: " + strings.Repeat("a -> ", n) + "a" },
		"equivalences": func(n int) string { return "check c: " + strings.Repeat("a <-> ", n) + "a" },
		"variables":    func(n int) string { return "check c: exists " + strings.Repeat("$d, ", n) + "$d: a" },
		"pattern":      func(n int) string { return "check c: stack" + strings.Repeat("(", n) + "a" + strings.Repeat(")", n) },
		"arguments": func(n int) string {
			return "def f(x) = x check c: " + strings.Repeat("f(", n) + "a" + strings.Repeat(")", n)
		},
		"defs":        func(n int) string { return numbered(n, "def d%d = d%d ") + fmt.Sprintf("def d%d = a check c: d0", n) },
		"unused defs": func(n int) string { return "def d0(x) = x " + numbered(n, "def d%[2]d(x) = d%[1]d(x) ") },
		"props":       func(n int) string { return numbered(n, "prop x%d = x%d ") + fmt.Sprintf("prop x%d = a", n) },
	} {
		t.Run(name, func(t *testing.T) {
			mustLoad(t, printed(t, smallModel+nest(native.MaxNesting-2)))
			_, _, err := load(smallModel + nest(5*native.MaxNesting))
			wantError(t, err, "levels deep, which is the limit")
		})
	}
}

func TestExpansionIsLimited(t *testing.T) {
	for _, text := range []string{
		"def d0 = a " + numbered(80, "def d%[2]d = d%[1]d & d%[1]d ") + "check c: d80",
		"def d0(x) = x & x " + numbered(80, "def d%[2]d(x) = d%[1]d(d%[1]d(x)) ") + "check c: d80(a)",
	} {
		_, _, err := load(smallModel + text)
		wantError(t, err, "expand to more than")
	}
}

func TestPatternsAreLimited(t *testing.T) {
	pattern := func(places int) string {
		return smallModel + "check c: stack(" + strings.Repeat("[a b] ", places) + ")"
	}
	mustLoad(t, pattern(native.MaxPattern))
	_, _, err := load(pattern(native.MaxPattern + 1))
	wantError(t, err, "places, which is the limit")
}

// BenchmarkLarge reads each kind of large text at two sizes. Equal MB/s show that nothing is quadratic.
func BenchmarkLarge(b *testing.B) {
	symbols := func(n int) string { return "init p<" + numbered(n, "s%[1]d ") + "a> " }
	for _, shape := range []struct {
		name string
		size int
		text func(n int) string
	}{
		{"rules", 1_000_000, func(n int) string { return "init p<s0>\n" + numbered(n, "p<s%d> -call-> p<s%d s0>\n") }},
		{"stack", 1_000_000, symbols},
		{"inits", 100_000, func(n int) string { return numbered(n, "init p%d<s%d>\n") }},
		{"top", 100_000, func(n int) string { return symbols(n) + "check c: top(" + numbered(n, "s%[1]d, ") + "a)" }},
		{"or", 100_000, func(n int) string { return symbols(n) + "check c: " + numbered(n, "s%[1]d | ") + "a" }},
		{"checks", 100_000, func(n int) string {
			return smallModel + "def f(x) = AG x " + numbered(n, "# About.\ncheck c%[1]d: f(a)\n")
		}},
		{"one line", 100_000, func(n int) string { return smallModel + numbered(n, "check c%[1]d: a ") }},
		{"props", 100_000, func(n int) string { return smallModel + numbered(n, "prop v(h%d) = p & !q prop w%d = v(h0)\n") }},
		{"defs", 100_000, func(n int) string { return smallModel + numbered(n, "def d%[1]d(x) = EF x\n") }},
		{"automaton", 100_000, func(n int) string { return smallModel + "automaton x { p a n0 " + numbered(n, "n%d _ n%d\n") + "}" }},
		{"undeclared", 100_000, func(n int) string { return "undeclared false " + smallModel + numbered(n, "check c%d: \"x %d\"\n") }},
	} {
		for _, n := range []int{shape.size / 10, shape.size} {
			b.Run(fmt.Sprintf("%s/%d", shape.name, n), func(b *testing.B) {
				text := shape.text(n)
				b.SetBytes(int64(len(text)))
				b.ReportAllocs()
				for b.Loop() {
					mustLoad(b, text)
				}
			})
		}
	}
}
