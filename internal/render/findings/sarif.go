package findings

import (
	"cmp"
	"crypto/sha256"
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
	run           sarifRun
	ruleIndex     map[string]int
	notifications []notification
}

func newSARIF(w io.Writer, rules *scan.Rules) *sarif {
	s := &sarif{w: w, run: sarifRun{Artifacts: []artifact{}, Results: []sarifResult{}}, ruleIndex: map[string]int{}}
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
		ShortDescription: message{title},
		FullDescription:  message{strings.Join(strings.Fields(title+" "+rule.Description), " ")},
		Help:             message{scan.Notice},
	}
	d.Properties.Formula = rule.Formula
	d.Properties.Tags = slices.Compact(slices.Sorted(slices.Values(rule.IDs())))
	return d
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
	for _, finding := range result.Findings {
		s.run.Results = append(s.run.Results, s.resultOf(finding, file))
	}
}

func (s *sarif) resultOf(finding scan.Finding, file location) sarifResult {
	index := s.ruleIndex[finding.Rule]
	sentences := []string{strings.TrimSuffix(s.run.Tool.Driver.Rules[index].ShortDescription.Text, ".")}
	r := sarifResult{RuleID: finding.Rule, RuleIndex: index, Level: "note", Locations: []location{file}}
	if len(finding.Calls) > 0 {
		var flow threadFlow
		for _, call := range finding.Calls {
			step := file
			step.PhysicalLocation.Address, step.Message = address{uint64(call.Address), "instruction"}, plain(chain([]scan.Call{call}))
			flow.Locations = append(flow.Locations, threadFlowLocation{step})
		}
		r.Locations[0], r.CodeFlows = flow.Locations[0].Location, []codeFlow{{[]threadFlow{flow}}}
		sentences = append(sentences, chain(finding.Calls))
	}
	r.Message = plain(strings.Join(append(sentences, finding.Values()...), ". ") + ".")
	r.Properties.Bindings = finding.Bindings
	hash := sha256.Sum256(fmt.Appendf(nil, "%q %q", finding.Rule, finding.Values()))
	r.PartialFingerprints = map[string]string{"bindings/v1": fmt.Sprintf("%x", hash[:16])}
	return r
}

func (s *sarif) End(total Tally) {
	if missing := total.Files - total.finished; missing > 0 {
		s.notifications = append(s.notifications, notification{Level: "error", Message: plain(fmt.Sprintf("The scan was stopped. %v.", total))})
	}
	s.run.Invocations = []invocation{{total.finished == total.Files && total.Bad == 0, s.notifications}}
	writeJSON(s.w, sarifLog{sarifSchema, "2.1.0", []sarifRun{s.run}}, "  ")
}

// A viewer would take [text](target) for a link, and a program chooses its own strings.
var linkEscaper = strings.NewReplacer("[", `\[`, "]", `\]`)

func plain(text string) message {
	if strings.Contains(text, "](") {
		text = linkEscaper.Replace(strings.ReplaceAll(text, `\`, `\\`))
	}
	return message{text}
}

func uriOf(path string) string {
	uri := url.URL{Path: filepath.ToSlash(path)}
	if filepath.IsAbs(path) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	return uri.String()
}
