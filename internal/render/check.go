// Package render writes results for people and for programs.
package render

import (
	"cmp"
	"fmt"
	"io"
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
	Close(verify.Tally) error
}

// CheckText writes a line for each check, and a summary.
type CheckText struct {
	out       io.Writer
	palette   colour.Palette
	width     int
	nameWidth int
}

const (
	pipeWidth       = 160 // of a line that goes to no terminal
	widestName      = 32  // a longer name pushes its own formula aside, not the whole column
	narrowestText   = 40  // a formula keeps so many cells, even if its line must wrap
	verdictWidth    = len("unknown  ")
	underTheVerdict = "         "
)

// NewCheckText returns a writer for the results of some checks. Width is that of the terminal, or 0.
func NewCheckText(out io.Writer, checks []logic.Check, palette colour.Palette, width int) *CheckText {
	t := &CheckText{out: out, palette: palette, width: cmp.Or(width, pipeWidth)}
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
			text.WriteString(underTheVerdict + t.palette.Dim(source.Printable(strings.TrimSuffix(line, "\n"))) + "\n")
		}
	}
	if r.Reason != nil {
		text.WriteString(underTheVerdict + source.Printable(r.Reason.Error()) + "\n")
	}
	style := terminal.Style{Indent: underTheVerdict, Palette: t.palette, Width: t.width}
	if r.Vacuity != nil {
		text.WriteString(terminal.Vacuity(r.Vacuity, style))
	}
	if r.Evidence != nil {
		text.WriteString(terminal.Evidence(r.Evidence, style))
	}
	if r.EvidenceErr != nil {
		text.WriteString(underTheVerdict + source.Printable(noEvidence(r.EvidenceErr)) + "\n")
	}
	_, err := io.WriteString(t.out, text.String())
	return err
}

func (t *CheckText) headline(r verify.Result) string {
	verdict, name := r.Verdict.String(), source.Printable(r.Check.Name)
	line := t.paint(r.Verdict, verdict) + strings.Repeat(" ", verdictWidth-len(verdict)) + t.palette.Bold(name)
	if r.Check.Text == "" || r.Check.Text == r.Check.Name {
		return line
	}
	cells := source.Width(name)
	gap := max(t.nameWidth-cells, 0) + 2
	room := max(t.width-verdictWidth-cells-gap-1, narrowestText)
	return line + strings.Repeat(" ", gap) + shorten.Formula(source.Printable(r.Check.Text), room)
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
func (t *CheckText) Close(tally verify.Tally) error {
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

func noEvidence(cause error) string { return "no evidence: " + cause.Error() }

// counted returns a number with the word that fits it.
func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return number(n) + " " + many
}
