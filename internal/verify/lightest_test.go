package verify_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/verify"
)

func TestShortestRuns(t *testing.T) {
	const counter = `
		var n: 0..1000000000
		proc main() { while true { if * { n = n + 1 } else { twice() } } }
		proc twice() { n = 2 * n }`
	doubling := "init p<f40 end> p<f0> -ret-> p<>"
	for level := 1; level <= 40; level++ {
		doubling += fmt.Sprintf(" p<f%d> -call-> p<f%d g%[1]d> p<g%[1]d> -int-> p<f%[2]d>", level, level-1)
	}
	const detour = "init p<a> p<a> -int-> p<bad> p<bad> -int-> p<z> p<a> -call-> p<f z> p<f> -int-> p<g> p<g> -ret-> p<>"
	for _, c := range []struct {
		model, formula string
		want           int64
	}{
		{counter, "AG n != 1024", 2*3 + 9*5 - 1}, // far too large to explore: 1, 2, and doubled without the last return
		{doubling, "EF end", 3<<40 - 2},
		{detour, "EF z", 2},
		{detour, "E[!bad U z]", 3},
		{detour, "!EF stack(g z)", 2},
		{detour, "EF AX^a z", 1},
		{"global int n(3); (q (n < 3) <a>) q <a> --> q <a> (n' = n + 2)", "AG n < 6", 2},
	} {
		m := loadText(t, c.model, verify.Request{}, c.formula)
		m.Checks = m.Checks[len(m.Checks)-1:]
		if r := resultsOf(t, m, verify.Options{Lightest: true})[0]; r.Weight == nil || r.Weight.Parts[0] != c.want {
			t.Errorf("%s weighs %v, want %d", c.formula, r.Weight, c.want)
		}
	}
	if r := resultsOf(t, loadText(t, detour, verify.Request{}, "EG !bad"), verify.Options{Lightest: true})[0]; r.Weight != nil || len(r.Warnings) != 1 {
		t.Errorf("EG has the weight %v and the warnings %v", r.Weight, r.Warnings)
	}
}

func TestExamplesOfPDAAAL(t *testing.T) {
	dir := testkit.Shared(t, "models", "pdaaal")
	file := func(name string) verify.File {
		if name == "" {
			return verify.File{}
		}
		return verify.File{Name: filepath.Join(dir, name)}
	}
	for _, c := range []struct{ model, initial, final, want string }{
		{"example-instance.json", "", "", "[4]"}, // as its README says
		{"pda-json-example-1.json", "pautomaton1-i.txt", "pautomaton1-f.txt", "[1]"},
		{"pda-json-example-1-weight.json", "pautomaton1-i.txt", "pautomaton1-f.txt", "[1]"}, // One<B B> pushes B
		{"pda-json-example-1-weight-neg.json", "pautomaton1-i.txt", "pautomaton1-f.txt", "negative weight"},
		{"pda-json-example-2.json", "nfa2.txt", "nfa2.txt", "[0]"},
	} {
		m := loadRequest(t, verify.Request{Model: file(c.model), Initial: file(c.initial), Final: file(c.final)})
		if r := resultsOf(t, m, verify.Options{Explain: true})[0]; r.Verdict != verify.Holds {
			t.Errorf("%s %v", c.model, r.Verdict)
		}
		var got string
		if err := m.Supports(verify.Options{Lightest: true}); err != nil {
			got = err.Error()
		} else {
			got = fmt.Sprint(resultsOf(t, m, verify.Options{Lightest: true})[0].Weight.Parts)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: %s, want %s", c.model, got, c.want)
		}
	}
}
