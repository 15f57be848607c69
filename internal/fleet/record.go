package fleet

import (
	"encoding/json"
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

// serves reports whether a job with this timeout would get no further.
func (r record) serves(timeout time.Duration) bool {
	return !r.Circumstantial || r.Timeout == 0 || timeout != 0 && timeout <= r.Timeout
}

func (r record) encode() ([]byte, error) {
	r.Evidence = map[int]evidence{}
	numbers := map[*trace.Step]int{}
	for i, finding := range r.Result.Findings {
		if finding.Evidence != nil || finding.EvidenceErr != nil {
			r.Evidence[i] = evidenceOf(finding, numbers)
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
	numbered := map[int]*trace.Step{}
	for i := range r.Result.Findings {
		if !r.Evidence[i].restore(&r.Result.Findings[i], numbered) {
			return nil
		}
	}
	return &r
}
