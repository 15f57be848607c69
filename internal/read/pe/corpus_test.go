package pe_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
)

// corpusFile returns a file of the benign corpus, which lies in the folder $BCARET_CORPUS.
func corpusFile(t testing.TB, name string) []byte {
	t.Helper()
	folder := os.Getenv("BCARET_CORPUS")
	if folder == "" {
		t.Skip("skipped: BCARET_CORPUS names no folder of programs")
	}
	file, err := os.ReadFile(filepath.Join(folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// TestHandles wants exactly the pairs of calls whose handle goes by a register, a stack slot or a field.
func TestHandles(t *testing.T) {
	pairs := map[string][]string{}
	for _, row := range testkit.ReadTable(t, testkit.Shared(t, "executables", "handles.tsv"))[1:] {
		name, first, next, flow := row[0], row[1], row[2], row[3]
		wanted := pairs[name]
		if flow != "none" && flow != "string" {
			wanted = append(wanted, fmt.Sprint([]string{first, next}))
		}
		pairs[name] = wanted
	}
	for _, name := range slices.Sorted(maps.Keys(pairs)) {
		t.Run(name, func(t *testing.T) {
			var got []string
			for _, finding := range findings(t, corpusFile(t, name), enumerates) {
				var addresses []string
				for _, call := range finding.Calls {
					addresses = append(addresses, call.Address.String())
				}
				got = append(got, fmt.Sprint(addresses))
			}
			if !slices.Equal(got, pairs[name]) {
				t.Errorf("found %v, want %v", got, pairs[name])
			}
		})
	}
}

func BenchmarkLoad(b *testing.B) {
	for _, name := range []string{"nsis-zlib-x86-ansi.exe", "signtool.exe", "7za-x86.exe", "libgcrypt-x64.dll", "rcedit-x64.exe"} {
		b.Run(name, func(b *testing.B) {
			file := corpusFile(b, name)
			b.ReportAllocs()
			for b.Loop() {
				b.ReportMetric(float64(len(load(b, file).Model.Rules)), "rules")
			}
		})
	}
}
