package findings

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/verify/scan"
)

// A behaviour is the findings of one rule in one file.
type behaviour struct {
	scan.Rule
	findings []scan.Finding
}

// otherTactic heads the rules that name no tactic.
const otherTactic = "Other"

func (b behaviour) tactic() string { return cmp.Or(b.Tactic, otherTactic) }

// isProminent reports whether a report shows a finding without being asked for all.
func isProminent(f scan.Finding) bool { return !f.IsMarked() && f.RefinedBy == "" }

func filter(findings []scan.Finding, keep func(scan.Finding) bool) []scan.Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f scan.Finding) bool { return !keep(f) })
}

// rarestFirst groups findings by rule.
func rarestFirst(rules *scan.Rules, findings []scan.Finding) (all []behaviour) {
	for i, finding := range findings {
		if i == 0 || finding.Rule != findings[i-1].Rule {
			all = append(all, behaviour{Rule: rules.Named(finding.Rule)})
		}
		last := &all[len(all)-1]
		last.findings = append(last.findings, finding)
	}
	slices.SortStableFunc(all, func(a, b behaviour) int { return cmp.Compare(b.Level, a.Level) })
	return all
}

// byTactic groups findings by rule, and the rules by tactic. The tactic with the rarest behaviour comes first.
func byTactic(rules *scan.Rules, findings []scan.Finding) []behaviour {
	all, rarest := rarestFirst(rules, findings), map[string]scan.Level{}
	for _, b := range all {
		rarest[b.Tactic] = max(rarest[b.Tactic], b.Level)
	}
	place := func(tactic string) uint { return uint(slices.Index(scan.Tactics, tactic)) } // one that is not listed goes last
	slices.SortStableFunc(all, func(a, b behaviour) int {
		return cmp.Or(cmp.Compare(rarest[b.Tactic], rarest[a.Tactic]), cmp.Compare(place(a.Tactic), place(b.Tactic)), cmp.Compare(a.Tactic, b.Tactic))
	})
	return all
}
