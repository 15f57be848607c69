package scan

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/source"
)

func parse(texts ...string) (*Rules, error) {
	var files []*source.File
	for i, text := range texts {
		files = append(files, &source.File{Name: string(rune('a' + i)), Text: text})
	}
	return ParseRules(files...)
}

func TestMistakesThatWouldMakeEveryProgramLookClean(t *testing.T) {
	for text, want := range map[string]string{
		"# nothing":                              "a:1:1: there is no rule",
		"check a: EF CreateFile":                 "a:1:13: there is no proposition or def named `CreateFile`",
		"check a: exists $h: EF argument(1, $h)": "a:1:24: there is no proposition or def named `argument`",
		"check a: exists $h: EF arg($h)":         "a:1:24: `arg` takes",
		"check a: EF arg(0, x)":                  "a:1:17: arguments are counted 1, 2, 3",
		"prop p = misspelt\ncheck a: EF p":       "a:1:10: there is no proposition or def named `misspelt`",
	} {
		if _, err := parse(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: %v, want %s", text, err, want)
		}
	}
	if _, err := parse("check a: true", "\ncheck a: false"); err == nil || !strings.Contains(err.Error(), "already a rule named `a`, at a:1") {
		t.Errorf("two rules of one name: %v", err)
	}
	if _, err := parse(`check a: exists $n: EF (arg(12, "16") | arg($n, 0x80000001) | call(NoSuchAPI))`); err != nil {
		t.Error(err)
	}
}

func TestACommentDescribesItsRule(t *testing.T) {
	rules := must(parse("def nap = call(Sleep)\ndef unused = true\ndef naps =\n  nap & EX^a EF nap",
		"# Sleeps.\n# Twice.\n# ATT&CK: T1497.003 Time Based Checks\n# MBC: B0003\ncheck sleepy: EF\n  naps"))
	want := Rule{
		Name: "sleepy", Title: "Sleeps.", Description: "Twice.", Formula: "EF naps", File: "b",
		References: []Reference{{"ATT&CK", "T1497.003", "Time Based Checks"}, {"MBC", "B0003", ""}},
		Defs:       []string{"def naps =\n  nap & EX^a EF nap", "def nap = call(Sleep)"},
	}
	if !reflect.DeepEqual(rules.All, []Rule{want}) {
		t.Errorf("got %+v, want %+v", rules.All, want)
	}
}

func TestAMisspeltAPIGetsAWarning(t *testing.T) {
	rules := must(parse(`check a: EF call(FindFristFile, FindFirstFile, CopyFileW, kernel32.Sleep, SSL_read, fopen, "comctl32.dll#17") & call(FindFristFile)`))
	if len(rules.Doubts) != 2 || !strings.Contains(fmt.Sprint(rules.Doubts), "`FindFristFile`") || !strings.Contains(fmt.Sprint(rules.Doubts), "`kernel32.Sleep`") {
		t.Errorf("warnings: %v", rules.Doubts)
	}
}
