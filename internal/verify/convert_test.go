package verify_test

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bcaret/bcaret/internal/dev/programtest"
	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program/explicit"
	"github.com/bcaret/bcaret/internal/verify"
)

// namedVerdicts returns "name verdict" for each check.
func namedVerdicts(t *testing.T, m *verify.Model, options verify.Options) (verdicts []string) {
	t.Helper()
	for _, r := range resultsOf(t, m, options) {
		verdicts = append(verdicts, r.Check.Name+" "+r.Verdict.String())
	}
	return verdicts
}

func asRules(t *testing.T, m *verify.Model) *verify.Model {
	t.Helper()
	var text bytes.Buffer
	if err := m.Write(t.Context(), &text); err != nil {
		t.Fatal(err)
	}
	return loadText(t, text.String(), verify.Request{})
}

// groupRows returns "check verdict" for each row of a table, by its first columns.
func groupRows(t *testing.T, path string, columns int) map[string][]string {
	groups := map[string][]string{}
	for _, row := range testkit.ReadTable(t, path) {
		if row[0] != "file" {
			key := strings.Join(row[:columns], " ")
			groups[key] = append(groups[key], row[columns]+" "+row[columns+1])
		}
	}
	return groups
}

func TestProgramCases(t *testing.T) {
	dir := testkit.Root(t, "testdata", "cases", "programs")
	for file, want := range groupRows(t, filepath.Join(dir, "expected.tsv"), 1) {
		m := loadRequest(t, verify.Request{Model: verify.File{Name: filepath.Join(dir, file)}})
		expect := func(how string, m *verify.Model, options verify.Options) {
			if diff := cmp.Diff(want, namedVerdicts(t, m, options)); diff != "" {
				t.Errorf("%s, %s (-want +got):\n%s", file, how, diff)
			}
		}
		if expect("with evidence", m, verify.Options{Explain: true}); testing.Short() {
			continue
		}
		if expect("as rules", asRules(t, m), verify.Options{}); strings.HasSuffix(file, "1.prog") {
			expect("by the paper's engine", m, verify.Options{Engine: verify.ABPDS})
		}
	}
}

// The larger rows of both tables are for the benchmark.
func TestProgramBenchmarks(t *testing.T) {
	dir := testkit.Root(t, "testdata", "programs")
	expect := func(file string, defines map[string]string, want []string) {
		m := loadRequest(t, verify.Request{Model: verify.File{Name: filepath.Join(dir, file)}, Defines: defines})
		m.Checks = slices.DeleteFunc(m.Checks, func(c logic.Check) bool {
			return !slices.ContainsFunc(want, func(row string) bool { return strings.HasPrefix(row, c.Name+" ") })
		})
		if diff := cmp.Diff(want, namedVerdicts(t, m, verify.Options{})); diff != "" {
			t.Errorf("%s, %v (-want +got):\n%s", file, defines, diff)
		}
	}
	number := func(text string) int {
		n, _ := strconv.Atoi(text)
		return n
	}
	for key, want := range groupRows(t, filepath.Join(dir, "ledger.tsv"), 2) {
		if fields := strings.Fields(key); number(fields[1]) <= 7 {
			expect(fields[0], map[string]string{"M": fields[1]}, want)
		}
	}
	for key, want := range groupRows(t, filepath.Join(dir, "published.tsv"), 3) {
		if fields := strings.Fields(key); number(fields[2]) <= 3 {
			expect(fields[0], map[string]string{"VALUES": fields[1], "CELLS": fields[2]}, want)
		}
	}
}

func TestProgramsAgreeWithTheirRules(t *testing.T) {
	programs := uint64(100)
	if testing.Short() {
		programs /= 5
	}
	for seed := range programs {
		p := programtest.Random(seed)
		m, formulas := &verify.Model{Model: explicit.NewModel(p)}, testkit.NewGenerator(int(seed))
		for i, atom := range programtest.Atoms(p, seed) {
			m.Declare(fmt.Sprint("p", i)).Bodies = []*logic.Formula{atom}
		}
		all := []*logic.Formula{pds.Faithful}
		for i := range 6 {
			m.Checks = append(m.Checks, logic.Check{Name: fmt.Sprint("c", i), Formula: formulas.Formula(m.Model, 1+i%3)})
			all = append(all, m.Checks[i].Formula)
		}
		if graph, err := summary.Explore(t.Context(), m.Model, nil, summary.Options{Formulas: all, Budget: 1000}); err != nil {
			t.Fatal(err)
		} else if graph.Partial() {
			continue
		}
		options := verify.Options{Stuck: pds.Stuck(seed % 2)}
		if diff := cmp.Diff(namedVerdicts(t, m, options), namedVerdicts(t, asRules(t, m), options)); diff != "" {
			t.Fatalf("(-program +rules):\n%s\n%v\n%s", diff, all[1:], p.File.Text)
		}
	}
}

// The paper's engine sees a model with variables only as rules.
func TestFlatRulesKeepNamesAndAutomata(t *testing.T) {
	const model = `global int n(2);
(p (n = 0) <main>)
p <main> --> p <f done> (n' = n)
p <f> --> p <f back> (n' = n + 1)
p <f> --> q <> (n' = n)
q <back> --> q <> (n' = n)
`
	const checks = `automaton deep { p f one  one back two  two back three  three _ three  final three }
check reaches: EF (deep & n == 2)
check shallow: EF (deep & n == 1)
check names: AG (done -> q & top(done) & !state(p))
check some: exists $s: EF (state(q) & stack($s $s $s done))
check every: forall $s: EF stack($s _*) & AG !stack([!f back main] _+)
check none: EF stack(back back back back _*)
`
	want := []string{"reaches holds", "shallow fails", "names holds", "some holds", "every holds", "none fails"}
	m := loadText(t, model, verify.Request{Checks: []verify.File{{Name: "checks", Reader: strings.NewReader(checks)}}})
	for how, got := range map[string][]string{
		"generated": namedVerdicts(t, m, verify.Options{}),
		"paper":     namedVerdicts(t, m, verify.Options{Engine: verify.ABPDS}),
		"written":   namedVerdicts(t, asRules(t, m), verify.Options{}),
	} {
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", how, diff)
		}
	}
}
