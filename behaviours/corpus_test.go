package behaviours_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// TestSearchHandlesInRealPrograms holds all built-in rules against sites that were labelled from the disassembly.
func TestSearchHandlesInRealPrograms(t *testing.T) {
	corpus := os.Getenv("BCARET_CORPUS")
	if corpus == "" {
		t.Skip("skipped: BCARET_CORPUS names no folder of programs")
	}
	results := map[string]scan.Result{}
	for _, row := range testkit.ReadTable(t, testkit.Shared(t, "executables", "handles.tsv"))[1:] {
		file, first, next, flow := row[0], row[1], row[2], row[3]
		if _, scanned := results[file]; !scanned {
			program, err := os.ReadFile(filepath.Join(corpus, file))
			if err != nil {
				t.Fatal(err)
			}
			results[file] = (&scan.Scanner{Rules: builtIn(t)}).Sample(t.Context(), program)
		}
		reported, paired := false, false
		for _, finding := range results[file].Findings {
			var addresses []string
			for _, call := range finding.Calls {
				addresses = append(addresses, call.Address.String())
			}
			reported = reported || slices.Contains(addresses, first)
			paired = paired || finding.Rule == "enumerate_files" && slices.Equal(addresses, []string{first, next})
		}
		if results[file].Status != scan.OK || flow == "none" && reported || flow != "none" && flow != "string" && !paired {
			t.Errorf("%s at %s (%s): %+v", file, first, flow, results[file])
		}
	}
}

// A corpus scans the programs in the folder $BCARET_CORPUS, each once.
type corpus struct {
	*testing.T
	folder  string
	results map[string]scan.Result
}

func (c corpus) has(file string, isWanted func(scan.Finding) bool) bool {
	if _, scanned := c.results[file]; !scanned {
		program, err := os.ReadFile(filepath.Join(c.folder, file))
		if err != nil {
			c.Fatal(err)
		}
		c.results[file] = (&scan.Scanner{Rules: builtIn(c), Timeout: scan.DefaultTimeout}).Sample(c.Context(), program)
	}
	return slices.ContainsFunc(c.results[file].Findings, isWanted)
}

func TestRealPrograms(t *testing.T) {
	c := corpus{t, os.Getenv("BCARET_CORPUS"), map[string]scan.Result{}}
	if c.folder == "" {
		t.Skip("skipped: BCARET_CORPUS names no folder of programs")
	}
	for rule, file := range metPrograms(t) {
		if !c.has(file, func(f scan.Finding) bool { return f.Rule == rule }) {
			t.Errorf("testdata/met.tsv says that %s has a finding in %s", rule, file)
		}
	}

	isFound := map[[2]string]bool{} // by file and technique
	for _, row := range testkit.ReadTable(t, testkit.Shared(t, "executables", "capa.tsv"))[1:] {
		for technique := range strings.FieldsFuncSeq(row[2], func(r rune) bool { return r == ',' }) {
			isFound[[2]string{row[0], technique}] = c.has(row[0], func(f scan.Finding) bool { return slices.Contains(f.References, technique) })
		}
	}
	all := len(isFound)
	maps.DeleteFunc(isFound, func(_ [2]string, found bool) bool { return found })
	t.Logf("%d of capa's %d pairs of a file and a technique are found", all-len(isFound), all)
	if len(isFound) > all/5 {
		t.Errorf("too many are missed: %v", slices.Collect(maps.Keys(isFound)))
	}
}
