// Package testkit is what the tests of several packages share: seeded random
// models and formulas, a brute-force evaluator to hold engines against, and
// the cases with known verdicts. Only tests import it.
package testkit

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

// Root returns a path under the root of the module.
func Root(t testing.TB, elem ...string) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return filepath.Join(dir, filepath.Join(elem...))
		}
		if dir == filepath.Dir(dir) {
			t.Fatal("no go.mod above the working directory")
		}
		dir = filepath.Dir(dir)
	}
}

// Shared returns a path in the optional folder of outside models, ../shared,
// and skips the test if it is absent.
func Shared(t testing.TB, elem ...string) string {
	t.Helper()
	path := Root(t, "..", "shared", filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		t.Skipf("skipped: %s is absent", path)
	}
	return path
}

// ReadFile returns the text of a file that is already clean UTF-8.
func ReadFile(t testing.TB, path string) *source.File {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return &source.File{Name: path, Text: string(text)}
}

// ReadTable returns the rows of a file of tab-separated values.
func ReadTable(t testing.TB, path string) (rows [][]string) {
	t.Helper()
	for line := range strings.Lines(ReadFile(t, path).Text) {
		rows = append(rows, strings.Split(strings.TrimRight(line, "\r\n"), "\t"))
	}
	return rows
}

// Load reads a native model with its checks.
func Load(t testing.TB, text string) (*pds.Model, []logic.Check) {
	t.Helper()
	return LoadFile(t, &source.File{Name: "model.pds", Text: text})
}

// LoadFile is Load for a text that has a name.
func LoadFile(t testing.TB, file *source.File) (*pds.Model, []logic.Check) {
	t.Helper()
	m, bound := bind(t, file)
	return m, bound.Checks
}

// LoadFair is Load with the model's fairness statements.
func LoadFair(t testing.TB, text string) (*pds.Model, []logic.Check, []logic.Fairness) {
	t.Helper()
	m, bound := bind(t, &source.File{Name: "model.pds", Text: text})
	return m, bound.Checks, bound.Fairness
}

func bind(t testing.TB, file *source.File) (*pds.Model, *native.Bound) {
	t.Helper()
	doc, err := native.Parse(file)
	if err != nil {
		t.Fatal(err)
	}
	m, err := doc.Model()
	if err != nil {
		t.Fatal(err)
	}
	bound, err := native.Bind(m, doc)
	if err != nil {
		t.Fatal(err)
	}
	return m, bound
}

// Text spells a model and formulas as a file that `bcaret check` takes.
func Text(m *pds.Model, formulas ...*logic.Formula) string {
	var checks []logic.Check
	for i, f := range formulas {
		checks = append(checks, logic.Check{Name: "c" + strconv.Itoa(i), Formula: f})
	}
	var text strings.Builder
	if err := native.Print(&text, m, checks); err != nil {
		panic(err) // a Builder takes everything
	}
	return text.String()
}

// A Case is a model of testdata/cases.
type Case struct {
	Name     string // such as "paper/stuck.pds"
	Model    *pds.Model
	Fairness []logic.Fairness
	Verdicts []Verdict
}

// A Verdict is what a check must give in one stuck mode.
type Verdict struct {
	logic.Check
	Stuck pds.Stuck
	Holds bool
}

// Cases loads the branching cases of testdata/cases. The paper's have verdicts
// for pds.StuckEnds alone, the random ones for both modes.
func Cases(t testing.TB) []Case {
	t.Helper()
	return loadCases(t, "paper", "random")
}

// LinearCases loads the cases with braces and fairness, which have verdicts for both modes.
func LinearCases(t testing.TB) []Case {
	t.Helper()
	return loadCases(t, "linear")
}

func loadCases(t testing.TB, sets ...string) (cases []Case) {
	t.Helper()
	for _, set := range sets {
		dir := Root(t, "testdata", "cases", set)
		index, checks := map[string]int{}, map[[2]string]logic.Check{}
		for _, row := range ReadTable(t, filepath.Join(dir, "expected.tsv")) {
			file, name, verdicts := row[0], row[1], row[2:]
			if _, loaded := index[file]; !loaded {
				m, bound := bind(t, ReadFile(t, filepath.Join(dir, file)))
				for _, c := range bound.Checks {
					checks[[2]string{file, c.Name}] = c
				}
				index[file], cases = len(cases), append(cases, Case{Name: set + "/" + file, Model: m, Fairness: bound.Fairness})
			}
			check, found := checks[[2]string{file, name}]
			if !found {
				t.Fatalf("%s/%s has no check %s", set, file, name)
			}
			c := &cases[index[file]]
			for column, verdict := range verdicts {
				c.Verdicts = append(c.Verdicts, Verdict{check, StuckModes[column], verdict == "holds"})
			}
		}
	}
	return cases
}

// StuckModes lists both modes, the default first.
var StuckModes = []pds.Stuck{pds.StuckEnds, pds.StuckLoops}
