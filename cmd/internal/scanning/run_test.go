package scanning

import (
	"testing"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/render/findings"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

func TestExitStatus(t *testing.T) {
	one := []scan.Finding{{Rule: "lists"}}
	clean, skipped, cut := scan.Result{Status: scan.OK}, scan.Result{Status: scan.Skipped}, scan.Result{Status: scan.Error}
	found, packed := scan.Result{Status: scan.OK, Findings: one}, scan.Result{Status: scan.Unknown}
	hostile := scan.Result{Status: scan.Unknown, Findings: one}
	for i, c := range []struct {
		results []scan.Result
		want    cli.Status
	}{
		{nil, cli.OK},
		{[]scan.Result{clean, skipped}, cli.OK},
		{[]scan.Result{clean, packed}, cli.Unknown},
		{[]scan.Result{packed, found}, cli.Found},
		{[]scan.Result{hostile}, cli.Found},
		{[]scan.Result{cut, found, packed}, cli.Bad},
	} {
		var total findings.Tally
		for _, result := range c.results {
			total.Add(result)
		}
		if got := statusOf(total, total.Findings > 0); got != c.want {
			t.Errorf("case %d: status %d, want %d", i, got, c.want)
		}
	}
}

func TestWhatFails(t *testing.T) {
	routine, rare := scan.Finding{Level: scan.Routine}, scan.Finding{Level: scan.Rare}
	inRuntime, unreached := scan.Finding{Level: scan.Common, Runtime: true}, scan.Finding{Level: scan.Common, Unreached: true}
	for i, c := range []struct {
		flags   Flags
		finding scan.Finding
		want    bool
	}{
		{Flags{FailOn: anyFinding}, routine, true},
		{Flags{FailOn: anyFinding}, inRuntime, true},
		{Flags{FailOn: "routine"}, routine, true},
		{Flags{FailOn: "common"}, routine, false},
		{Flags{FailOn: "common"}, rare, true},
		{Flags{FailOn: "common"}, unreached, true},
		{Flags{FailOn: "common"}, inRuntime, false},
		{Flags{FailOn: "common", All: true}, inRuntime, true},
	} {
		if got := c.flags.fails(c.finding); got != c.want {
			t.Errorf("case %d: fails = %v", i, got)
		}
	}
}

func TestResultsComeBackInOrder(t *testing.T) {
	var paths string
	s := sequence{early: map[int]scan.Result{}, emit: func(r scan.Result) { paths += r.Path }}
	for _, index := range []int{1, 5, 0, 3} {
		s.add(index, scan.Result{Path: string(rune('a' + index))})
	}
	early := paths
	if s.flush(); early != "ab" || paths != "abdf" {
		t.Errorf("got %s, then %s", early, paths)
	}
}
