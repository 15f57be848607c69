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
			coverage := slices.Concat(codeCoverage(*result.Coverage), otherCoverage(*result.Coverage))
			group.Facts = append(group.Facts, page.Fact{Label: "processor", Value: result.Arch}, page.Fact{Label: "coverage", Value: strings.Join(coverage, ", ")})
		}
		// What the text would fold away comes last.
		for _, isFirst := range []bool{true, false} {
			for _, one := range byTactic(rules, filter(result.Findings, func(f scan.Finding) bool { return isProminent(f) == isFirst })) {
				for _, finding := range one.findings {
					group.Entries = append(group.Entries, entryOf(finding, one.Rule))
				}
			}
		}
		p.Groups = append(p.Groups, group)
	}
	return p
}

func entryOf(finding scan.Finding, rule scan.Rule) page.Entry {
	entry := page.Entry{
		Name: rule.Name, Status: "found", Description: strings.TrimSpace(rule.Title + "\n" + rule.Description),
		Summary: finding.Summary, Formula: rule.Formula, Evidence: finding.Evidence, Facts: factsOf(finding, rule),
		Section: rule.Tactic, Level: rule.Level.String(), Minor: !isProminent(finding),
	}
	if finding.EvidenceErr != nil {
		entry.Reason = "no evidence: " + finding.EvidenceErr.Error()
	}
	for _, mark := range marks(finding) {
		entry.Warnings = append(entry.Warnings, "It lies "+mark+".")
	}
	for _, step := range finding.Way {
		entry.Way = append(entry.Way, page.WayStep{Place: step.Address.String(), Depth: step.Depth, Text: step.Text, Key: step.Kind == scan.API})
	}
	return entry
}

func factsOf(finding scan.Finding, rule scan.Rule) (facts []page.Fact) {
	add := func(label, value string) {
		if value != "" {
			facts = append(facts, page.Fact{Label: label, Value: value})
		}
	}
	for _, call := range finding.Calls {
		add("call", callLine(call))
	}
	for _, variable := range slices.Sorted(maps.Keys(finding.Bindings)) {
		add(variable, finding.Bindings[variable])
	}
	add("refined by", finding.RefinedBy)
	for _, reference := range rule.References {
		add(reference.Catalogue, strings.TrimSpace(reference.ID+" "+reference.Name))
	}
	return facts
}
