// Package terminal writes evidence as lines of text.
package terminal

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/render/colour"
)

// A Style says how text looks in a terminal.
type Style struct {
	Indent  string // starts each line
	Palette colour.Palette
	Width   int // of a line, in cells; 0 means defaultWidth
}

const (
	defaultWidth = 160
	// narrowest is how many cells a formula or a step keeps, even if its line must wrap.
	narrowest = 36
	// deepestReason is the indentation, in cells, at which reasons stop moving to the right.
	deepestReason = 42
)

// Evidence returns the evidence as lines for a terminal, to stand under its check's verdict.
func Evidence(e *trace.Evidence, style Style) string {
	w := &textWriter{Style: style}
	w.root(e)
	for _, other := range e.Also {
		w.root(other)
	}
	if w.note(w.Indent, e.StartNote); w.folded {
		w.WriteString(w.Indent + w.Palette.Dim("(--html and --format json show more of the steps)") + "\n")
	}
	return w.String()
}

// Vacuity returns a line for each vacuous subformula, and one for the note.
func Vacuity(v *trace.Vacuity, style Style) string {
	const label = "vacuous: "
	w := &textWriter{Style: style}
	for _, vacuous := range v.Vacuous {
		what := source.Printable(vacuous.Subject())
		effect := " " + vacuous.Effect()
		w.WriteString(w.Indent + w.Palette.Yellow(label) + w.fit(what, w.Indent+label+effect) + effect + "\n")
	}
	w.note(w.Indent, v.Note)
	return w.String()
}

type textWriter struct {
	strings.Builder
	Style
	names  shorten.Distinct
	folded bool
}

// fit shortens the names in a text, to the room that the rest of its line leaves.
func (w *textWriter) fit(text, rest string) string {
	return w.names.Formula(text, max(cmp.Or(w.Width, defaultWidth)-1-source.Width(rest), narrowest))
}

// sentence writes a line in which only the names may be shortened.
func (w *textWriter) sentence(indent, opening, names, closing string) {
	w.WriteString(indent + opening + w.fit(names, indent+opening+closing) + closing + "\n")
}

func (w *textWriter) note(indent, note string) {
	if note != "" {
		w.WriteString(indent + source.Printable(note) + "\n")
	}
}

func (w *textWriter) root(e *trace.Evidence) {
	w.bindings(w.Indent, e, nil)
	switch start := spellConfig(e.Start); {
	case e.Path != "":
		w.title(w.Indent, e)
	case len(e.Because) > 0 && e.Note == "":
		w.sentence(w.Indent, "in ", start, ":")
	case e.Note == "":
		w.sentence(w.Indent, "it "+e.Verdict.String()+" in ", start, "")
	default:
		w.sentence(w.Indent, "in ", start, ", "+source.Printable(e.Note))
		w.reasons(walk{e.Walk(0)}, w.Indent)
		return
	}
	w.body(e, w.Indent, 0)
}

// title announces a path, and says where it starts.
func (w *textWriter) title(indent string, e *trace.Evidence) {
	if len(e.Steps) > 0 {
		w.sentence(indent, e.Title()+" from ", spellConfig(e.Start), ":")
	}
}

// body writes the steps and the reasons. trace.Step numbers go on from those taken on the way here.
func (w *textWriter) body(e *trace.Evidence, indent string, taken trace.Count) {
	p := walk{e.Walk(taken)}
	w.writeSteps(p, indent+"  ")
	w.note(indent, e.Note)
	w.ending(p, indent)
	w.reasons(p, indent)
}

func (w *textWriter) reasons(p walk, indent string) {
	for _, reason := range p.Because {
		w.reason(reason, p.Evidence, indent+"  ", p.Taken[p.RowsBefore(reason.After)])
	}
	for i, reason := range p.Later {
		if i == 0 {
			w.sentence(indent, "at its end, in ", spellConfig(reason.Start), ":")
		}
		w.reason(reason, p.Evidence, indent+"  ", 0)
	}
}

func (w *textWriter) reason(e, parent *trace.Evidence, indent string, taken trace.Count) {
	indent = indent[:min(len(indent), len(w.Indent)+deepestReason)]
	if e.IsConnective(parent) {
		for _, part := range e.Because {
			w.reason(part, e, indent, taken)
		}
		return
	}
	verdict, formula := e.Statement()
	label, paint := verdict.String(), w.Palette.Green
	if verdict == trace.Fails {
		paint = w.Palette.Red
	}
	span := e.Span(parent) + ": "
	w.WriteString(indent + paint(label) + span + w.fit(source.Printable(formula), indent+label+span) + "\n")
	indent += "  "
	w.bindings(indent, e, parent)
	switch {
	case e.Throughout && len(e.Steps) > 0:
		w.title(indent, e)
	case e.Throughout && e.Path == "" && len(e.Because) > 0:
		w.sentence(indent, "at first, in ", spellConfig(e.Start), ":")
	case len(e.Steps) > 0:
		w.note(indent, e.Title()+":")
	case e.Path == "" && e.Note == "":
		indent = strings.TrimSuffix(indent, "  ")
	}
	w.body(e, indent, taken)
}

func (w *textWriter) bindings(indent string, e, parent *trace.Evidence) {
	if values := e.NewValues(parent); values != nil {
		w.sentence(indent, "with ", strings.Join(values, ", "), "")
	}
}

// ending says how a path goes on, or why it does not.
func (w *textWriter) ending(p walk, indent string) {
	opening, last := "ends", spellConfig(p.Last)
	if len(p.Rows) == 0 {
		opening = "the " + p.Title() + " ends at once"
	}
	switch {
	case p.Loop != nil:
		first, last := p.RowsBefore(*p.Loop), len(p.Rows)
		text := fmt.Sprintf("the steps from %s on repeat forever", p.number(first))
		if p.length(stepLine{first: first, last: last - 1}) == 1 {
			text = fmt.Sprintf("step %s repeats forever", p.number(first))
		}
		if growth := p.Growth(); growth > 0 {
			text += fmt.Sprintf(", and the stack grows by %d each round", growth)
		}
		w.note(indent, text)
	case p.End == trace.Stuck:
		w.sentence(indent, opening+" in ", last, ", which is stuck")
	case p.End == trace.Returned:
		w.sentence(indent, opening+" in ", last, ", where the procedure returns")
	case p.End == trace.NoReturn:
		w.sentence(indent, opening+" in ", last, ", at a call that cannot return")
	case p.End == trace.Goal && len(p.Rows) > 0:
		w.sentence(indent, "reaches ", last, ":")
	case p.End == trace.Goal:
		w.sentence(indent, "the "+p.Title()+" needs no step from ", last, ":")
	}
}
