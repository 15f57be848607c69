package load_test

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bcaret/bcaret/internal/load"
	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/testkit"
	"github.com/bcaret/bcaret/internal/workload"
)

// expect holds a model, and its conversion, against the verdicts of its checks in order.
func expect(t *testing.T, l loaded, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, l.verdicts(t)); diff != "" {
		t.Errorf("verdicts (-want +got):\n%s", diff)
	}
	if diff := cmp.Diff(want, l.converted(t).verdicts(t)); diff != "" {
		t.Errorf("verdicts after conversion (-want +got):\n%s", diff)
	}
}

// expectFiles is expect with the verdicts by the checks' names. Without BCARET_ALL_VERDICTS
// in the environment it takes some 60 checks of a long list, and converts only small models.
func expectFiles(t *testing.T, model, checks string, want map[string]string) {
	t.Run(filepath.Base(model)+"/"+filepath.Base(checks), func(t *testing.T) {
		t.Parallel()
		all := os.Getenv("BCARET_ALL_VERDICTS") != ""
		l := mustLoad(t, load.Request{Model: load.File{Name: model}, Checks: load.Paths(checks)})
		var chosen []logic.Check
		var verdicts []string
		for i, c := range l.checks {
			if verdict, ok := want[c.Name]; ok && (all || i%(1+len(l.checks)/60) == 0) {
				chosen, verdicts = append(chosen, c), append(verdicts, verdict)
			}
		}
		if len(l.checks) != len(want) || len(chosen) == 0 {
			t.Fatalf("%d checks, and %d expected verdicts", len(l.checks), len(want))
		}
		if l.checks = chosen; all || len(l.Model.Rules) < 10_000 {
			expect(t, l, verdicts...)
		} else if got := l.verdicts(t); !slices.Equal(got, verdicts) {
			t.Errorf("got %v, want %v", got, verdicts)
		}
	})
}

// byFiles groups the rows of a table that end in a check's name and its verdict.
func byFiles(rows [][]string) map[string]map[string]string {
	groups := map[string]map[string]string{}
	for _, row := range rows {
		key := strings.Join(row[:len(row)-2], "\t")
		if groups[key] == nil {
			groups[key] = map[string]string{}
		}
		groups[key][row[len(row)-2]] = row[len(row)-1]
	}
	return groups
}

func TestOutsideSamples(t *testing.T) {
	dir := testkit.Shared(t, "models", "small")
	for files, want := range byFiles(testkit.ReadTable(t, filepath.Join(dir, "expected.tsv"))) {
		model, checks, _ := strings.Cut(files, "\t")
		expectFiles(t, filepath.Join(dir, model), filepath.Join(dir, checks), want)
	}
	expect(t, mustLoad(t, load.Request{Model: load.File{Name: filepath.Join(dir, "pdaaal-example.json")}}), "holds")
}

func TestOutsideJavaModels(t *testing.T) {
	dir := testkit.Shared(t, "models", "java")
	for checks, want := range byFiles(testkit.ReadTable(t, filepath.Join(dir, "expected.tsv"))) {
		name, _, _ := strings.Cut(checks, "_")
		model := filepath.Join(dir, name)
		expectFiles(t, model+".pds", filepath.Join(dir, checks), want)
		if _, err := os.Stat(model + ".rsm"); err == nil && strings.HasSuffix(checks, ".ctl") {
			expectFiles(t, model+".rsm", filepath.Join(dir, checks), want)
		}
	}
}

func expectQueries(t *testing.T, write func(*bufio.Writer), queries ...workload.Query) {
	t.Helper()
	var formulas, want []string
	for _, q := range queries {
		formulas, want = append(formulas, q.Formula), append(want, verdict(q.Holds))
	}
	expect(t, mustLoad(t, request(string(workload.Text(write)), strings.Join(formulas, "\n"))), want...)
}

func TestGeneratedModels(t *testing.T) {
	for seed, rules := range []int{1, 1000, 3000, 12_000} {
		t.Run(fmt.Sprint(rules), func(t *testing.T) {
			p := workload.NewProgram(rules, uint64(seed))
			expectQueries(t, p.WriteMoped, workload.Reachable, workload.Unreachable, workload.AlwaysEnds, workload.CallsReturn)
			for _, write := range []func(*bufio.Writer, bool){p.WritePDAAALStack, p.WritePDAAALState} {
				for _, reachable := range []bool{true, false} {
					text := workload.Text(func(w *bufio.Writer) { write(w, reachable) })
					expect(t, mustLoad(t, request(string(text))), verdict(reachable))
				}
			}
			u := workload.NewUseDef(rules/4, 30, uint64(seed))
			expectQueries(t, u.WritePuMoC, u.Queries...)
			expectQueries(t, u.RSM().Write, u.Queries...)
		})
	}
}
