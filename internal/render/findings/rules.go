package findings

import (
	"fmt"
	"io"
	"strings"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/render/colour"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// RulesText lists rules for a reader.
func RulesText(w io.Writer, palette colour.Palette, rules []scan.Rule) {
	for _, rule := range rules {
		fmt.Fprintln(w, heading(palette, rule))
		for line := range strings.Lines(rule.Description) {
			fmt.Fprintln(w, strings.TrimRight("  "+source.Printable(strings.TrimSpace(line)), " "))
		}
		for _, reference := range rule.References {
			fmt.Fprintf(w, "  %s\n", palette.Dim(source.Printable(reference.String())))
		}
		for _, fact := range [][2]string{{"Tactic", rule.Tactic}, {"Refines", strings.Join(rule.Refines, ", ")}, {"Shows", rule.Shows}} {
			if fact[1] != "" {
				fmt.Fprintf(w, "  %s\n", palette.Dim(fact[0]+": "+source.Printable(fact[1])))
			}
		}
		fmt.Fprintf(w, "    %s\n", palette.Green(source.Printable(rule.Formula)))
		for line := range strings.Lines(strings.Join(rule.Defs, "\n")) {
			fmt.Fprintf(w, "    %s\n", palette.Dim(source.Printable(strings.TrimSuffix(line, "\n"))))
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w, scan.Notice)
}

// RulesJSON lists rules for a program.
func RulesJSON(w io.Writer, rules []scan.Rule) {
	writeJSON(w, struct {
		Version int         `json:"version"`
		Rules   []scan.Rule `json:"rules"`
	}{jsonVersion, rules}, "  ")
}
