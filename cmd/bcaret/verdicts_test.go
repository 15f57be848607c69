package main

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bcaret/bcaret/internal/dev/testkit"
)

// A result is what the JSON says of one check.
type result struct{ Name, Verdict string }

func parseResults(t *testing.T, output []byte) []result {
	t.Helper()
	var document struct{ Results []result }
	if err := json.Unmarshal(output, &document); err != nil {
		t.Fatalf("%v in %.500s", err, output)
	}
	return document.Results
}

// expectResults runs check, and compares its verdicts, their order and its exit status.
func expectResults(t *testing.T, want []result, args ...string) {
	t.Run(strings.Join(baseNames(args), " "), func(t *testing.T) {
		t.Parallel()
		cmd := exec.Command("bcaret", append([]string{"check", "--format=json"}, args...)...)
		var messages bytes.Buffer
		cmd.Stderr = &messages
		output, _ := cmd.Output()
		status := 0
		for _, r := range want {
			if r.Verdict == "fails" {
				status = 1
			}
		}
		if got := cmd.ProcessState.ExitCode(); got != status {
			t.Fatalf("exit status %d, want %d\n%s", got, status, &messages)
		}
		if diff := cmp.Diff(want, parseResults(t, output)); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	})
}

func baseNames(paths []string) (names []string) {
	for _, path := range paths {
		names = append(names, filepath.Base(path))
	}
	return names
}

// expected groups the rows of a table by their first columns, which name files.
// A check's name follows them, and its verdict is so many columns after that.
func expected(t *testing.T, dir string, files, verdict int) map[string][]result {
	groups := map[string][]result{}
	for _, row := range testkit.ReadTable(t, filepath.Join(dir, "expected.tsv")) {
		key := strings.Join(row[:files], "\t")
		groups[key] = append(groups[key], result{row[files], row[files+verdict]})
	}
	return groups
}

func TestPaperCases(t *testing.T) {
	dir := testkit.Root(t, "testdata", "cases", "paper")
	for model, want := range expected(t, dir, 1, 1) {
		expectResults(t, want, filepath.Join(dir, model))
		expectResults(t, want, filepath.Join(dir, model), "--engine=abpds")
	}
}

func TestRandomCases(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped with -short: it starts 240 processes")
	}
	dir := testkit.Root(t, "testdata", "cases", "random")
	for i, flags := range [][]string{{"--stuck=end", "--jobs=1"}, {"--stuck=loop", "--jobs=5"}} {
		for model, want := range expected(t, dir, 1, 1+i) {
			expectResults(t, want, append(flags, filepath.Join(dir, model))...)
		}
	}
}

func TestOutsideSamples(t *testing.T) {
	dir := testkit.Shared(t, "models", "small")
	for files, want := range expected(t, dir, 2, 1) {
		model, checks, _ := strings.Cut(files, "\t")
		expectResults(t, want, filepath.Join(dir, model), filepath.Join(dir, checks))
	}
	expectResults(t, []result{{"reachable", "holds"}}, filepath.Join(dir, "pdaaal-example.json"))
}

func TestOutsideJavaModels(t *testing.T) {
	if testing.Short() {
		t.Skip("skipped with -short: it has 9,000 checks on large models")
	}
	dir := testkit.Shared(t, "models", "java")
	for checks, want := range expected(t, dir, 1, 1) {
		name, _, _ := strings.Cut(checks, "_")
		models, _ := filepath.Glob(filepath.Join(dir, name+".*"))
		if len(models) == 0 {
			t.Errorf("%s has no model", checks)
		}
		for _, model := range models {
			if filepath.Ext(model) == ".pds" || filepath.Ext(checks) == ".ctl" {
				expectResults(t, want, model, filepath.Join(dir, checks))
			}
		}
	}
}
