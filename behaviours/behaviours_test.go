package behaviours_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/bcaret/bcaret/internal/dev/fixture"
	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

func builtIn(t testing.TB) *scan.Rules {
	rules, err := scan.BuiltIn()
	if err != nil {
		t.Fatal(err)
	}
	return rules
}

// TestFixtures reads testdata/NAME.txtar for each NAME.bcaret. A section there
// describes an inert program for package fixture, under one of two headings:
//
//	-- rule: API API… --   the rule has one finding, with these calls
//	-- rule: not … --      a near miss: the rule has none
//
// Each is built for both processors, and with each of the push and pop tricks.
func TestFixtures(t *testing.T) {
	matched, missed := map[string]bool{}, map[string]bool{}
	for _, file := range builtIn(t).Files {
		alone, err := scan.ParseRules(file)
		if err != nil {
			t.Fatal(err)
		}
		archive, err := txtar.ParseFile("testdata/" + strings.TrimSuffix(filepath.Base(file.Name), ".bcaret") + ".txtar")
		if err != nil {
			t.Fatal(err)
		}
		for _, section := range archive.Files {
			rule, want, _ := strings.Cut(section.Name, ": ")
			if !slices.ContainsFunc(alone.All, func(r scan.Rule) bool { return r.Name == rule }) {
				t.Fatalf("%s has no rule %s", file.Name, rule)
			}
			if strings.HasPrefix(want, "not ") {
				want, missed[rule] = "", true
			} else {
				matched[rule] = true
			}
			t.Run(section.Name, func(t *testing.T) { tryFixture(t, alone, rule, string(section.Data), want) })
		}
	}
	for _, rule := range builtIn(t).All {
		if !matched[rule.Name] || !missed[rule.Name] {
			t.Errorf("%s needs a fixture that matches, and a near miss", rule.Name)
		}
	}
}

func tryFixture(t *testing.T, rules *scan.Rules, rule, description, want string) {
	for _, arch := range fixture.Archs {
		for _, style := range fixture.Styles {
			program := fixture.MustBuild(description, fixture.Options{Arch: arch, Style: style})
			findings := slices.DeleteFunc(findingsIn(t, rules, program.Bytes), func(f scan.Finding) bool { return f.Rule != rule })
			var got []string
			for _, finding := range findings {
				for _, call := range finding.Calls {
					if got = append(got, call.API); !slices.Contains(program.Calls, fixture.Call{Address: uint64(call.Address), API: call.API}) {
						t.Errorf("%s %s: there is no %v among %#x", arch, style, call, program.Calls)
					}
				}
			}
			if strings.Join(got, " ") != want || len(findings) != min(1, len(want)) {
				t.Errorf("%s %s: found %v", arch, style, findings)
			}
		}
	}
}

func findingsIn(t *testing.T, rules *scan.Rules, program []byte) []scan.Finding {
	t.Helper()
	result := (&scan.Scanner{Rules: rules}).Sample(t.Context(), program)
	if result.Status != scan.OK {
		t.Fatalf("%s: %s", result.Status, result.Reason)
	}
	return result.Findings
}

func TestEachRuleIsDescribed(t *testing.T) {
	forms := map[string]*regexp.Regexp{"ATT&CK": regexp.MustCompile(`^T\d{4}(\.\d{3})?$`), "MBC": regexp.MustCompile(`^[BCEF]\d{4}(\.\d{3})?$`)}
	for _, rule := range builtIn(t).All {
		if rule.Title == "" || rule.Description == "" || len(rule.References) == 0 {
			t.Errorf("%s lacks a title, a description or an identifier", rule.Name)
		}
		for _, reference := range rule.References {
			if !forms[reference.Catalogue].MatchString(reference.ID) || reference.Name == "" {
				t.Errorf("%s: %v is no identifier with a name", rule.Name, reference)
			}
		}
	}
}

func TestNoRuleIsInDoubt(t *testing.T) {
	for _, doubt := range builtIn(t).Doubts {
		t.Error(doubt)
	}
}

func TestTheManualListsEachRule(t *testing.T) {
	manual := testkit.ReadFile(t, "../docs/scan.md").Text
	for _, rule := range builtIn(t).All {
		if row := "| `" + rule.Name + "` | " + strings.Join(rule.IDs(), ", ") + " |"; !strings.Contains(manual, row) {
			t.Errorf("docs/scan.md has no row that starts %s", row)
		}
	}
}
