package terminal

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

const (
	// deepestIndent is the call depth beyond which a number stands for the indentation.
	deepestIndent = 10
	// longFolder is the length beyond which a place is shown without its folder.
	longFolder = len("examples/")
)

// A walk is a path that is being written.
type walk struct{ *trace.Walk }

// before returns the row before another; for the first, one that leads to the start.
func (p walk) before(row int) trace.Row {
	if row > 0 {
		return p.Rows[row-1]
	}
	start := trace.Row{Step: &trace.Step{State: p.Start.State}, Height: len(p.Start.Stack)}
	if start.Height > 0 {
		start.Top = p.Start.Stack[0]
	}
	return start
}

func (p walk) inLoop(row int) bool { return p.Loop != nil && p.Rows[row].Index >= *p.Loop }

// number returns that of a row's first step.
func (p walk) number(row int) string {
	if number := p.Taken[row].Plus(1); number < trace.Countless {
		return strconv.FormatInt(int64(number), 10)
	}
	return "…"
}

// length counts the steps of a line.
func (p walk) length(line stepLine) (length trace.Count) {
	for _, row := range p.Rows[line.first : line.last+1] {
		length = length.Plus(row.Length())
	}
	return length
}

// change says what the step or the whole call of a line did.
func (p walk) change(line stepLine) (trace.Kind, string) {
	var parts []string
	add := func(format string, args ...any) { parts = append(parts, fmt.Sprintf(format, args...)) }
	before, row, after := p.before(line.first), p.Rows[line.first], p.Rows[line.last]
	kind, push := row.Kind, row.Push
	switch {
	case kind == trace.Over || line.last > line.first:
		if kind = trace.Over; row.Omitted > 0 {
			add("%s (%s steps, left out)", calleeNames(row.Step), row.Omitted)
		} else {
			add("%s (%s steps)", calleeNames(row.Step), p.length(line))
		}
		if after.Top != before.Top && len(after.Top) <= longName {
			add("top %s", trace.Spell(after.Top))
		}
	case kind == trace.Call:
		if add("%s", calleeNames(row.Step)); !slices.Contains(row.Callees, push[0]) {
			add("top %s", trace.Spell(push[0]))
		}
		if push[1] != before.Top && len(push[1]) <= longName {
			add("to return to %s", trace.Spell(push[1]))
		}
	case row.IsStuckLoop():
		add("stuck, so it stays")
	case after.Height == 0:
		add("to an empty stack")
	case kind == trace.Ret:
		add("to %s", trace.Spell(after.Top))
	case len(push) == 0:
		add("pop %s", trace.Spell(before.Top))
	case push[len(push)-1] != before.Top:
		add("top %s", spellWord(before.Top, push))
	case len(push) > 1:
		add("push %s", spellWord(before.Top, push[:len(push)-1]))
	}
	if after.State != before.State {
		add("state %s", spellAfter(before.State, after.State))
	}
	if parts == nil {
		return kind, "no change"
	}
	return kind, strings.Join(parts, ", ")
}

func calleeNames(call *trace.Step) string {
	names := make([]string, len(call.Callees))
	for i, name := range call.Callees {
		names[i] = trace.Spell(name)
	}
	return strings.Join(names, " / ")
}

func shortPlace(at string) string {
	if folder, file := filepath.Split(at); len(folder) > longFolder {
		at = file
	}
	return source.Printable(at)
}

// writeSteps writes a line for each step that is not folded away.
func (w *textWriter) writeSteps(p walk, indent string) {
	lines := p.fold()
	numberCells, placeCells, shallowest := 0, 0, 0
	for _, line := range lines {
		shallowest = min(shallowest, p.before(line.first).Depth)
		if !line.hidden {
			numberCells = max(numberCells, source.Width(p.number(line.first)))
			placeCells = max(placeCells, source.Width(shortPlace(p.Rows[line.first].At)))
		}
	}
	for _, line := range lines {
		number, place, mark := "", "", p.loopMark(line)
		if !line.hidden {
			number, place = p.number(line.first), shortPlace(p.Rows[line.first].At)
		}
		margin := fmt.Sprintf("%*s  %s%*s", numberCells, number, place, placeCells-source.Width(place), "")
		depth := "  " + depthIndent(p.before(line.first).Depth-shallowest)
		start := indent + w.Palette.Dim(margin) + w.Palette.Yellow(mark) + depth
		if w.folded = w.folded || line.last > line.first; line.hidden {
			w.WriteString(start + w.Palette.Dim("… "+p.length(line).String()+" steps") + "\n")
			continue
		}
		kind, change := p.change(line)
		label := fmt.Sprintf("%-4s ", kind)
		w.WriteString(start + w.Palette.Cyan(label) + w.fit(change, indent+margin+mark+depth+label) + "\n")
	}
}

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

func depthIndent(depth int) string {
	if depth > deepestIndent {
		return fmt.Sprintf("%*s ", 2*deepestIndent+1, "["+strconv.Itoa(depth)+"]")
	}
	return strings.Repeat("  ", depth)
}
