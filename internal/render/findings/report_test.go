package findings

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/verify/scan"
)

const levelledRules = `
# Sets a value.
# Shows: Sets {1}
# Tactic: Defense Evasion
# Level: routine
check sets: true

# Starts at logon.
# Shows: Starts {1}
# Tactic: persistence
# Level: rare
# Refines: sets
check persists: true`

func report(t *testing.T, options Options, results ...scan.Result) string {
	rules, err := scan.ParseText("rules", levelledRules)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	out, total := NewWriter(&text, rules, options), Tally{Files: len(results)}
	for _, result := range results {
		out.File(result)
		total.Add(result)
	}
	out.End(total)
	return text.String()
}

func setting(rule, summary string, at scan.Address) scan.Finding {
	return scan.Finding{Rule: rule, Summary: summary, Calls: []scan.Call{{
		Address: at, API: "RegSetValueExW", Function: scan.Function{Name: "install"},
		Arguments: []scan.Argument{
			{Position: 2, Name: "lpValueName", Values: []scan.Value{{Kind: scan.Text, Text: "Updater"}}},
			{Position: 3, Name: "Reserved", Values: []scan.Value{{Kind: scan.Number, Text: "0"}}},
		},
	}}}
}

func installer() scan.Result {
	refined, inRuntime, dead := setting("sets", "Sets Run", 0x10), setting("sets", "Sets a locale", 0x30), setting("persists", "Starts old.exe", 0x40)
	refined.RefinedBy, inRuntime.Runtime, dead.Unreached = "persists", true, true
	return scan.Result{Path: "setup.exe", Status: scan.OK, Findings: []scan.Finding{
		refined, setting("sets", "Sets Colour", 0x20), inRuntime, setting("persists", "Starts u.exe", 0x10), dead,
	}}
}

func TestTextGroupsByTacticAndFolds(t *testing.T) {
	want := `setup.exe: 2 findings
  Persistence
    persists: Starts at logon. (rare)
      - Starts u.exe
        RegSetValueExW at 0x10 in install: lpValueName = "Updater"
  Defense Evasion
    sets: Sets a value. (routine)
      - Sets Colour
        RegSetValueExW at 0x20 in install: lpValueName = "Updater"
  shown only with --all: 1 in the compiler's runtime (sets), 1 in code that nothing is seen to reach (persists), 1 that those above say more about
`
	if got := report(t, Options{}, installer()); !strings.HasPrefix(got, want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	all := report(t, Options{All: true}, installer())
	for _, want := range []string{"5 findings", "Sets Run", "persists says more", "Sets a locale", inRuntime, "Starts old.exe", unreached} {
		if !strings.Contains(all, want) {
			t.Errorf("with All, %q is not in\n%s", want, all)
		}
	}
}

func TestAFolderEndsWithTheFilesToLookAt(t *testing.T) {
	routine := scan.Result{Path: "plain.exe", Status: scan.OK, Findings: []scan.Finding{setting("sets", "", 1)}}
	want := "Look at these first:\n   1. setup.exe (rare: persists)\n   2. c:d.exe (unknown: packed)\n"
	if got := report(t, Options{}, routine, packed, clean, installer(), skipped); !strings.HasSuffix(got, want) {
		t.Errorf("got\n%s\nwant at its end\n%s", got, want)
	}
}

func sarifOf(t *testing.T, result scan.Result) sarifRun {
	var log sarifLog
	if err := json.Unmarshal([]byte(report(t, Options{Format: "sarif"}, result)), &log); err != nil {
		t.Fatal(err)
	}
	return log.Runs[0]
}

func TestSARIFLevelsBracesAndURIs(t *testing.T) {
	findings := []scan.Finding{setting("sets", "Sets CLSID\\{0}", 1), setting("persists", "", 1)}
	run := sarifOf(t, scan.Result{Path: "../in/../a.exe", Status: scan.OK, Findings: findings})
	if run.Results[0].Level != "note" || run.Results[1].Level != "error" {
		t.Errorf("the levels are %s and %s", run.Results[0].Level, run.Results[1].Level)
	}
	if text := run.Results[0].Message.Text; !strings.HasPrefix(text, `Sets CLSID\{{0}}. `) {
		t.Errorf("the message is %s", text)
	}
	parent, _ := filepath.Abs("..")
	if uri := run.Artifacts[0].Location.URI; strings.Contains(uri, "..") || !strings.HasSuffix(uri, "/"+filepath.Base(parent)+"/a.exe") {
		t.Errorf("the URI is %s", uri)
	}
}

func TestAFingerprintSurvivesMovedCode(t *testing.T) {
	build := func(at scan.Address, summaries ...string) (prints []string) {
		result := scan.Result{Path: "a.exe", Status: scan.OK}
		for _, summary := range summaries {
			finding := setting("sets", summary+" at sub_"+at.String()[2:], at)
			finding.Bindings = map[string]string{"$key": "output 5 of RegOpenKeyExW at " + (at - 8).String() + " via " + (at + 8).String()}
			result.Findings = append(result.Findings, finding)
		}
		for _, r := range sarifOf(t, result).Results {
			prints = append(prints, r.PartialFingerprints["behaviour/v1"])
		}
		return prints
	}
	before, after := build(0x401000, "Sets A", "Sets B", "Sets B"), build(0x405500, "Sets New", "Sets A", "Sets B", "Sets B")
	if strings.Join(before, " ") != strings.Join(after[1:], " ") || before[0] == before[1] || before[1] == before[2] {
		t.Errorf("before %q, after %q", before, after)
	}
}

func TestTextFitsATerminal(t *testing.T) {
	wide, narrow := report(t, Options{}, installer()), colours.ReplaceAllString(report(t, Options{Width: 40, Palette: true}, installer()), "")
	for line := range strings.Lines(narrow) {
		if len(line) > 40+len("\n") {
			t.Errorf("too wide: %s", line)
		}
	}
	if strings.Join(strings.Fields(narrow), " ") != strings.Join(strings.Fields(wide), " ") {
		t.Errorf("the words differ:\n%s", narrow)
	}
}
