package render

import (
	"io"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/verify"
)

// CheckJSON writes one JSON document, with a line for each result.
type CheckJSON struct {
	out       io.Writer
	separator string
}

// NewCheckJSON returns a writer for one result or more.
func NewCheckJSON(out io.Writer) *CheckJSON {
	return &CheckJSON{out: out, separator: `{"version": 1, "results": [` + "\n"}
}

// jsonResult is public: docs/commands.md describes it.
type jsonResult struct {
	Name         string          `json:"name"`
	Description  string          `json:"description,omitzero"`
	Formula      string          `json:"formula"`
	Verdict      string          `json:"verdict"`
	Reason       string          `json:"reason,omitzero"`
	Seconds      float64         `json:"seconds"`
	Weight       jsontext.Value  `json:"weight,omitzero"`
	Warnings     []string        `json:"warnings,omitzero"`
	Vacuous      []string        `json:"vacuous,omitzero"`
	VacuityNote  string          `json:"vacuity_note,omitzero"`
	Evidence     *trace.Evidence `json:"evidence,omitzero"`
	EvidenceNote string          `json:"evidence_note,omitzero"`
}

func (j *CheckJSON) Write(r verify.Result) error {
	result := jsonResult{
		Name: r.Check.Name, Description: r.Check.Description, Formula: r.Check.Text,
		Verdict: r.Verdict.String(), Seconds: float64(r.Time/time.Microsecond) / 1e6,
		Warnings: warningsOf(r), Evidence: r.Evidence,
	}
	if r.Reason != nil {
		result.Reason = r.Reason.Error()
	}
	if r.Weight != nil {
		result.Weight = jsontext.Value(spellWeight(r.Weight))
	}
	if r.Vacuity != nil {
		result.Vacuous, result.VacuityNote = r.Vacuity.Formulas(), r.Vacuity.Note
	}
	if r.EvidenceErr != nil {
		result.EvidenceNote = r.EvidenceErr.Error()
	}
	// A file's name need not be UTF-8.
	line, err := json.Marshal(result, json.Deterministic(true), jsontext.AllowInvalidUTF8(true),
		jsontext.SpaceAfterColon(true), jsontext.SpaceAfterComma(true))
	if err != nil {
		return err
	}
	_, err = j.out.Write(append([]byte(j.separator+"  "), line...))
	j.separator = ",\n"
	return err
}

// Close ends the document.
func (j *CheckJSON) Close(_ verify.Tally, warnings []string) error {
	if len(warnings) == 0 {
		_, err := io.WriteString(j.out, "\n]}\n")
		return err
	}
	list, err := json.Marshal(warnings, jsontext.SpaceAfterComma(true), jsontext.AllowInvalidUTF8(true))
	if err != nil {
		return err
	}
	_, err = io.WriteString(j.out, "\n], \"warnings\": "+string(list)+"}\n")
	return err
}
