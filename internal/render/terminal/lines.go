package terminal

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/render/colour"
)

// A Style says how text looks in a terminal.
type Style struct {
	Indent  string // starts each line
	Palette colour.Palette
	// Width is that of the terminal, in cells. It is 0 for a pipe or a file,
	// where a message stays on one line so that it can be searched for.
	Width int
}

const (
	// pipeWidth is what formulas are shortened to where there is no terminal.
	pipeWidth = 160
	// summaryWidth is as wide as a sentence reads well.
	summaryWidth = 80
	// narrowestFormula is how many cells a formula keeps on one line.
	narrowestFormula = 40
	// narrowestStep is how many cells a text keeps, even if its line must then wrap.
	narrowestStep = 16
	// readableName is how many cells a name keeps, even if its line must then wrap.
	readableName = 20
	// A formula may fill formulaLines lines, and one with long names as many cells as longNameCells.
	formulaLines, longNameCells = 4, 110
)

func (s Style) width() int     { return cmp.Or(s.Width, pipeWidth) }
func (s Style) isNarrow() bool { return s.width() < 100 }

// deepestReason is the indentation, in cells, at which reasons stop moving to the right.
func (s Style) deepestReason() int {
	if s.isNarrow() {
		return 12
	}
	return 42
}

// room returns the cells that an indent leaves of a line, which is no wider than most.
func (s Style) room(indent string, most int) int {
	return max(min(s.width(), most)-1-len(indent), narrowestStep)
}

// Paragraph returns a text as printable lines that fit the terminal.
func (s Style) Paragraph(text string, paint func(string) string) string {
	w := &textWriter{Style: s}
	w.paragraph(s.Indent, source.Printable(text), paint)
	return w.String()
}

// Formula returns printable text as lines of a terminal, after so many cells of each. Long names are shortened to spare lines.
func (s Style) Formula(text string, cells int) []string {
	room := s.width() - 1 - cells
	if s.Width == 0 {
		return []string{shorten.Formula(text, max(room, narrowestFormula))}
	}
	room = max(room, narrowestStep)
	w := &textWriter{Style: s}
	if hasLongName(text) {
		return wrap(w.fitWords(text, room, room), room, 0)
	}
	return wrap(w.fit(text, room, room), room, 0)
}

func hasLongName(text string) bool {
	return slices.ContainsFunc(strings.Split(text, " "), func(word string) bool { return len(word) > longName })
}

type textWriter struct {
	strings.Builder
	Style
	names                   shorten.Distinct
	folded                  bool
	numberCells, placeCells int             // at least, so that the legs of one path line up
	said                    string          // the summary
	next                    *trace.Evidence // the reason whose path is written after the current one
}

func (w *textWriter) paragraph(indent, text string, paint func(string) string) {
	for _, line := range w.wrapAfter(len(indent), text) {
		w.WriteString(indent + paint(line) + "\n")
	}
}

func (w *textWriter) note(indent, note string) {
	if note != "" {
		w.paragraph(indent, source.Printable(note), colour.Plain)
	}
}

// sentence writes a text in which only the names may be shortened.
func (w *textWriter) sentence(indent, opening, names, closing string) {
	w.labelled(indent, "", colour.Plain, opening, names, closing)
}

// labelled writes a sentence after a word in colour. What does not fit hangs under it.
func (w *textWriter) labelled(indent, label string, paint func(string) string, opening, names, closing string) {
	const hang = 4
	room := w.room(indent, w.width())
	lines := []string{label + opening + w.fit(names, room-source.Width(label+opening+closing), room-hang) + closing}
	if w.Width > 0 {
		lines = wrap(lines[0], room, hang)
	}
	lines[0] = paint(label) + strings.TrimPrefix(lines[0], label)
	for _, line := range lines {
		w.WriteString(indent + line + "\n")
	}
}

// fit shortens a formula for the cells that are left on its first line, and the further lines that it may take.
func (w *textWriter) fit(text string, left, line int) string {
	if w.Width == 0 {
		return w.names.Formula(text, max(left, narrowestFormula))
	}
	if !hasLongName(text) {
		return w.names.Formula(text, formulaLines*line)
	}
	return w.fitWords(text, max(left, min(longNameCells, 2*line)), line-len("):"))
}

// fitWords shortens a text to some cells, or to more if its names would be past
// reading. It shortens each word to a line, so that none is broken.
func (w *textWriter) fitWords(text string, cells, line int) string {
	readable := 0
	for word := range strings.SplitSeq(text, " ") {
		readable += min(source.Width(word), readableName) + 1
	}
	words := strings.Split(w.names.Formula(text, max(cells, min(readable, formulaLines*line))), " ")
	for i, word := range words {
		words[i] = w.names.Formula(word, max(line, narrowestStep))
	}
	return strings.Join(words, " ")
}

// wrapAfter breaks a text for lines that start with so many cells.
func (w *textWriter) wrapAfter(cells int, text string) []string {
	if w.Width == 0 {
		return []string{text}
	}
	return wrap(text, max(w.Width-1-cells, narrowestStep), 0)
}

// wrap breaks a text into lines of at most so many cells, of which the later ones hang by some.
// It breaks at a space that is not in a comparison if it can, and inside a word only if it must.
func wrap(text string, cells, hang int) (lines []string) {
	for indent := ""; ; indent = pad("", hang) {
		end := prefixLength(text, cells-len(indent))
		if end == len(text) {
			return append(lines, indent+text)
		}
		end = cmp.Or(lastBreak(text, end), max(0, strings.LastIndexByte(text[:end+1], ' ')), end)
		lines, text = append(lines, indent+strings.TrimRight(text[:end], " ")), strings.TrimLeft(text[end:], " ")
		if text == "" {
			return lines
		}
	}
}

// prefixLength returns how many bytes of a text fit some cells, and at least one character.
func prefixLength(text string, cells int) int {
	for i := 0; i < len(text); {
		_, size := utf8.DecodeRuneInString(text[i:])
		if cells -= source.Width(text[i : i+size]); cells < 0 && i > 0 {
			return i
		}
		i += size
	}
	return len(text)
}

var relations = []string{"=", "==", "!=", "<", "<=", ">", ">="}

// lastBreak returns the last space up to an offset that splits no assignment or comparison, or 0.
func lastBreak(text string, offset int) int {
	for i := offset; i > 0; i-- {
		if text[i] != ' ' {
			continue
		}
		before := text[strings.LastIndexByte(text[:i], ' ')+1 : i]
		after, _, _ := strings.Cut(text[i+1:], " ")
		if !slices.Contains(relations, before) && !slices.Contains(relations, after) {
			return i
		}
	}
	return 0
}

// pad fills a text up to some cells.
func pad(text string, cells int) string {
	return text + strings.Repeat(" ", max(0, cells-source.Width(text)))
}

func widest(texts []string) (cells int) {
	for _, text := range texts {
		cells = max(cells, source.Width(text))
	}
	return cells
}
