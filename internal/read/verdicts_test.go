package read_test

import (
	"bufio"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/dev/workload"
	"github.com/bcaret/bcaret/internal/read"
)

// expect holds a model, and its conversion, against the verdicts of its checks in order.
func expect(t *testing.T, l loaded, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, l.verdicts(t)); diff != "" {
		t.Errorf("verdicts (-want +got):\n%s", diff)
	}
	if diff := cmp.Diff(want, l.converted(t).verdicts(t)); diff != "" {
		t.Errorf("verdicts after conversion (-want +got):\n%s", diff)
	}
}

// The command's tests hold these models against their expected verdicts.
func TestOutsideModelsOutlastConversion(t *testing.T) {
	for model, checks := range map[string]string{
		"small/example.rsm": "small/example.ctl", "small/rand10.rsm": "small/random50.ctl", "small/test.rsm": "small/test_until.ctl",
		"java/dataflow.pds": "java/dataflow_usedef.ctl", "java/avroraReg.rsm": "java/avroraReg_usedef.ctl",
		"java/avroraELF.pds": "java/avroraELF_abstract.bcaret",
	} {
		l := mustLoad(t, read.Request{Model: read.File{Name: testkit.Shared(t, "models", model)}, Checks: read.Paths(testkit.Shared(t, "models", checks))})
		l.Checks = l.Checks[:min(len(l.Checks), 100)]
		if !slices.Equal(l.verdicts(t), l.converted(t).verdicts(t)) {
			t.Errorf("%s gives other verdicts after conversion", model)
		}
	}
}

func expectQueries(t *testing.T, write func(*bufio.Writer), queries ...workload.Query) {
	t.Helper()
	var formulas, want []string
	for _, q := range queries {
		formulas, want = append(formulas, q.Formula), append(want, verdict(q.Holds))
	}
	expect(t, mustLoad(t, request(string(workload.Text(write)), strings.Join(formulas, "\n"))), want...)
}

func TestGeneratedModels(t *testing.T) {
	for seed, rules := range []int{1, 1000, 3000, 12_000} {
		t.Run(fmt.Sprint(rules), func(t *testing.T) {
			p := workload.NewProgram(rules, uint64(seed))
			expectQueries(t, p.WriteMoped, workload.Reachable, workload.Unreachable, workload.AlwaysEnds, workload.CallsReturn)
			for _, write := range []func(*bufio.Writer, bool){p.WritePDAAALStack, p.WritePDAAALState} {
				for _, reachable := range []bool{true, false} {
					text := workload.Text(func(w *bufio.Writer) { write(w, reachable) })
					expect(t, mustLoad(t, request(string(text))), verdict(reachable))
				}
			}
			u := workload.NewUseDef(rules/4, 30, uint64(seed))
			expectQueries(t, u.WritePuMoC, u.Queries...)
			expectQueries(t, u.RSM().Write, u.Queries...)
		})
	}
}
