// Package render writes results for people and for programs.
package render

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/render/colour"
	"github.com/bcaret/bcaret/internal/render/terminal"
	"github.com/bcaret/bcaret/internal/verify"
)

// A CheckWriter writes the results of a run as they come.
type CheckWriter interface {
	Write(verify.Result) error
	// Close also takes the warnings about the whole run, which standard error has shown.
	Close(tally verify.Tally, warnings []string) error
}

// CheckText writes a line for each check, and a summary.
type CheckText struct {
	out       io.Writer
	palette   colour.Palette
	style     terminal.Style
	nameWidth int
}

const (
	widestName      = 32 // a longer name pushes its own formula aside, not the whole column
	narrowestText   = 40 // a formula that has fewer cells beside the name goes under it
	verdictWidth    = len("unknown  ")
	underTheVerdict = "         "
)

// NewCheckText returns a writer for the results of some checks. Width is that of the terminal, or 0.
func NewCheckText(out io.Writer, checks []logic.Check, palette colour.Palette, width int) *CheckText {
	t := &CheckText{out: out, palette: palette, style: terminal.Style{Indent: underTheVerdict, Palette: palette, Width: width}}
	for _, c := range checks {
		if cells := source.Width(source.Printable(c.Name)); cells <= widestName {
			t.nameWidth = max(t.nameWidth, cells)
		}
	}
	return t
}

func (t *CheckText) Write(r verify.Result) error {
	if r.Canceled {
		return nil
	}
	var text strings.Builder
	text.WriteString(t.headline(r) + "\n")
	if r.Verdict == verify.Fails {
		for line := range strings.Lines(r.Check.Description) {
			text.WriteString(t.style.Paragraph(strings.TrimSuffix(line, "\n"), t.palette.Dim))
		}
	}
	if r.Reason != nil {
		text.WriteString(t.style.Paragraph(r.Reason.Error(), colour.Plain))
	}
	if r.Weight != nil {
		text.WriteString(t.style.Paragraph("least weight: "+spellWeight(r.Weight), colour.Plain))
	}
	if r.Vacuity != nil {
		text.WriteString(terminal.Vacuity(r.Vacuity, t.style))
	}
	if r.Evidence != nil {
		text.WriteString(terminal.Evidence(r.Evidence, t.style))
	}
	if r.EvidenceErr != nil {
		text.WriteString(t.style.Paragraph(noEvidence(r.EvidenceErr), colour.Plain))
	}
	_, err := io.WriteString(t.out, text.String())
	return err
}

func (t *CheckText) headline(r verify.Result) string {
	verdict, name := r.Verdict.String(), source.Printable(r.Check.Name)
	room := t.style.Width - verdictWidth - 1
	if t.style.Width > 0 {
		name = shorten.Formula(name, room)
	}
	line := t.paint(r.Verdict, verdict) + strings.Repeat(" ", verdictWidth-len(verdict)) + t.palette.Bold(name)
	if r.Check.Text == "" || r.Check.Text == r.Check.Name {
		return line
	}
	formula, cells := source.Printable(r.Check.Text), source.Width(name)
	gap := max(t.nameWidth-cells, 0) + 2
	column, space := verdictWidth+cells+gap, strings.Repeat(" ", gap)
	if t.style.Width > 0 && room-cells-gap < min(narrowestText, source.Width(formula)) {
		column, space = verdictWidth, "\n"+underTheVerdict
	}
	return line + space + strings.Join(t.style.Formula(formula, column), "\n"+strings.Repeat(" ", column))
}

func (t *CheckText) paint(verdict verify.Verdict, text string) string {
	switch verdict {
	case verify.Holds:
		return t.palette.Green(text)
	case verify.Fails:
		return t.palette.Red(text)
	}
	return t.palette.Yellow(text)
}

// Close writes the summary, unless one line has said it all.
func (t *CheckText) Close(tally verify.Tally, _ []string) error {
	total := tally.Holds + tally.Fails + tally.Unknown + tally.Canceled
	if total == 1 && tally.Canceled == 0 {
		return nil
	}
	var parts []string
	add := func(verdict verify.Verdict, n int, one, many string) {
		if n > 0 {
			parts = append(parts, t.paint(verdict, counted(n, one, many)))
		}
	}
	add(verify.Holds, tally.Holds, "holds", "hold")
	add(verify.Fails, tally.Fails, "fails", "fail")
	add(verify.Unknown, tally.Unknown, "unknown", "unknown")
	add(verify.Unknown, tally.Canceled, "not finished", "not finished")
	_, err := fmt.Fprintf(t.out, "\n%s: %s\n", counted(total, "check", "checks"), strings.Join(parts, ", "))
	return err
}

func warningsOf(r verify.Result) (warnings []string) {
	for _, warning := range r.Warnings {
		warnings = append(warnings, warning.String())
	}
	return warnings
}

// spellWeight spells a number or a vector, as JSON does.
func spellWeight(weight *verify.Weight) string {
	parts := make([]string, len(weight.Parts))
	for i, part := range weight.Parts {
		parts[i] = strconv.FormatInt(part, 10)
	}
	if !weight.Vector && len(parts) == 1 {
		return parts[0]
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

func noEvidence(cause error) string { return "no evidence: " + cause.Error() }

// counted returns a number with the word that fits it.
func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return number(n) + " " + many
}
