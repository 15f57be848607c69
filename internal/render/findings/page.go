package findings

import (
	"maps"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/render/page"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// Page returns the page for the results of a scan.
func Page(title string, rules *scan.Rules, results []scan.Result) page.Page {
	p := page.Page{Title: scan.ValidText(title), Notice: scan.Notice}
	for _, result := range results {
		group := page.Group{Title: scan.ValidText(result.Path), Status: string(result.Status), Reason: result.Reason}
		if result.SHA256 != "" {
			group.Facts = append(group.Facts, page.Fact{Label: "SHA-256", Value: result.SHA256})
		}
		if result.Coverage != nil {
			group.Facts = append(group.Facts, page.Fact{Label: "processor", Value: result.Arch}, page.Fact{Label: "coverage", Value: strings.Join(coverage(*result.Coverage), ", ")})
		}
		for _, finding := range result.Findings {
			group.Entries = append(group.Entries, entryOf(finding, rules.Named(finding.Rule)))
		}
		p.Groups = append(p.Groups, group)
	}
	return p
}

func entryOf(finding scan.Finding, rule scan.Rule) page.Entry {
	entry := page.Entry{
		Name: rule.Name, Status: "found", Description: strings.TrimSpace(rule.Title + "\n" + rule.Description),
		Formula: rule.Formula, Evidence: finding.Evidence,
	}
	if finding.EvidenceErr != nil {
		entry.Reason = "no evidence: " + finding.EvidenceErr.Error()
	}
	if len(finding.Calls) > 0 {
		entry.Facts = append(entry.Facts, page.Fact{Label: "calls", Value: chain(finding.Calls)})
	}
	for _, variable := range slices.Sorted(maps.Keys(finding.Bindings)) {
		entry.Facts = append(entry.Facts, page.Fact{Label: variable, Value: finding.Bindings[variable]})
	}
	for _, reference := range rule.References {
		entry.Facts = append(entry.Facts, page.Fact{Label: reference.Catalogue, Value: strings.TrimSpace(reference.ID + " " + reference.Name)})
	}
	return entry
}
