package pe_test

import (
	"testing"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/pe"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

const enumerates = `exists $h: EF (call(FindFirstFile, FindFirstFileEx) & EX^a (eax($h) & EF (call(FindNextFile) & arg(1, $h))))`

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func load(t testing.TB, file []byte) *pe.Program {
	t.Helper()
	program, err := pe.Load(t.Context(), "test.exe", file)
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func bind(m *pds.Model, checks string) []logic.Check {
	return must(native.Bind(m, must(native.Parse(&source.File{Name: "checks", Text: checks})))).Checks
}

func verdicts(t testing.TB, m *pds.Model, checks []logic.Check) (verdicts []bool) {
	checker := must(summary.Build(t.Context(), m, m.Init, pds.StuckEnds)).NewChecker()
	for _, c := range checks {
		verdicts = append(verdicts, must(checker.Holds(t.Context(), c.Formula)))
	}
	return verdicts
}

func holds(t testing.TB, program *pe.Program, formula string) bool {
	checks := bind(program.Model, "check c: "+formula)
	return verdicts(t, must(program.ModelFor(t.Context(), checks[0].Formula)), checks)[0]
}

func findings(t testing.TB, file []byte, formula string) []scan.Finding {
	t.Helper()
	rules := must(scan.ParseRules(&source.File{Name: "rules", Text: "check c: " + formula}))
	result := (&scan.Scanner{Rules: rules}).Sample(t.Context(), file)
	if result.Status != scan.OK {
		t.Fatalf("%s: %s", result.Status, result.Reason)
	}
	return result.Findings
}
