package verify_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/verify"
)

func TestOnly(t *testing.T) {
	checks := []logic.Check{{Name: "a"}, {Name: "aba"}, {Name: "b?"}, {Name: "café"}}
	for patterns, want := range map[string]string{
		"": "a aba b? café", "*": "a aba b? café", "a": "a", "a*a": "aba", "*b*": "aba b?", "b? a a*": "a aba b?", "cafe\u0301": "café",
		"a*a*a": `no check is named "a*a*a"; the checks are a, aba, b?, café`,
	} {
		kept, err := verify.Only(checks, strings.Fields(patterns))
		var got []string
		for _, c := range kept {
			got = append(got, c.Name)
		}
		if err != nil {
			got = append(got, err.Error())
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q: got %q, want %q", patterns, got, want)
		}
	}
}

// The checks take very different times, so they finish out of order. Every third fails.
func unevenChecks(t *testing.T) (*verify.Model, []logic.Check) {
	text := "init p<a>  p<_> --> p<a _>  p<_> --> p<b _>\n"
	for i := range 300 {
		text += fmt.Sprintf("check c%d: EF (stack(%s b _*) & AX %v)\n", i, strings.Repeat("_ ", i*7%9), i%3 != 0)
	}
	model, checks := testkit.Load(t, text)
	return &verify.Model{Model: model}, checks
}

func TestResultsComeInOrder(t *testing.T) {
	model, checks := unevenChecks(t)
	for _, jobs := range []int{1, 2, 16, 1 << 30} {
		next := 0
		model.Run(t.Context(), checks, verify.Options{Jobs: jobs}, func(r verify.Result) {
			if r.Check.Name != checks[next].Name || r.Reason != nil || (r.Verdict == verify.Fails) != (next%3 == 0) {
				t.Fatalf("%d jobs: result %d is %s %v (%v)", jobs, next, r.Check.Name, r.Verdict, r.Reason)
			}
			next++
		})
		if next != len(checks) {
			t.Errorf("%d jobs: %d results", jobs, next)
		}
	}
}

func TestAStoppedRunReportsEveryCheck(t *testing.T) {
	model, checks := unevenChecks(t)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var tally verify.Tally
	model.Run(ctx, checks, verify.Options{Jobs: 2}, func(r verify.Result) {
		tally.Add(r)
		stop()
	})
	if tally.Fails == 0 || tally.Unknown > 0 || tally.Holds+tally.Fails+tally.Canceled != len(checks) {
		t.Errorf("got %+v", tally)
	}
}

func TestABugCostsOneCheck(t *testing.T) {
	model, checks := unevenChecks(t)
	checks[0].Formula = &logic.Formula{Op: logic.Not} // without its operand
	for _, engine := range []verify.Engine{verify.Summary, verify.ABPDS} {
		var results []verify.Result
		model.Run(t.Context(), checks[:2], verify.Options{Engine: engine, Jobs: 1}, func(r verify.Result) { results = append(results, r) })
		if results[0].Verdict != verify.Unknown || !errors.As(results[0].Reason, new(*fault.Error)) || results[1].Verdict != verify.Holds {
			t.Errorf("engine %d: got %+v", engine, results)
		}
	}
}
