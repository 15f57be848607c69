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
// A line `// shows: …` in a section gives the finding's sentence, and `// status: unknown`
// says that the program enters code which is not in its file. Each program
// is built for both processors, plainly and with one of the push and pop tricks in turn.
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
		for i, section := range archive.Files {
			rule, want, _ := strings.Cut(section.Name, ": ")
			if !slices.ContainsFunc(alone.All, func(r scan.Rule) bool { return r.Name == rule }) {
				t.Fatalf("%s has no rule %s", file.Name, rule)
			}
			if strings.HasPrefix(want, "not ") {
				want, missed[rule] = "", true
			} else {
				matched[rule] = true
			}
			t.Run(section.Name, func(t *testing.T) {
				for _, style := range []fixture.Style{fixture.Plain, fixture.Styles[1+i%(len(fixture.Styles)-1)]} {
					tryFixture(t, alone, rule, string(section.Data), want, style)
				}
			})
		}
	}
	for _, rule := range builtIn(t).All {
		if !matched[rule.Name] || !missed[rule.Name] {
			t.Errorf("%s needs a fixture that matches, and a near miss", rule.Name)
		}
	}
}

var showsLine = regexp.MustCompile(`(?m)^// shows: (.*)$`)

func tryFixture(t *testing.T, rules *scan.Rules, rule, description, want string, style fixture.Style) {
	for _, arch := range fixture.Archs {
		program, err := fixture.Build(description, fixture.Options{Arch: arch, Style: style})
		if err != nil {
			t.Fatal(err)
		}
		result := (&scan.Scanner{Rules: rules}).Sample(t.Context(), program.Bytes)
		if result.Status != scan.OK && !strings.Contains(description, "// status: "+string(result.Status)) {
			t.Fatalf("%s: %s", result.Status, result.Reason)
		}
		findings := slices.DeleteFunc(result.Findings, func(f scan.Finding) bool { return f.Rule != rule })
		var got []string
		for _, finding := range findings {
			for _, call := range finding.Calls {
				got = append(got, call.API)
				isImport := !strings.Contains(call.API, "::")
				if isImport && !slices.Contains(program.Calls, fixture.Call{Address: uint64(call.Address), API: call.API}) {
					t.Errorf("%s %s: there is no %v among %#x", arch, style, call, program.Calls)
				}
			}
		}
		if strings.Join(got, " ") != want || len(findings) != min(1, len(want)) {
			t.Fatalf("%s %s: %d findings, with the calls %v", arch, style, len(findings), got)
		}
		if shows := showsLine.FindStringSubmatch(description); shows != nil && findings[0].Summary != shows[1] {
			t.Fatalf("%s %s: it shows %s", arch, style, findings[0].Summary)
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

// testdata/identifiers.tsv has the names that ATT&CK 17.1 and the Malware Behavior Catalog give to the identifiers in use.
func TestEachRuleIsDescribed(t *testing.T) {
	names := map[string]string{}
	for _, row := range testkit.ReadTable(t, "testdata/identifiers.tsv")[1:] {
		names[row[0]] = row[1]
	}
	for _, rule := range builtIn(t).All {
		if rule.Title == "" || rule.Description == "" || rule.Shows == "" || rule.Level == 0 || len(rule.References) == 0 {
			t.Errorf("%s lacks a title, a description, a sentence, a level or an identifier", rule.Name)
		}
		if !slices.Contains(scan.Tactics, rule.Tactic) {
			t.Errorf("%s: %q is no tactic", rule.Name, rule.Tactic)
		}
		for _, reference := range rule.References {
			if reference.Name == "" || reference.Name != names[reference.ID] || (reference.Catalogue == "ATT&CK") != strings.HasPrefix(reference.ID, "T") {
				t.Errorf("%s: %v is not in its catalogue", rule.Name, reference)
			}
		}
	}
}

// The text leaves out what is refined, so the finding that stands in for it must not look more harmless.
func TestNoRuleHidesARarerOne(t *testing.T) {
	rules := builtIn(t)
	for _, rule := range rules.All {
		for _, base := range rule.Refines {
			if rules.Named(base).Level > rule.Level {
				t.Errorf("%s refines %s, which is rarer", rule.Name, base)
			}
		}
	}
}

func TestNoRuleIsInDoubt(t *testing.T) {
	guarded, err := scan.ParseRules(builtIn(t).Files...)
	if err != nil {
		t.Fatal(err)
	}
	for _, doubt := range guarded.Doubts {
		t.Error(doubt)
	}
}
