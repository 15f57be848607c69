package report

import (
	"fmt"
	"strings"

	"github.com/bcaret/bcaret/internal/pds"
	"github.com/bcaret/bcaret/internal/shorten"
	"github.com/bcaret/bcaret/internal/source"
)

// Undeclared says in one short line that some names were taken to be false.
func Undeclared(names []string) string {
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
	return fmt.Sprintf("%s names mean nothing in the model, and are taken to be false: %s", number(len(names)), strings.Join(shown, ", "))
}

// Stuck tells of a reachable configuration without an enabled rule.
func Stuck(m *pds.Model, example pds.Config) string {
	const cells = 160
	return fmt.Sprintf("the model can get stuck: no rule applies in %s. Paths end there; --stuck loop makes them stay instead.",
		shorten.Formula(source.Printable(ShortConfig(m, example)), cells))
}
