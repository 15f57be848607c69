// Package findings writes the results of a scan: as text, JSON, SARIF or a page.
package findings

import (
	"io"

	"github.com/bcaret/bcaret/internal/render/colour"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// A Writer writes results as they come. Its io.Writer must keep track of failed writes.
type Writer interface {
	File(scan.Result)
	End(Tally)
}

// NewWriter returns a writer of the format "text", "json" or "sarif".
func NewWriter(w io.Writer, format string, palette colour.Palette, rules *scan.Rules) Writer {
	switch format {
	case "json":
		return jsonLines{w}
	case "sarif":
		return newSARIF(w, rules)
	}
	return newText(w, palette, rules)
}
