package verify_test

import (
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/verify"
)

func load(t *testing.T, text string) *verify.Model {
	t.Helper()
	m, err := verify.Load(t.Context(), verify.Request{Model: verify.File{Name: "m.prog", Reader: strings.NewReader(text)}})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func run(ctx context.Context, m *verify.Model, options verify.Options) map[string]verify.Result {
	results := map[string]verify.Result{}
	m.Run(ctx, m.Checks, options, func(r verify.Result) { results[r.Check.Name] = r })
	return results
}

// No memory holds all that this program can reach.
const vast = `
var a, b, c: 0..9999
proc main() {
    while * {
        if * { a = (a + 1) % 10000 } else if * { b = (b + 1) % 10000 } else { c = (c + 1) % 10000 }
        assert a + b + c != 5
        if a + b + c == 4 { while * { a = (a + 2) % 10000; b = (b + c + 1) % 10000; if * { c = (c + a) % 10000 } } }
    }
}
check safe: AG (a + b + c != 3)
check reached: EF (a == 1 & b == 1 & c == 1)
check ends: A{F (a + b + c == 9000)}
`

func TestOneRunSettlesACheckOnAVastProgram(t *testing.T) {
	ctx := limit.WithMemory(t.Context(), limit.MemoryInUse()+1<<30)
	want := map[string]verify.Verdict{"no_error": verify.Fails, "safe": verify.Fails, "reached": verify.Holds, "ends": verify.Fails}
	for name, r := range run(ctx, load(t, vast), verify.Options{Explain: true}) {
		if r.Verdict != want[name] || r.Evidence == nil {
			t.Errorf("%s %v (%v), with the evidence %v (%v)", name, r.Verdict, r.Reason, r.Evidence, r.EvidenceErr)
		}
	}
}

func TestALimitKeepsCounterexamplesAndNamesVariables(t *testing.T) {
	m := load(t, strings.Replace(vast, "check safe", "check first: AG (a + b + c != 40000)\ncheck safe", 1))
	results := run(limit.WithMemory(t.Context(), limit.MemoryInUse()+48<<20), m, verify.Options{Jobs: 1})
	first := results["first"]
	if !limit.IsOutOfMemory(first.Reason) || !strings.Contains(first.Reason.Error(), "the most values were taken by") {
		t.Errorf("first %v: %v", first.Verdict, first.Reason)
	}
	if safe := results["safe"]; safe.Verdict != verify.Fails {
		t.Errorf("safe %v: %v", safe.Verdict, safe.Reason)
	}

	first = run(t.Context(), m, verify.Options{Timeout: 50 * time.Millisecond})["first"]
	if !errors.As(first.Reason, new(*limit.Error)) {
		t.Errorf("with a time limit, first %v: %v", first.Verdict, first.Reason)
	}
}

func TestConcurrentRunsShareOneExploration(t *testing.T) {
	const counter = "var n: 0..20000\nproc main() { while n < 20000 { n = n + 1 } }"
	explored := func(runs int) int64 {
		m := load(t, counter)
		var heads atomic.Int64
		var group sync.WaitGroup
		for range runs {
			group.Go(func() {
				options := verify.Options{Explored: func(more int) { heads.Add(int64(more)) }}
				if r := run(t.Context(), m, options)["no_error"]; r.Verdict != verify.Holds {
					t.Errorf("no_error %v: %v", r.Verdict, r.Reason)
				}
			})
		}
		group.Wait()
		return heads.Load()
	}
	if one, eight := explored(1), explored(8); one == 0 || eight != one {
		t.Errorf("one run explores %d heads, and eight explore %d", one, eight)
	}
}

func TestMissingCodeLeavesOnlyWhatWasReached(t *testing.T) {
	m := load(t, `init p<a>  p<a> --> p<b>  p<b> --> p<b>  prop never = false
		check reached: EF b            check refuted: AG !b       check then: EF (a & EX b)
		check unseen: AG !never        check absent: EF never     check always: AF b
		check avoided: EG !never       check missed: AF never     check between: E[!never U b]`)
	m.Missing = "it calls memory that it wrote"
	want := map[string]verify.Verdict{"reached": verify.Holds, "refuted": verify.Fails, "then": verify.Holds}
	for name, r := range run(t.Context(), m, verify.Options{}) {
		if r.Verdict != want[name] || (r.Verdict == verify.Unknown) != errors.As(r.Reason, new(*verify.MissingError)) {
			t.Errorf("%s %v: %v", name, r.Verdict, r.Reason)
		}
	}
}
