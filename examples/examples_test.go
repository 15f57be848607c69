// Package examples holds commented models that teach the logic.
package examples

import (
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/verify"
)

// verdicts says, for each file, which of its checks hold.
var verdicts = map[string]map[string]bool{
	"locking.pds":          {"no_misuse": true, "walk_keeps_lock": true, "walk_may_release": true, "main_releases": true, "can_recover": true},
	"stack-inspection.pds": {"plugin_can_log": true, "log_is_safe": true, "always_permitted": false},
	"beyond-ctl.pds":       {"next_return": true, "own_return": false, "outer_calls": true},
	"spyware.pds":          {"spyware": true, "as_printed": true},

	"bank.prog":       {"no_error": true, "keeps_money": false},
	"withdrawal.prog": {"no_error": true, "books_balance": true, "pays_only_credit": false},
	"parser.prog":     {"no_error": true, "can_finish": true, "errors_stick": false},
	"exceptions.prog": {"no_error": true, "save_releases": true, "load_releases": false},
	"inspection.prog": {"no_error": true, "log_is_permitted": true, "always_permitted": false},
}

// mends has, for each program, the text with its bug and the text without.
var mends = map[string][2]string{
	"bank.prog":       {"{ throw }", "{ savings = savings + 1  throw }"},
	"withdrawal.prog": {"const CLEAR_FIRST = false", "const CLEAR_FIRST = true"},
	"parser.prog":     {"failed = token != close", "if token != close { failed = true }"},
	"exceptions.prog": {"access_disk()                   #", "try { access_disk() } catch { unlock()  throw } #"},
	"inspection.prog": {"{ clean_up() }     #", "{ privileged() } #"},
}

// holds returns which checks of a model hold. Those that are unknown are missing.
func holds(t *testing.T, name, text string, engine verify.Engine) map[string]bool {
	t.Helper()
	model, err := verify.Load(t.Context(), verify.Request{Model: verify.File{Name: name, Reader: strings.NewReader(text)}})
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]bool{}
	model.Run(t.Context(), model.Checks, verify.Options{Engine: engine}, func(r verify.Result) {
		if r.Verdict != verify.Unknown {
			got[r.Check.Name] = r.Verdict == verify.Holds
		}
		if len(r.Warnings) > 0 {
			t.Errorf("%s: %v", name, r.Warnings)
		}
	})
	return got
}

func TestVerdicts(t *testing.T) {
	files, err := filepath.Glob("*.p*")
	if err != nil || len(files) != len(verdicts) {
		t.Fatalf("found the examples %q (error: %v), and verdicts for %d", files, err, len(verdicts))
	}
	for _, name := range files {
		for _, engine := range []verify.Engine{verify.Summary, verify.ABPDS} {
			if got := holds(t, name, testkit.ReadFile(t, name).Text, engine); !maps.Equal(got, verdicts[name]) {
				t.Errorf("%s, engine %d: got %v, want %v", name, engine, got, verdicts[name])
			}
		}
	}
}

func TestEachProgramHasOneBug(t *testing.T) {
	for name, mend := range mends {
		got := holds(t, name, strings.Replace(testkit.ReadFile(t, name).Text, mend[0], mend[1], 1), verify.Summary)
		for check := range verdicts[name] {
			if !got[check] {
				t.Errorf("%s: with the bug mended, %s still does not hold", name, check)
			}
		}
	}
}
