// Package terminal writes evidence as lines of text.
package terminal

import (
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// Evidence returns the evidence as lines for a terminal, to stand under its check's verdict.
func Evidence(e *trace.Evidence, style Style) string {
	w := &textWriter{Style: style}
	if e.IsOfProgram() && e.Verdict == trace.Holds && e.Path == "" && e.Because == nil && e.Also == nil && e.Note != "" {
		w.note(w.Indent, strings.Replace(e.Note, "from here", "from the start", 1))
		return w.String()
	}
	w.summary(e)
	w.root(e)
	for _, other := range e.Also {
		w.root(other)
	}
	if w.note(w.Indent, e.StartNote); w.folded {
		w.paragraph(w.Indent, "(--html and --format json show more of the steps)", w.Palette.Dim)
	}
	return w.String()
}

// Vacuity returns a line for each vacuous subformula, and one for the note.
func Vacuity(v *trace.Vacuity, style Style) string {
	w := &textWriter{Style: style}
	for _, vacuous := range v.Vacuous {
		w.labelled(w.Indent, "vacuous:", w.Palette.Yellow, " ", source.Printable(vacuous.Subject()), " "+vacuous.Effect())
	}
	w.note(w.Indent, v.Note)
	return w.String()
}

// summary opens the path of a model with variables, whose gist is harder to see than that of a few rules.
func (w *textWriter) summary(e *trace.Evidence) {
	if e.Listing == nil || e.Path == "" && e.Continuation() == nil {
		return
	}
	w.said = e.Summary
	lines := wrap(source.Printable(e.Summary), w.room(w.Indent, summaryWidth), 0)
	if !strings.HasSuffix(e.Summary, ".") { // it ends in the message of an error
		lines = w.wrapAfter(len(w.Indent), source.Printable(e.Summary))
	}
	for _, line := range lines {
		w.WriteString(w.Indent + w.Palette.Bold(line) + "\n")
	}
}

func (w *textWriter) root(e *trace.Evidence) {
	if e.NoStart {
		return
	}
	w.bindings(w.Indent, e, nil)
	switch start := spellStart(e); {
	case e.Path != "":
		w.title(w.Indent, e)
	case len(e.Because) > 0 && e.Note == "":
		w.sentence(w.Indent, at(e), start, ":")
	case e.Note == "":
		w.sentence(w.Indent, "it "+e.Verdict.String()+" "+at(e), start, "")
	default:
		w.sentence(w.Indent, at(e), start, ", "+source.Printable(e.Note))
		w.reasons(walk{Walk: e.Walk(0)}, w.Indent)
		return
	}
	w.legs(e)
}

// legs writes a path. In a model with variables, whose steps need the room, those that continue it follow at the same indentation.
func (w *textWriter) legs(e *trace.Evidence) {
	if e.Listing != nil {
		w.lineUp(e)
	}
	for taken := trace.Count(0); e != nil; e = w.next {
		if w.next = e.Continuation(); e.Listing == nil || e.Path == "" || w.next != nil && len(w.next.Steps) == 0 {
			w.next = nil
		}
		w.body(e, w.Indent, taken)
		if w.next != nil {
			taken = slices.Max(e.Walk(taken).Taken)
			w.note(w.Indent, "the run goes on:")
		}
	}
}

// title announces a path, and says where it starts.
func (w *textWriter) title(indent string, e *trace.Evidence) {
	if len(e.Steps) > 0 {
		w.sentence(indent, e.Title()+" from ", spellStart(e), ":")
	}
}

// body writes the steps and the reasons. Step numbers go on from those taken on the way here.
func (w *textWriter) body(e *trace.Evidence, indent string, taken trace.Count) {
	p := newWalk(e, taken)
	w.writeSteps(p, indent+"  ")
	w.note(indent, e.Note)
	w.ending(p, indent)
	w.moments(p, indent+"  ")
	w.reasons(p, indent)
	w.fairness(p, indent)
	if e.Hint != "" {
		w.labelled(indent, "hint:", w.Palette.Yellow, " ", "", source.Printable(e.Hint))
	}
}

func (w *textWriter) reasons(p walk, indent string) {
	for _, reason := range p.Because {
		w.reason(reason, p.Evidence, indent+"  ", p.Taken[p.RowsBefore(reason.After)])
	}
	for i, reason := range p.Later {
		if i == 0 {
			w.sentence(indent, "at its end, "+at(reason), spellStart(reason), ":")
		}
		w.reason(reason, p.Evidence, indent+"  ", 0)
	}
}

func (w *textWriter) reason(e, parent *trace.Evidence, indent string, taken trace.Count) {
	indent = indent[:min(len(indent), len(w.Indent)+w.deepestReason())]
	if e.IsConnective(parent) {
		for _, part := range e.Because {
			w.reason(part, e, indent, taken)
		}
		return
	}
	verdict, formula := e.Statement()
	span, title := e.Span(parent), e.Title()
	if parent.Core != nil && parent.Core.Op == logic.Runs {
		span, title = " "+after(taken), title+" that branches off there"
	}
	w.verdict(indent, verdict, span, formula, e.Grounds())
	indent += "  "
	w.bindings(indent, e, parent)
	switch {
	case e == w.next:
		return
	case e.Throughout && e.Listing != nil && e.Path == "" && !slices.ContainsFunc(e.Because, hasMoreToSay):
		w.note(indent, e.Note)
		return
	case e.Throughout && len(e.Steps) > 0:
		w.title(indent, e)
	case e.Throughout && e.Path == "" && len(e.Because) > 0:
		w.sentence(indent, "at first, "+at(e), spellStart(e), ":")
	case len(e.Steps) > 0:
		w.note(indent, title+":")
	case e.Path == "" && e.Note == "":
		indent = strings.TrimSuffix(indent, "  ")
	}
	w.body(e, indent, taken)
}

func hasMoreToSay(e *trace.Evidence) bool {
	return e.Path != "" || e.Note != "" || slices.ContainsFunc(e.Because, hasMoreToSay)
}

// verdict says that a formula holds or fails over some span, by the values that are its grounds.
func (w *textWriter) verdict(indent string, verdict trace.Verdict, span, formula string, grounds trace.Grounds) {
	paint, closing := w.Palette.Green, ""
	if verdict == trace.Fails {
		paint = w.Palette.Red
	}
	if grounds.Obstacle != "" {
		closing = ", as " + grounds.Obstacle
	} else if values := spellFew(trace.SpellValues(grounds.Values)); values != "" && values != strings.Replace(formula, "==", "=", 1) {
		closing = ", as " + values
	}
	w.labelled(indent, verdict.String(), paint, span+": ", source.Printable(formula), closing)
}

func (w *textWriter) bindings(indent string, e, parent *trace.Evidence) {
	if values := e.NewValues(parent); values != nil {
		w.sentence(indent, "with ", strings.Join(values, ", "), "")
	}
}

// ending says how a path goes on, or why it does not.
func (w *textWriter) ending(p walk, indent string) {
	opening, last := "ends "+at(p.Evidence), spellConfig(p.Last, p.Listing)
	if len(p.Rows) == 0 {
		opening, last = "the "+p.Title()+" ends at once "+at(p.Evidence), spellStart(p.Evidence)
	}
	if p.Path != "" && !strings.HasSuffix(w.said, p.Last.Problem) {
		w.note(indent, p.Last.Problem)
	}
	switch {
	case p.Loop != nil:
		w.note(indent, p.repetition())
	case p.End == trace.Stuck && p.IsOfProgram() && len(p.Last.Stack) == 0:
		w.note(indent, "the program ends")
	case p.End == trace.Stuck && p.IsOfProgram():
		w.sentence(indent, opening, last, ", where the run stops")
	case p.End == trace.Stuck:
		w.sentence(indent, opening, last, ", which is stuck")
	case p.End == trace.Returned:
		w.sentence(indent, opening, last, ", where the procedure returns")
	case p.End == trace.NoReturn:
		w.sentence(indent, opening, last, ", at a call that cannot return")
	case p.End == trace.Goal && len(p.Rows) > 0:
		w.sentence(indent, "reaches ", last, ":")
	case p.End == trace.Goal && p.IsOfProgram():
		w.sentence(indent, "without a step, at ", last, ":")
	case p.End == trace.Goal:
		w.sentence(indent, "the "+p.Title()+" needs no step from ", last, ":")
	}
}
