package behaviours_test

import (
	"os"
	"path/filepath"
	"slices"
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
