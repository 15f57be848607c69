package verify_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/verify"
)

// This file holds the solver of guards against trying all values.

const guardDeclarations = "global bool g; int n(2); local (s0, s1, s2) int a[2](1);\n"

// A valuation has g, n, a[0] and a[1] for no prime, one prime and two.
type valuation [3][4]int

// A term is a piece of a guard, with its value. A condition is 0 or 1, and always has one.
type term struct {
	text  string
	value func(*valuation) (_ int, defined bool)
}

type guardMaker struct {
	*rand.Rand
	pushed int
}

func constantTerm(n int) term {
	return term{strconv.Itoa(n), func(*valuation) (int, bool) { return n, true }}
}

func variable(name string, cell, primes int) term {
	return term{name + strings.Repeat("'", primes), func(v *valuation) (int, bool) { return v[primes][cell], true }}
}

func element(primes int, index term) term {
	return term{"a" + strings.Repeat("'", primes) + "[" + index.text + "]", func(v *valuation) (int, bool) {
		i, defined := index.value(v)
		if !defined || i < 0 || i > 1 {
			return 0, false
		}
		return v[primes][2+i], true
	}}
}

func binary(x term, sign string, y term) term {
	return term{"(" + x.text + " " + sign + " " + y.text + ")", func(v *valuation) (int, bool) {
		a, hasA := x.value(v)
		b, hasB := y.value(v)
		holds, defined := false, hasA && hasB
		switch sign {
		case "+":
			return a + b, defined
		case "-":
			return a - b, defined
		case "*":
			return a * b, defined
		case "/":
			return a / cmp.Or(b, 1), defined && b != 0
		case "=", "==":
			holds = a == b
		case "!=", "^":
			holds = a != b
		case "<":
			holds = a < b
		case ">=":
			holds = a >= b
		case "&":
			holds = a+b == 2
		case "|":
			holds = a+b > 0
		}
		if holds && defined {
			return 1, true
		}
		return 0, true
	}}
}

func (m guardMaker) pick(signs ...string) string { return signs[m.IntN(len(signs))] }

func (m guardMaker) integer(depth int) term {
	switch choice := m.IntN(3 + depth); choice {
	case 0:
		return constantTerm(m.IntN(3))
	case 1:
		return variable("n", 1, m.IntN(2))
	case 2:
		return element(m.IntN(1+m.pushed), []term{constantTerm(m.IntN(2)), variable("n", 1, m.IntN(2))}[m.IntN(2)])
	}
	return binary(m.integer(depth-1), m.pick("+", "-", "*", "/"), m.integer(depth-1))
}

func (m guardMaker) condition(depth int) term {
	switch m.IntN(3 + depth) {
	case 0:
		return variable("g", 0, m.IntN(2))
	case 1, 2:
		return binary(m.integer(1), m.pick("=", "=", "!=", "<", ">="), m.integer(1))
	}
	return binary(m.condition(depth-1), m.pick("&", "|", "|", "==", "^"), m.condition(depth-1))
}

// guard gives most cells a value, as people do, so that some are dead.
func (m guardMaker) guard() term {
	parts := []term{m.condition(2), binary(variable("g", 0, 1), m.pick("==", "^"), m.condition(0)), binary(variable("n", 1, 1), "=", m.integer(1))}
	for primes := 1; primes <= m.pushed; primes++ {
		for i := range 2 {
			parts = append(parts, binary(element(primes, constantTerm(i)), "=", element(0, constantTerm(m.IntN(2)))))
		}
	}
	all := binary(constantTerm(1), "=", constantTerm(1))
	for _, part := range parts {
		if m.IntN(3) > 0 {
			all = binary(all, "&", part)
		}
	}
	return all
}

// randomGuarded returns a model with variables, and the same as rules. There, q5 has g and n in its
// bits, and s1_2 has the array.
func randomGuarded(rng *rand.Rand) (guarded, flat string) {
	var rules strings.Builder
	guarded = guardDeclarations + "(q (n < 2) <s0 (a[0] = 0)>)\n"
	for _, state := range []int{0, 1, 2, 3} {
		fmt.Fprintf(&rules, "init q%d<s0_0> init q%[1]d<s0_2>\n", state)
	}
	for i := range 7 {
		word := []int{rng.IntN(3), rng.IntN(3)}[:rng.IntN(3)]
		guard := guardMaker{rng, len(word)}.guard()
		pushed := func(suffix func(i int) string) (text string) {
			for i, symbol := range word {
				text += fmt.Sprintf(" s%d%s", symbol, suffix(i))
			}
			return text
		}
		guarded += fmt.Sprintf("q <s%d> --> q <%s> (%s)\n", i%3, pushed(func(int) string { return "" }), guard.text)
		for bits := range 256 << (2 * len(word)) {
			from, to, arrays := bits&7, bits>>3&7, []int{bits >> 6 & 3, bits >> 8 & 3, bits >> 10}
			v := valuation{{from & 1, from >> 1}, {to & 1, to >> 1}}
			for primes, array := range arrays {
				v[primes][2], v[primes][3] = array&1, array>>1
			}
			if holds, _ := guard.value(&v); holds == 1 {
				fmt.Fprintf(&rules, "q%d<s%d_%d> -%v-> q%d<%s>\n", from, i%3, arrays[0], pds.KindByLength(len(word)), to,
					pushed(func(i int) string { return "_" + strconv.Itoa(arrays[i+1]) }))
			}
		}
	}
	return guarded, "undeclared false\n" + rules.String()
}

func TestGuardsAgainstAllValues(t *testing.T) {
	const (
		guardedAtoms = "prop on = g  prop three = n == 3  prop high = a[1] == 1  prop last = top(s2)\n"
		flatAtoms    = "prop on = state(q1, q3, q5, q7)  prop three = state(q6, q7)  prop last = top(s2_0, s2_1, s2_2, s2_3)\n" +
			"prop high = top(s0_2, s0_3, s1_2, s1_3, s2_2, s2_3)\n"
	)
	var checks string
	for i, formula := range []string{
		"EF last", "AG EX true", "EG true", "EX EX three", "AG (last -> !on)", "EF (high & last)", "AF (on | ret())",
		"EF (call() & AX^a high)", "EF hang()", "A{G X true -> G F !last}", "E[!on U^a three]",
	} {
		checks += fmt.Sprintf("check c%d: %s\n", i, formula)
	}
	verdicts := func(model, atoms string, options verify.Options) (all []verify.Verdict) {
		m := loadText(t, model, verify.Request{Checks: []verify.File{{Name: "checks", Reader: strings.NewReader(atoms + checks)}}})
		for _, r := range resultsOf(t, m, options) {
			all = append(all, r.Verdict)
		}
		return all
	}
	different := map[string]bool{}
	for seed := range uint64(60) {
		guarded, flat := randomGuarded(rand.New(rand.NewPCG(seed, 0)))
		got, want := verdicts(guarded, guardedAtoms, verify.Options{Explain: true}), verdicts(flat, flatAtoms, verify.Options{})
		if !slices.Equal(got, want) || t.Failed() {
			t.Fatalf("seed %d: %v, want %v in\n%s", seed, got, want, guarded)
		}
		different[fmt.Sprint(want)] = true
	}
	if len(different) < 15 {
		t.Errorf("the models have only %d different lists of verdicts", len(different))
	}
}
