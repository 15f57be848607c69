package terminal

import (
	"strings"

	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

const (
	arrow = "→ "
	// alignedCells is how long a statement may be and still set the column of the effects.
	alignedCells = 36
)

// statement returns the source of a line's step in a program, and what the step or the whole call did.
func (p walk) statement(line stepLine) (text, effects string) {
	step := *p.Rows[line.first].Step
	if step.IsStuckLoop() {
		return "(the run is over, and stays)", ""
	}
	if last := p.Rows[line.last]; line.last > line.first {
		step.Kind, step.Result, step.Throws, step.Changed = trace.Over, last.Result, last.Throws, p.changed(line)
		step.Error = last.Error
	}
	text = source.Printable(step.Statement)
	switch {
	case step.Omitted > 0:
		text += " (" + step.Omitted.String() + " steps, left out)"
	case step.Kind == trace.Over:
		text += " (" + p.length(line).String() + " steps)"
	}
	return text, spellFew(step.Effects())
}

// effectColumn returns the cell at which the effects of a program's statements line up.
func (w *textWriter) effectColumn(p walk, lines []stepLine, margins []margin) (column int) {
	for i, line := range lines {
		if line.hidden || !p.IsOfProgram() {
			continue
		}
		text, effects := p.statement(line)
		if end := margins[i].cells + source.Width(text) + 2; effects != "" && source.Width(text) <= alignedCells && end < w.width()*3/4 {
			column = max(column, end)
		}
	}
	return column
}

// writeStatement finishes the line of a step in a program. Effects that do not fit beside it go under it.
func (w *textWriter) writeStatement(p walk, line stepLine, m margin, column int) {
	text, effects := p.statement(line)
	room := max(w.width()-1-m.cells, narrowestStep)
	for _, start := range []string{pad(text+"  ", column-m.cells), text + "  "} {
		if effects != "" && source.Width(start+arrow+effects) <= room {
			w.WriteString(m.text + start + w.Palette.Cyan(arrow+effects) + "\n")
			return
		}
	}
	w.writeWrapped(m, "", 0, shorten.Middle(text, formulaLines*room))
	if effects == "" {
		return
	}
	start := "  " + arrow
	for _, part := range wrap(effects, room-source.Width(start), 0) {
		w.WriteString(m.blank + w.Palette.Cyan(start+part) + "\n")
		start = strings.Repeat(" ", source.Width(start))
	}
}
