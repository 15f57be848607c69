package scan

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/fixture"
)

func findingsOf(t *testing.T, rules, program string) []Finding {
	t.Helper()
	scanner := &Scanner{Rules: must(parse(rules)), Ways: true}
	result := scanner.Sample(t.Context(), fixture.MustBuild(program, fixture.Options{}).Bytes)
	if result.Status != OK {
		t.Fatalf("%s: %s", result.Status, result.Reason)
	}
	return result.Findings
}

func summaries(findings []Finding) (texts []string) {
	for _, finding := range findings {
		texts = append(texts, finding.Summary)
	}
	return texts
}

func TestARuleWithASentenceHasAFindingForEachPlace(t *testing.T) {
	const program = `func main() { DeleteFileA("a"); DeleteFileA(_); remove("b"); remove("c"); remove("b"); remove(_) }
		func remove(name) { DeleteFileA(name) }`
	got := summaries(findingsOf(t, "# Deletes a file.\n# Shows: Deletes {lpFileName}\ncheck deletes: EF call(DeleteFile)", program))
	if want := []string{"Deletes a", "Deletes a file", "Deletes b", "Deletes c"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := findingsOf(t, "check deletes: EF call(DeleteFile)", program); len(got) != 1 {
		t.Errorf("without a sentence and a variable: %v", got)
	}
}

func TestSentences(t *testing.T) {
	const program = `func main() { MoveFileExA("a", 0, MOVEFILE_REPLACE_EXISTING|MOVEFILE_COPY_ALLOWED); Sleep(60000) }`
	for shows, want := range map[string]string{
		`Moves {lpExistingFileName}[ to {lpNewFileName}][ with {dwFlags}]`: "Moves a with MOVEFILE_COPY_ALLOWED|MOVEFILE_REPLACE_EXISTING",
		`Moves "{MoveFileEx:1}" to {MoveFile*:2|"nowhere"}`:                `Moves "a" to nowhere`,
		`Waits {Sleep:1} ms after {$name}`:                                 "Waits 60000 ms after a",
		`Moves it to {lpNewFileName}`:                                      "The title",
	} {
		rule := "# The title.\n# Shows: " + shows + "\ncheck r: exists $name: EF (call(MoveFileEx) & arg(1, $name) & EF call(Sleep))"
		if got := summaries(findingsOf(t, rule, program)); !slices.Equal(got, []string{want}) {
			t.Errorf("%s: got %q, want %q", shows, got, want)
		}
	}
}

func TestMistakesInAComment(t *testing.T) {
	for line, want := range map[string]string{
		"Level: high":         "`high` is no level",
		"Shows: Deletes {1":   "a `{` has no partner",
		"Shows: [a":           "a `[` has no partner",
		"Shows: {two words}":  "`two words` is not a variable",
		"Shows: Deletes {$f}": "shows `$f`, which is not bound",
		"Shows: {lpFileNam}":  "shows `lpFileNam`, which is no parameter",
		"Shows: {Sleep:1}":    "shows `Sleep:1`, which is no parameter",
		"Refines: nothing":    "refines `nothing`, but there is no rule",
	} {
		doubts := must(parse("# Title.\n# " + line + "\ncheck r: EF call(DeleteFile)")).Doubts
		if len(doubts) != 1 || !strings.Contains(doubts[0].Error(), want) {
			t.Errorf("%s: got %v, want %s", line, doubts, want)
		}
	}
}

func TestARuleRefinesAnotherAtTheSameCallOnly(t *testing.T) {
	const rules = `# Shows: {1}
check any: EF call(DeleteFile)
# Refines: any
check logs: EF (call(DeleteFile) & like(1, "*.log"))`
	var got []string
	for _, finding := range findingsOf(t, rules, `func main() { remove("a.log"); remove("b") }; func remove(name) { DeleteFileA(name) }`) {
		got = append(got, finding.Summary+"<"+finding.RefinedBy)
	}
	if want := []string{"a.log<logs", "b<", "logs<"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCodeThatNothingReachesIsMarked(t *testing.T) {
	const program = `func main() { remove("live") }; func dead() { remove("dead") }; func remove(name) { DeleteFileA(name) }`
	findings := findingsOf(t, "# Shows: {1}\ncheck deletes: EF call(DeleteFile)", program)
	for _, finding := range findings {
		if finding.Unreached != (finding.Summary == "dead") {
			t.Errorf("%s: unreached = %v", finding.Summary, finding.Unreached)
		}
	}
	if len(findings) != 2 {
		t.Errorf("got %q", summaries(findings))
	}
}

func TestTheWayLeadsFromTheEntryPointThroughTheCalls(t *testing.T) {
	const program = `func main() { Sleep(1); list() }
		func list() { h = open(); if h != -1 { FindNextFileA(h, &data) } }
		func open() { return FindFirstFileA("*", &data) }`
	const rule = "check lists: EF (call(FindFirstFile) & EF call(FindNextFile))"
	var got []string
	for _, step := range findingsOf(t, rule, program)[0].Way {
		got = append(got, fmt.Sprintf("%s%d", step.Kind, step.Depth))
	}
	if want := "start0 call0 call1 api2 return1 branch1 api1"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

func TestRulesWithPropositionsOfTheirOwn(t *testing.T) {
	const rules = "prop naps = call(Sleep) & equals(1, 16)\ncheck short: EF naps\ncheck absent: EF call(Beep)"
	if got := summaries(findingsOf(t, rules, "func main() { Sleep(16) }")); !slices.Equal(got, []string{"short"}) {
		t.Errorf("got %q", got)
	}
}

func TestASentenceShowsTheValueThatTheRuleIsAbout(t *testing.T) {
	const program = `func main() { name = "a.txt"; if GetTickCount() { name = "b.log" }; DeleteFileA(name) }`
	finding := findingsOf(t, "# Shows: Deletes {1}\ncheck logs: EF (call(DeleteFile) & like(1, \"*.log\"))", program)[0]
	if got := finding.Calls[0].Spelling(); finding.Summary != "Deletes b.log" || got != `DeleteFileA(lpFileName = "b.log" or "a.txt")` {
		t.Errorf("%s: %s", finding.Summary, got)
	}
}
