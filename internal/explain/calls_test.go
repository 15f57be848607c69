package explain_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func TestCallsAreThoseThatTheEvidenceRestsOn(t *testing.T) {
	const model = `init p<m0>
		p<m0> -call-> p<api m1> as Log
		p<m1> -call-> p<api m2> as Open
		p<m2> -call-> p<wrapper m3>
		p<m2> -call-> p<api m3> as Fail
		p<m3> -call-> p<api m4> as Close
		p<wrapper> -call-> p<api w1> as Read
		p<w1> -ret-> p<>
		p<api> -ret-> p<>
		prop opens = call(Open)
		check c: `
	for formula, want := range map[string]string{
		"EF (call(Open) & EF call(Close))":                       "Open Close",
		"EF (EF call(Close) & EF call(Read) & call(Open))":       "Open Read Close",
		"EF (opens & EX^a EF call(Read))":                        "Open Read",
		"EF (call(Open) & AX^a AF (call(Read) | call(Fail)))":    "Open Fail",
		"EF (call(Open) & AX^a AF (call(Read) | call(Close)))":   "Open Read Close",
		"EF (call(Open) & !EF call(Log) & EF call(Open, Close))": "Open",
		"!AG !call(Read)": "Read",
		"EF m4":           "",
	} {
		m, checks := testkit.Load(t, model+formula)
		s := newSubject(m, pds.StuckEnds)
		var got []string
		for _, rule := range must(s.Calls(t.Context(), checks[0].Formula, nil, s.graph.Initial()[0])) {
			got = append(got, m.Callees(rule)...)
		}
		if !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%s rests on %q, want %s", formula, got, want)
		}
	}
}

func TestCallsAreCallRules(t *testing.T) {
	found := 0
	for seed := range *randomModels {
		g := testkit.NewGenerator(seed)
		m := g.RecursiveModel()
		s := newSubject(m, pds.StuckEnds)
		for range 20 {
			f := g.Formula(m, 3)
			calls, err := s.Calls(t.Context(), f, nil, s.graph.Initial()[0])
			if err != nil || slices.ContainsFunc(calls, func(id pds.RuleID) bool { return m.Rules[id].Kind != pds.Call }) {
				t.Fatalf("seed %d, %s: rules %v, error %v", seed, f, calls, err)
			}
			found += len(calls)
		}
	}
	if found == 0 {
		t.Error("no formula rested on a call")
	}
}
