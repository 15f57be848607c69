package explain_test

import (
	"flag"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/dev/workload"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/read"
	"github.com/bcaret/bcaret/internal/verify"
)

var javaChecks = flag.Int("java", 10, "how many checks of each file of the Java models are explained")

// explainLoaded explains the first checks of a request, and follows every trace.
func explainLoaded(t *testing.T, request read.Request, most int) (all []*trace.Evidence) {
	t.Helper()
	loaded := must(read.Load(t.Context(), request))
	checks, options := loaded.Checks, verify.Options{Explain: true}
	j := &judge{reader: newReader(loaded.Model, pds.StuckEnds), seen: map[string]int{}}
	(&verify.Model{Model: loaded.Model}).Run(t.Context(), checks[:min(most, len(checks))], options, func(r verify.Result) {
		if err := attempt(func() {
			require(r.Reason == nil && r.EvidenceErr == nil, "%v, %v", r.Reason, r.EvidenceErr)
			j.hear(documentOf(r.Evidence), r.Check.Formula)
		}); err != nil {
			t.Errorf("%s, check %s: %v", request.Model.Name, r.Check.Name, err)
		}
		all = append(all, r.Evidence)
	})
	return all
}

func TestExplainsTheJavaModels(t *testing.T) {
	dir := testkit.Shared(t, "models", "java")
	for _, checks := range must(filepath.Glob(filepath.Join(dir, "*_*"))) {
		name, _, _ := strings.Cut(filepath.Base(checks), "_")
		for _, model := range must(filepath.Glob(filepath.Join(dir, name+".*"))) {
			if filepath.Ext(model) == ".pds" || filepath.Ext(checks) == ".ctl" {
				explainLoaded(t, read.Request{Model: read.File{Name: model}, Checks: read.Paths(checks)}, *javaChecks)
			}
		}
	}
}

func TestExplainsRecursiveStateMachines(t *testing.T) {
	request := read.Request{Model: read.File{Name: "dense.rsm", Reader: strings.NewReader(textOf(workload.NewDenseRSM(6, 1).Write))}}
	for _, query := range workload.DenseQueries() {
		request.Formulas = append(request.Formulas, read.Formula{Name: "f", Text: query.Formula})
	}
	if !slices.ContainsFunc(explainLoaded(t, request, 50), func(e *trace.Evidence) bool { return len(e.Steps) > 0 }) {
		t.Error("no check has a path")
	}
}

// The initial stacks are b* a, and only one with two b or more leads on to r.
const manyStarts = `{"instance": [{"state-names": true}, {"states": {
	"p": {"b": {"to": "q", "pop": ""}},
	"q": {"b": {"to": "r", "swap": "c"}},
	"r": {}}},
	{"accepting": [3], "edges": [["p", "b", 4], [4, "b", 4], [4, "a", 3], ["p", "a", 3]]},
	{"accepting": [3], "edges": [["r", "c", 4], [4, "a", 3]]}]}`

func TestStartsInAnInitialConfigurationOfPDAAAL(t *testing.T) {
	for formula, want := range map[string]string{"": "p<b b a>", "AG !r": "p<b b a>", "b": "p<a>", "EF a | EF c": "p<a>"} {
		request := read.Request{Model: read.File{Name: "many.json", Reader: strings.NewReader(manyStarts)}}
		if formula != "" {
			request.Formulas = []read.Formula{{Name: "f", Text: formula}}
		}
		if e := explainLoaded(t, request, 1)[0]; e.Start.String() != want {
			t.Errorf("the evidence for %q starts in %v, want %s", formula, e.Start, want)
		}
	}
}
