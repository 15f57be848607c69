package fleet

import (
	"cmp"
	"errors"
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// evidence is what the page needs of a finding, beyond the finding's own JSON.
type evidence struct {
	Trace *trace.Evidence `json:"trace,omitempty"`
	Parts []part          `json:"parts,omitempty"` // beside those of Trace
	Error string          `json:"error,omitempty"`
}

// A part has the fields of a trace.Evidence that the page reads and its JSON lacks.
type part struct {
	Truth    []trace.Truth `json:"truth,omitempty"`
	TruthCut bool          `json:"truth_cut,omitempty"`
	Calls    []pds.RuleID  `json:"calls,omitempty"`
	Steps    []stepMark    `json:"steps,omitempty"`
}

// A stepMark numbers a step, since the traces of one file share steps, and the page has each only once.
type stepMark struct {
	Number int        `json:"n"`
	Rule   pds.RuleID `json:"rule"`
}

func evidenceOf(finding scan.Finding, numbers map[*trace.Step]int) evidence {
	e := evidence{Trace: finding.Evidence}
	if finding.EvidenceErr != nil {
		e.Error = finding.EvidenceErr.Error()
	}
	for _, t := range appendParts(nil, e.Trace) {
		p := part{Truth: t.Truth, TruthCut: t.TruthCut, Calls: t.Calls}
		for _, step := range appendSteps(nil, t.Steps) {
			if numbers[*step] == 0 {
				numbers[*step] = len(numbers) + 1
			}
			p.Steps = append(p.Steps, stepMark{numbers[*step], (*step).Rule})
		}
		e.Parts = append(e.Parts, p)
	}
	return e
}

// restore is the inverse of evidenceOf. It is not ok if the parts do not fit the trace.
func (e evidence) restore(finding *scan.Finding, numbered map[int]*trace.Step) (ok bool) {
	finding.Evidence = e.Trace
	if e.Error != "" {
		finding.EvidenceErr = errors.New(e.Error)
	}
	traces := appendParts(nil, e.Trace)
	if len(traces) != len(e.Parts) {
		return false
	}
	for i, t := range traces {
		p, steps := e.Parts[i], appendSteps(nil, t.Steps)
		if len(steps) != len(p.Steps) {
			return false
		}
		t.Truth, t.TruthCut, t.Calls = p.Truth, p.TruthCut, p.Calls
		for j, step := range steps {
			mark := p.Steps[j]
			*step = cmp.Or(numbered[mark.Number], *step)
			numbered[mark.Number], (*step).Rule = *step, mark.Rule
		}
	}
	return true
}

// appendParts appends a trace and all that lies under it.
func appendParts(parts []*trace.Evidence, e *trace.Evidence) []*trace.Evidence {
	if e == nil {
		return parts
	}
	parts = append(parts, e)
	for _, under := range slices.Concat(e.Because, e.Later, e.Also) {
		parts = appendParts(parts, under)
	}
	return parts
}

// appendSteps appends the places of some steps, and of those inside the calls among them.
func appendSteps(all []**trace.Step, steps []*trace.Step) []**trace.Step {
	for i, step := range steps {
		if step != nil {
			all = appendSteps(append(all, &steps[i]), step.Steps)
		}
	}
	return all
}

// setPath gives a result the path that no worker knows. It is also the place of each step of a trace.
func setPath(result *scan.Result, path string) {
	result.Path = path
	for _, finding := range result.Findings {
		for _, t := range appendParts(nil, finding.Evidence) {
			for _, step := range appendSteps(nil, t.Steps) {
				(*step).At = path
			}
		}
	}
}
