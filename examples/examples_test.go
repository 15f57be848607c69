// Package examples holds commented models that teach the logic.
package examples

import (
	"maps"
	"path/filepath"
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
}

func TestVerdicts(t *testing.T) {
	files, err := filepath.Glob("*.pds")
	if err != nil || len(files) != len(verdicts) {
		t.Fatalf("found the examples %q (error: %v), and verdicts for %d", files, err, len(verdicts))
	}
	for _, name := range files {
		m, checks := testkit.LoadFile(t, testkit.ReadFile(t, name))
		for _, engine := range []verify.Engine{verify.Summary, verify.ABPDS} {
			got, model := map[string]bool{}, verify.Model{Model: m}
			model.Run(t.Context(), checks, verify.Options{Engine: engine}, func(r verify.Result) {
				if r.Verdict != verify.Unknown {
					got[r.Check.Name] = r.Verdict == verify.Holds
				}
			})
			if !maps.Equal(got, verdicts[name]) {
				t.Errorf("%s, engine %d: got %v, want %v", name, engine, got, verdicts[name])
			}
		}
	}
}
