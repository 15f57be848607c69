package findings

import (
	"cmp"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/base/version"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

const sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

// sarif gathers one run: an artifact for each file, a result for each finding,
// and a notification for each file that was not followed to the end.
type sarif struct {
	w             io.Writer
	rules         *scan.Rules
	run           sarifRun
	ruleIndex     map[string]int
	notifications []notification
}

func newSARIF(w io.Writer, rules *scan.Rules) *sarif {
	s := &sarif{w: w, rules: rules, run: sarifRun{Artifacts: []artifact{}, Results: []sarifResult{}}, ruleIndex: map[string]int{}}
	driver := &s.run.Tool.Driver
	*driver = toolComponent{Name: "bcaret", Version: version.String(), FullDescription: message{"Finds behaviours in Windows programs. " + scan.Notice}}
	for i, rule := range rules.All {
		s.ruleIndex[rule.Name] = i
		driver.Rules = append(driver.Rules, descriptorOf(rule))
	}
	return s
}

func descriptorOf(rule scan.Rule) reportingDescriptor {
	title := cmp.Or(rule.Title, rule.Name)
	d := reportingDescriptor{
		ID:               rule.Name,
		ShortDescription: plain(title),
		FullDescription:  plain(strings.Join(strings.Fields(title+" "+rule.Description), " ")),
		Help:             message{scan.Notice},
	}
	d.DefaultConfiguration.Level = sarifLevel(rule.Level)
	d.Properties.Formula, d.Properties.Level, d.Properties.Tactic = rule.Formula, rule.Level, rule.Tactic
	d.Properties.Tags = slices.Compact(slices.Sorted(slices.Values(rule.IDs())))
	return d
}

func sarifLevel(level scan.Level) string {
	switch level {
	case scan.Rare:
		return "error"
	case scan.Unusual:
		return "warning"
	}
	return "note"
}

func (s *sarif) File(result scan.Result) {
	place := artifactLocation{URI: uriOf(result.Path), Index: len(s.run.Artifacts)}
	a := artifact{Location: place, Roles: []string{"analysisTarget"}}
	if result.SHA256 != "" {
		a.Hashes = map[string]string{"sha-256": result.SHA256}
	}
	a.Properties.Status, a.Properties.Reason = string(result.Status), result.Reason
	a.Properties.Arch, a.Properties.Coverage = result.Arch, result.Coverage
	s.run.Artifacts = append(s.run.Artifacts, a)

	var file location
	file.PhysicalLocation.ArtifactLocation = place
	if result.Status != scan.OK {
		level := map[scan.Status]string{scan.Skipped: "note", scan.Unknown: "warning", scan.Error: "error"}[result.Status]
		s.notifications = append(s.notifications, notification{level, plain(string(result.Status) + ": " + result.Reason), []location{file}})
	}
	prints := fingerprinter{}
	for _, finding := range result.Findings {
		r := s.resultOf(finding, file)
		r.PartialFingerprints = prints.next(finding)
		s.run.Results = append(s.run.Results, r)
	}
}

func (s *sarif) resultOf(finding scan.Finding, file location) sarifResult {
	rule := s.rules.Named(finding.Rule)
	r := sarifResult{RuleID: rule.Name, RuleIndex: s.ruleIndex[rule.Name], Level: sarifLevel(rule.Level), Locations: []location{file}}
	sentences := []string{cmp.Or(finding.Summary, rule.Heading())}
	if len(finding.Calls) > 0 {
		var flow threadFlow
		for _, call := range finding.Calls {
			step := file.at(call.Address, callLine(call))
			if call.Function.Name != "" {
				step.LogicalLocations = []logicalLocation{{call.Function.Name, "function"}}
			}
			flow.Locations = append(flow.Locations, threadFlowLocation{Location: step})
		}
		r.Locations[0], r.CodeFlows = flow.Locations[0].Location, []codeFlow{{[]threadFlow{flow}}}
		sentences = append(sentences, chain(finding.Calls))
	}
	if len(finding.Way) > 0 {
		var flow threadFlow
		for _, step := range finding.Way {
			flow.Locations = append(flow.Locations, threadFlowLocation{file.at(step.Address, step.Text), step.Depth})
		}
		r.CodeFlows = append(r.CodeFlows, codeFlow{[]threadFlow{flow}})
	}
	if rule.Shows == "" {
		sentences = append(sentences, finding.Values()...)
	}
	for _, mark := range marks(finding) {
		sentences = append(sentences, "It lies "+mark)
	}
	r.Message = plain(strings.Join(sentences, ". ") + ".")
	r.Properties.Bindings, r.Properties.RefinedBy = finding.Bindings, finding.RefinedBy
	r.Properties.Runtime, r.Properties.Unreached = finding.Runtime, finding.Unreached
	return r
}

func (l location) at(instruction scan.Address, text string) location {
	l.PhysicalLocation.Address, l.Message = address{uint64(instruction), "instruction"}, plain(text)
	return l
}

func (s *sarif) End(total Tally) {
	if missing := total.Files - total.finished; missing > 0 {
		s.notifications = append(s.notifications, notification{Level: "error", Message: plain(fmt.Sprintf("The scan was stopped. %v.", total))})
	}
	s.run.Invocations = []invocation{{total.finished == total.Files && total.Bad == 0, s.notifications}}
	writeJSON(s.w, sarifLog{sarifSchema, "2.1.0", []sarifRun{s.run}}, "  ")
}

// A program chooses its own strings, and a viewer would take [text](target) for
// a link (§3.11.6) and {0} for a placeholder (§3.11.5).
var (
	linkEscaper  = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`)
	braceEscaper = strings.NewReplacer("{", "{{", "}", "}}")
)

func plain(text string) message {
	if strings.Contains(text, "](") {
		text = linkEscaper.Replace(text)
	}
	return message{braceEscaper.Replace(text)}
}

// uriOf returns a URI without "..", which §3.10.2 forbids.
func uriOf(path string) string {
	if slices.Contains(strings.Split(filepath.ToSlash(path), "/"), "..") {
		path = scan.RealPath(path)
	}
	uri := url.URL{Path: filepath.ToSlash(filepath.Clean(path))}
	if filepath.IsAbs(path) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	return uri.String()
}
