package fleet

import (
	"encoding/json"
	"errors"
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
	Error string          `json:"error,omitempty"`
}

// serves reports whether a job with this timeout would get no further.
func (r record) serves(timeout time.Duration) bool {
	return !r.Circumstantial || r.Timeout == 0 || timeout != 0 && timeout <= r.Timeout
}

func (r record) encode() ([]byte, error) {
	r.Evidence = map[int]evidence{}
	for i, finding := range r.Result.Findings {
		if finding.EvidenceErr != nil {
			r.Evidence[i] = evidence{finding.Evidence, finding.EvidenceErr.Error()}
		} else if finding.Evidence != nil {
			r.Evidence[i] = evidence{Trace: finding.Evidence}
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
		if e.Error != "" {
			finding.EvidenceErr = errors.New(e.Error)
		}
	}
	return &r
}
