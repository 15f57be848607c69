package terminal

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// longFolder is the length beyond which a place is shown without its folder.
const longFolder = len("examples/")

// A margin starts the line of a step: its number and place, the bracket around the loop, and the depth of calls.
type margin struct {
	text  string
	blank string // for a further line of the same step
	cells int
}

// writeSteps writes a line for each step that is not folded away.
func (w *textWriter) writeSteps(p walk, indent string) {
	lines := p.fold()
	margins := w.margins(p, lines, indent)
	column := w.effectColumn(p, lines, margins)
	for i, line := range lines {
		w.folded = w.folded || line.last > line.first
		switch {
		case line.hidden:
			w.WriteString(margins[i].text + w.Palette.Dim("… "+p.length(line).String()+" steps") + "\n")
		case p.IsOfProgram():
			w.writeStatement(p, line, margins[i], column)
		default:
			w.writeRule(p, line, margins[i])
		}
	}
}

func (w *textWriter) margins(p walk, lines []stepLine, indent string) []margin {
	numbers, places, shallowest := make([]string, len(lines)), w.places(p, lines), 0
	for i, line := range lines {
		shallowest = min(shallowest, p.before(line.first).Depth)
		if !line.hidden {
			numbers[i] = p.number(line.first)
		}
	}
	numberCells, placeCells := max(widest(numbers), w.numberCells), max(widest(places), w.placeCells)
	deepest := max(4, min((w.width()-60)/8, 10))
	if p.IsOfProgram() {
		deepest = max(deepest, 7) // statements are shorter than generated names
	}
	margins := make([]margin, len(lines))
	for i, line := range lines {
		label := fmt.Sprintf("%*s  %s", numberCells, numbers[i], pad(places[i], placeCells))
		mark, depth := p.loopMark(line), "  "+depthIndent(p.before(line.first).Depth-shallowest, deepest)
		margins[i] = margin{
			text:  indent + w.Palette.Dim(label) + w.Palette.Yellow(mark) + depth,
			blank: indent + pad("", source.Width(label)) + w.Palette.Yellow(markBelow[mark]) + pad("", len(depth)),
			cells: source.Width(indent + label + mark + depth),
		}
	}
	return margins
}

// lineUp makes the margins of a path as wide as those of the paths that continue it.
func (w *textWriter) lineUp(e *trace.Evidence) {
	for taken := trace.Count(0); e != nil; e = e.Continuation() {
		p := newWalk(e, taken)
		if taken = p.Taken[len(p.Rows)]; len(p.Rows) > 0 {
			w.numberCells = source.Width(p.number(len(p.Rows) - 1))
			w.placeCells = max(w.placeCells, widest(w.places(p, p.fold())))
		}
	}
}

// places spells where the steps of some lines stand: by file and line if there is room, and else by line.
func (w *textWriter) places(p walk, lines []stepLine) []string {
	long, short := make([]string, len(lines)), make([]string, len(lines))
	for i, line := range lines {
		if line.hidden {
			continue
		}
		row := p.Rows[line.first]
		long[i] = source.Printable(row.At)
		if folder, file := filepath.Split(long[i]); len(folder) > longFolder || p.IsOfProgram() {
			long[i] = file
		}
		if row.Line > 0 {
			short[i] = "line " + strconv.Itoa(row.Line)
		}
	}
	if w.isNarrow() || w.Width > 0 && widest(long) > w.Width/4 {
		return short
	}
	return long
}

// writeWrapped finishes the line of a step with a label, which takes some cells, and a text.
func (w *textWriter) writeWrapped(m margin, label string, cells int, text string) {
	start := m.text + label
	for _, line := range w.wrapAfter(m.cells+cells, text) {
		w.WriteString(start + line + "\n")
		start = m.blank + pad("", cells)
	}
}

// markBelow continues each loopMark on a further line.
var markBelow = map[string]string{"": "", "  ": "  ", " ↻": "  ", " ┌": " │", " │": " │", " └": "  "}

// loopMark returns a line's part of the bracket around the loop.
func (p walk) loopMark(line stepLine) string {
	first, last := line.first == 0 || !p.inLoop(line.first-1), line.last == len(p.Rows)-1
	switch {
	case p.Loop == nil:
		return ""
	case !p.inLoop(line.first):
		return "  "
	case first && last:
		return " ↻"
	case first:
		return " ┌"
	case last:
		return " └"
	}
	return " │"
}

// depthIndent indents by the depth of calls. Beyond the deepest, a number stands for it.
func depthIndent(depth, deepest int) string {
	if depth > deepest {
		return fmt.Sprintf("%*s ", 2*deepest+1, "["+strconv.Itoa(depth)+"]")
	}
	return strings.Repeat("  ", depth)
}
