package trace

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/source"
)

const (
	// shortPath is how many lines a path may take before any are folded.
	shortPath = 30
	// longPath is how many it may take after that.
	longPath = 60
	// dullStretch is how many int steps in a row are worth folding.
	dullStretch = 6
	// deepestIndent is the call depth beyond which a number stands for the indentation.
	deepestIndent = 10
	// placeCells is the width beyond which a place loses its folders.
	placeCells = 32
)

// A stepLine shows one row, or stands for several.
type stepLine struct {
	first, last int // the numbers of its rows
	place       string
	depth       int
	kind        Kind // empty in a line for steps that are not shown
	change      string
	length      Count
	inLoop      bool
	returnsAt   int // of a call: the index of the line on which it returns; else 0
}

// stepLines returns a line for each row, and the configuration that they lead to.
func (w *textWriter) stepLines(e *Evidence, rows []Row, before int) ([]stepLine, Config) {
	type openCall struct{ line, height int }
	var open []openCall
	state, stack := e.Start.State, slices.Clone(e.Start.Stack)
	slices.Reverse(stack)
	lowest, left := len(stack), 0 // left counts the procedures that were open at the start, and have returned
	lines := make([]stepLine, len(rows))
	for i, row := range rows {
		top := ""
		if height := len(stack); height > 0 {
			top, stack = stack[height-1], stack[:height-1]
		}
		for _, symbol := range slices.Backward(row.Push) {
			stack = append(stack, symbol)
		}
		lines[i] = stepLine{
			first: before + i + 1, last: before + i + 1, place: place(row.At), depth: len(open) - left, kind: row.Kind,
			change: w.change(row.Step, state, top, stack), length: row.Length(), inLoop: e.Loop != nil && row.Index >= *e.Loop,
		}
		state = row.State
		switch innermost := len(open) - 1; {
		case row.Kind == Call:
			open = append(open, openCall{i, len(stack) - 1})
		case innermost >= 0 && len(stack) == open[innermost].height:
			lines[open[innermost].line].returnsAt = i
			open = open[:innermost]
		case row.Kind == Ret && len(stack) < lowest:
			left++
		}
		lowest = min(lowest, len(stack))
	}
	slices.Reverse(stack)
	return lines, Config{state, stack}
}

func place(at string) string {
	if len(at) > placeCells {
		at = filepath.Base(at)
	}
	return source.Printable(at)
}

// change says what a step did to a state and a top symbol, given the stack after it.
func (w *textWriter) change(step *Step, state, top string, stack []string) string {
	var parts []string
	add := func(format string, args ...any) { parts = append(parts, fmt.Sprintf(format, args...)) }
	push := step.Push
	switch {
	case step.Kind == Call && slices.Equal(step.Callees, push[:1]):
		add("%s, to return to %s", w.name(push[0]), w.nameAfter(top, push[1]))
	case step.Kind == Call:
		add("%s, top %s", w.word("", step.Callees), w.word(top, push))
	case step.Kind == Over && len(step.Callees) > 0:
		add("%s (%s steps left out), back at %s", w.word("", step.Callees), step.Omitted, w.word(top, push))
	case step.Kind == Over:
		add("pushes and pops (%s steps left out), top %s", step.Omitted, w.word(top, push))
	case step.At == "":
		add("stuck, so it stays")
	case step.Kind == Ret && len(stack) > 0:
		add("to %s", w.name(stack[len(stack)-1]))
	case len(push) == 0 && len(stack) == 0:
		add("to an empty stack")
	case len(push) == 0:
		add("pop %s", w.name(top))
	case push[len(push)-1] != top:
		add("top %s", w.word(top, push))
	case len(push) > 1:
		add("push %s", w.word(top, push[:len(push)-1]))
	}
	if step.State != state {
		add("state %s", w.nameAfter(state, step.State))
	}
	if parts == nil {
		return "no change"
	}
	return strings.Join(parts, ", ")
}

// foldLines shortens a long path: first the calls that return, then stretches of int steps, then its middle.
func foldLines(lines []stepLine) []stepLine {
	if len(lines) > shortPath {
		lines = foldCalls(lines)
	}
	if len(lines) > shortPath {
		lines = foldStretches(lines, dullStretch, 1, func(a, b stepLine) bool {
			return a.kind == Int && b.kind == Int && a.depth == b.depth && a.inLoop == b.inLoop
		})
	}
	if len(lines) > longPath {
		lines = foldStretches(lines, longPath/2, longPath/5, func(a, b stepLine) bool { return a.inLoop == b.inLoop })
	}
	return lines
}

func foldCalls(lines []stepLine) []stepLine {
	var folded []stepLine
	for i := 0; i < len(lines); i++ {
		folded = append(folded, lines[i])
		if end := lines[i].returnsAt; end > i+2 && lines[end].inLoop == lines[i].inLoop {
			folded = append(folded, merge(lines[i+1:end]), lines[end])
			i = end
		}
	}
	return folded
}

// foldStretches keeps only so many lines at each end of every long stretch of lines that are alike.
func foldStretches(lines []stepLine, long, keep int, alike func(a, b stepLine) bool) []stepLine {
	var folded []stepLine
	for len(lines) > 0 {
		n := 1
		for n < len(lines) && alike(lines[0], lines[n]) {
			n++
		}
		if n < long {
			folded = append(folded, lines[:n]...)
		} else {
			folded = append(append(folded, lines[:keep]...), merge(lines[keep:n-keep]))
			folded = append(folded, lines[n-keep:n]...)
		}
		lines = lines[n:]
	}
	return folded
}

func merge(lines []stepLine) stepLine {
	merged := stepLine{first: lines[0].first, last: lines[len(lines)-1].last, depth: lines[0].depth, inLoop: lines[0].inLoop}
	for _, line := range lines {
		merged.length = merged.length.Plus(line.length)
	}
	return merged
}

func (w *textWriter) writeSteps(lines []stepLine, indent string) {
	lines = foldLines(lines)
	numberCells, placeCells, shallowest, loops := 0, 0, 0, false
	for _, line := range lines {
		numberCells, placeCells = len(strconv.Itoa(line.last)), max(placeCells, source.Width(line.place))
		shallowest, loops = min(shallowest, line.depth), line.inLoop
	}
	for i, line := range lines {
		number, what := "", w.palette.Dim("… "+line.length.String()+" steps")
		if line.kind == "" {
			w.leftOut = true
		} else {
			number, what = strconv.Itoa(line.first), w.palette.Cyan(fmt.Sprintf("%-4s", line.kind))+" "+line.change
		}
		margin := fmt.Sprintf("%*s  %s%*s", numberCells, number, line.place, placeCells-source.Width(line.place), "")
		if margin = w.palette.Dim(margin); loops {
			margin += " " + w.palette.Yellow(loopMark(lines, i))
		}
		w.line(indent, margin+"  "+depthIndent(line.depth-shallowest)+what)
	}
}

func loopMark(lines []stepLine, i int) string {
	first, last := i == 0 || !lines[i-1].inLoop, i == len(lines)-1
	switch {
	case !lines[i].inLoop:
		return " "
	case first && last:
		return "↻"
	case first:
		return "┌"
	case last:
		return "└"
	}
	return "│"
}

func depthIndent(depth int) string {
	if depth > deepestIndent {
		return fmt.Sprintf("%*s ", 2*deepestIndent+1, "["+strconv.Itoa(depth)+"]")
	}
	return strings.Repeat("  ", depth)
}
