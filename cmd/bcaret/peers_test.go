package main

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
)

// TestInputCases runs the small files that were once misread or refused.
func TestInputCases(t *testing.T) {
	// What a right answer says beyond its verdict, as a pattern for the output.
	says := map[string]string{
		"holds":                               `(?m)^holds`,
		"fails":                               `(?m)^fails`,
		"fails, with a note that a run ends":  `(?s)^fails.*note: a run can end with an empty stack`,
		"holds, and the step shows its label": `(?s)^holds.*send packet`,
		"holds, with weight 2":                `(?s)^holds.*least weight: 2\n`,
		"holds, with a warning, and no word of a state named setup": `^warning: .*accepts no configuration\nholds.*\n$`,
		"refused, with the limit's name":                            `the limit on states without an entry`,
		"a warning that the call is named f":                        "warning: .*is named `f`",
	}
	argument := regexp.MustCompile(`'[^']*'|\S+`)
	dir := testkit.Root(t, "testdata", "cases", "input")
	for _, row := range testkit.ReadTable(t, filepath.Join(dir, "expected.tsv"))[1:] {
		cmd := exec.Command("bcaret", "check", row[0])
		for _, arg := range argument.FindAllString(row[1], -1) {
			cmd.Args = append(cmd.Args, strings.Trim(arg, "'"))
		}
		cmd.Dir = dir
		output, _ := cmd.CombinedOutput()
		if pattern := says[row[2]]; pattern == "" || !regexp.MustCompile(pattern).Match(output) {
			t.Errorf("%s %s: want %q, got\n%s", row[0], row[1], row[2], output)
		}
	}
}
