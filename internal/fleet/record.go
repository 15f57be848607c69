package fleet

import (
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// A record is a result as it is kept.
type record struct {
	Result         scan.Result   `json:"result"`
	Circumstantial bool          `json:"circumstantial"`
	Timeout        time.Duration `json:"timeout"`
	// Evidence has, by the index of a finding, what the finding's own JSON leaves out.
	Evidence map[int]evidence `json:"evidence,omitempty"`
}

type evidence struct {
	Trace *trace.Evidence `json:"trace,omitempty"`
	Truth []truth         `json:"truth,omitempty"` // beside the parts of Trace
	Error string          `json:"error,omitempty"`
}

// A truth is what the page shows of a part of a trace, and its JSON lacks.
type truth struct {
	Lanes []trace.Truth `json:"lanes,omitempty"`
	Cut   bool          `json:"cut,omitempty"`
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

// serves reports whether a job with this timeout would get no further.
func (r record) serves(timeout time.Duration) bool {
	return !r.Circumstantial || r.Timeout == 0 || timeout != 0 && timeout <= r.Timeout
}

func (r record) encode() ([]byte, error) {
	r.Evidence = map[int]evidence{}
	for i, finding := range r.Result.Findings {
		e := evidence{Trace: finding.Evidence}
		for _, part := range appendParts(nil, e.Trace) {
			e.Truth = append(e.Truth, truth{part.Truth, part.TruthCut})
		}
		if finding.EvidenceErr != nil {
			e.Error = finding.EvidenceErr.Error()
		}
		if e.Trace != nil || e.Error != "" {
			r.Evidence[i] = e
		}
	}
	return json.Marshal(r)
}

// decodeRecord returns nil if the content is no record.
func decodeRecord(content []byte) *record {
	var r record
	if json.Unmarshal(content, &r) != nil {
		return nil
	}
	for i := range r.Result.Findings {
		finding, e := &r.Result.Findings[i], r.Evidence[i]
		finding.Evidence = e.Trace
		parts := appendParts(nil, e.Trace)
		if len(parts) != len(e.Truth) {
			return nil
		}
		for j, part := range parts {
			part.Truth, part.TruthCut = e.Truth[j].Lanes, e.Truth[j].Cut
		}
		if e.Error != "" {
			finding.EvidenceErr = errors.New(e.Error)
		}
	}
	return &r
}
