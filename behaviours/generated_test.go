package behaviours_test

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/fixture"
	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

var update = flag.Bool("update", false, "rewrite the generated files")

// expectFile fails unless a generated file is current, or else rewrites it under -update.
func expectFile(t *testing.T, path string, want []byte) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, want, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	got, err := os.ReadFile(path)
	// A checkout on Windows may have changed the line ends of a text.
	if err != nil || !bytes.Equal(got, want) && !bytes.Equal(bytes.ReplaceAll(got, []byte("\r\n"), []byte("\n")), want) {
		t.Errorf("%s is not current; run go test ./behaviours -run %s -update", path, t.Name())
	}
}

func TestExampleProgram(t *testing.T) {
	description := testkit.ReadFile(t, "../examples/scan/updater.txt").Text
	expectFile(t, "../examples/scan/updater.exe", fixture.MustBuild(description, fixture.Options{}).Bytes)
}

func TestTheManualListsEachRule(t *testing.T) {
	const path, marker = "../docs/behaviours.md", "<!-- The rest is generated. -->\n"
	introduction, _, ok := strings.Cut(testkit.ReadFile(t, path).Text, marker)
	if !ok {
		t.Fatalf("%s lacks the line %s", path, marker)
	}
	expectFile(t, path, []byte(introduction+marker+ruleTables(builtIn(t).All, metPrograms(t))))
}

// metPrograms returns, for each rule that has one, a real program in which it has a finding.
func metPrograms(t *testing.T) map[string]string {
	met := map[string]string{}
	for _, row := range testkit.ReadTable(t, "testdata/met.tsv")[1:] {
		met[row[0]] = row[1]
	}
	return met
}

func ruleTables(rules []scan.Rule, met map[string]string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "\nThere are %d rules. Of those, %d have met a real program, and %d never have.\n", len(rules), len(met), len(rules)-len(met))
	rules = slices.Clone(rules)
	slices.SortStableFunc(rules, func(a, b scan.Rule) int { return int(b.Level) - int(a.Level) })
	for _, tactic := range scan.Tactics {
		fmt.Fprintf(&b, "\n## %s\n\n| rule | level | what the program does | identifiers | met in |\n|---|---|---|---|---|\n", tactic)
		for _, rule := range rules {
			if rule.Tactic != tactic {
				continue
			}
			where := "never"
			if program, ok := met[rule.Name]; ok {
				where = program
			}
			fmt.Fprintf(&b, "| `%s` | %v | %s | %s | %s |\n", rule.Name, rule.Level, rule.Title, strings.Join(rule.IDs(), ", "), where)
		}
	}
	return b.String()
}
