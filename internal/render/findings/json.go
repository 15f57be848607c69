package findings

import (
	"encoding/json"
	"io"

	"github.com/bcaret/bcaret/internal/verify/scan"
)

// jsonVersion changes only if a field changes its meaning.
const jsonVersion = 1

type jsonLines struct{ w io.Writer }

func (j jsonLines) File(result scan.Result) {
	line := struct {
		Version int `json:"version"`
		scan.Result
		Notice string `json:"notice,omitempty"`
	}{Version: jsonVersion, Result: result}
	line.Path = scan.ValidText(line.Path)
	if len(result.Findings) > 0 {
		line.Notice = scan.Notice
	}
	writeJSON(j.w, line, "")
}

func (jsonLines) End(Tally) {}

// writeJSON is for values that always have a JSON form, and for a writer that keeps its own errors.
func writeJSON[T any](w io.Writer, value T, indent string) {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	_ = encoder.Encode(value)
}
