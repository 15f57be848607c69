package trace

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/colour"
	"github.com/bcaret/bcaret/internal/source"
)

// A Style says how text looks in a terminal.
type Style struct {
	Indent  string // starts each line
	Palette colour.Palette
}

// Text returns the evidence as lines for a terminal, to stand under its check's verdict.
func (e *Evidence) Text(style Style) string {
	w := &textWriter{palette: style.Palette}
	w.root(e, style.Indent)
	for _, other := range e.Also {
		w.root(other, style.Indent)
	}
	if w.leftOut {
		w.line(style.Indent, w.palette.Dim("(--format json and --html show in full what … stands for)"))
	}
	return w.String()
}

// Text returns a line for each vacuous subformula, and one for the note.
func (v *Vacuity) Text(style Style) string {
	w := &textWriter{palette: style.Palette}
	for _, vacuous := range v.Vacuous {
		what := w.formula(vacuous.Formula)
		if vacuous.Within != "" {
			what += ", in " + w.formula(vacuous.Within) + ","
		}
		w.line(style.Indent, w.palette.Yellow("vacuous:")+" "+what+" does not affect the verdict")
	}
	if v.Note != "" {
		w.line(style.Indent, source.Printable(v.Note))
	}
	return w.String()
}

type textWriter struct {
	strings.Builder
	names
	palette colour.Palette
}

func (w *textWriter) line(indent, text string) { w.WriteString(indent + text + "\n") }

func (w *textWriter) root(e *Evidence, indent string) {
	if values := w.newBindings(e, nil); values != "" {
		w.line(indent, values)
	}
	switch {
	case e.Path != "":
		w.line(indent, pathTitle(e)+" from "+w.config(e.Start)+":")
	case len(e.Because) > 0:
		w.line(indent, "in "+w.config(e.Start)+":")
	case e.Note == "":
		w.line(indent, "it "+string(e.Verdict)+" in "+w.config(e.Start))
	}
	w.body(e, indent, 0)
}

func pathTitle(e *Evidence) string {
	if e.Abstract {
		return "abstract " + string(e.Path)
	}
	return string(e.Path)
}

// body writes the steps and the reasons. Step numbers go on from those that led here.
func (w *textWriter) body(e *Evidence, indent string, before int) {
	rows := e.Rows()
	lines, last := w.stepLines(e, rows, before)
	w.writeSteps(lines, indent+"  ")
	if end := w.ending(e, lines, last); end != "" {
		w.line(indent, end)
	}
	if e.Note != "" {
		w.line(indent, source.Printable(e.Note))
	}
	for _, reason := range e.Because {
		taken, _ := slices.BinarySearchFunc(rows, reason.After, func(row Row, index int) int { return row.Index - index })
		w.reason(reason, e, indent+"  ", before+taken)
	}
	for i, reason := range e.Later {
		if i == 0 {
			w.line(indent, "there, in "+w.config(reason.Start)+":")
		}
		w.reason(reason, e, indent+"  ", 0)
	}
}

func (w *textWriter) reason(e, parent *Evidence, indent string, before int) {
	verdict, where := w.palette.Green(string(e.Verdict)), ""
	if e.Verdict == Fails {
		verdict = w.palette.Red(string(e.Verdict))
	}
	if e.Throughout {
		where = " all the way"
		if parent.End == Goal {
			where = " until then"
		}
	}
	w.line(indent, verdict+where+": "+w.formula(e.Formula))
	indent += "  "
	if values := w.newBindings(e, parent); values != "" {
		w.line(indent, values)
	}
	switch {
	case e.Path != "" && e.Throughout:
		w.line(indent, pathTitle(e)+" at the first, from "+w.config(e.Start)+":")
	case e.Throughout && len(e.Because) > 0:
		w.line(indent, "at the first, in "+w.config(e.Start)+":")
	case len(e.Steps) > 0:
		w.line(indent, pathTitle(e)+":")
	}
	w.body(e, indent, before)
}

// newBindings spells the values that the evidence adds to those of its parent.
func (w *textWriter) newBindings(e, parent *Evidence) string {
	var values []string
	for _, variable := range slices.Sorted(maps.Keys(e.Bindings)) {
		if parent != nil {
			if value, bound := parent.Bindings[variable]; bound && value == e.Bindings[variable] {
				continue
			}
		}
		values = append(values, source.Printable(variable)+" = "+w.name(e.Bindings[variable]))
	}
	if values == nil {
		return ""
	}
	return "with " + strings.Join(values, ", ")
}

// ending says how a path goes on, or why it does not.
func (w *textWriter) ending(e *Evidence, lines []stepLine, last Config) string {
	if e.Loop != nil {
		first := lines[slices.IndexFunc(lines, func(l stepLine) bool { return l.inLoop })].first
		text := fmt.Sprintf("steps %d to %d repeat forever", first, lines[len(lines)-1].last)
		if first == lines[len(lines)-1].last {
			text = fmt.Sprintf("step %d repeats forever", first)
		}
		if growth := e.Growth(); growth > 0 {
			text += fmt.Sprintf(", and the stack grows by %d each round", growth)
		}
		return text
	}
	switch {
	case e.End == Stuck:
		return "ends stuck in " + w.config(last) + ": no rule applies"
	case e.End == Returned:
		return "ends in " + w.config(last) + ", where the procedure returns"
	case e.End == NoReturn:
		return "ends in " + w.config(last) + ", at a call that cannot return"
	case e.End == Goal && len(e.Steps) > 0:
		return "reaches " + w.config(last) + ", where"
	case e.End == Goal:
		return "no step is needed, since here"
	}
	return ""
}
