package read

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

// FormulaWarnings returns what the author of some formulas should know of their names.
func FormulaWarnings(bound *native.Bound) (warnings []source.Warning) {
	for _, doubt := range bound.Doubts {
		warnings = append(warnings, source.Warning{File: doubt.File, Line: doubt.Line, Message: doubt.Message})
	}
	if len(bound.Undeclared) > 0 {
		warnings = append(warnings, source.Warning{Message: undeclared(bound.Undeclared)})
	}
	return warnings
}

// undeclared says in one short line that some names were taken to be false.
func undeclared(names []string) string {
	const listed, cells = 3, 48
	var shown []string
	for _, name := range names[:min(len(names), listed)] {
		shown = append(shown, shorten.Middle(source.Printable(name), cells))
	}
	if len(names) == 1 {
		return shown[0] + " means nothing in the model, and is taken to be false"
	}
	if len(names) > listed {
		shown = append(shown, "…")
	}
	return fmt.Sprintf("%s names mean nothing in the model, and are taken to be false: %s", humanize.Comma(int64(len(names))), strings.Join(shown, ", "))
}
