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

// Options say how to write results.
type Options struct {
	Format  string // "text", "json" or "sarif"
	Palette colour.Palette
	Width   int  // of the terminal that text goes to, or 0
	All     bool // text leaves no finding out
	Explain bool // text shows the way of each finding that has one
}

// NewWriter returns a writer for the findings of some rules.
func NewWriter(w io.Writer, rules *scan.Rules, options Options) Writer {
	switch options.Format {
	case "json":
		return jsonLines{w}
	case "sarif":
		return newSARIF(w, rules)
	}
	return &text{w: w, Options: options, rules: rules}
}
