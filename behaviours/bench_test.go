package behaviours_test

import (
	"testing"

	"github.com/bcaret/bcaret/internal/verify/scan"
)

// BenchmarkCompile times what each process pays before it reads a program.
func BenchmarkCompile(b *testing.B) {
	files := builtIn(b).Files
	for b.Loop() {
		if _, err := scan.ParseRules(files...); err != nil {
			b.Fatal(err)
		}
	}
}
