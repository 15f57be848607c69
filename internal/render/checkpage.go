package render

import (
	"github.com/bcaret/bcaret/internal/render/page"
	"github.com/bcaret/bcaret/internal/verify"
)

// CheckPage returns the page for the results of a run.
func CheckPage(title string, warnings []string, results []verify.Result) page.Page {
	entries := make([]page.Entry, len(results))
	for i, r := range results {
		entries[i] = page.Entry{
			Name: r.Check.Name, Status: r.Verdict.String(), Description: r.Check.Description, Formula: r.Check.Text,
			Warnings: warningsOf(r), Evidence: r.Evidence, Vacuity: r.Vacuity,
		}
		if r.Weight != nil {
			entries[i].Facts = []page.Fact{{Label: "least weight", Value: spellWeight(r.Weight)}}
		}
		if r.Reason != nil {
			entries[i].Reason = r.Reason.Error()
		} else if r.EvidenceErr != nil {
			entries[i].Reason = noEvidence(r.EvidenceErr)
		}
	}
	return page.Page{Title: title, Warnings: warnings, Groups: []page.Group{{Entries: entries}}}
}
