package terminal

import "github.com/bcaret/bcaret/internal/model/trace"

const (
	// fewLines is how many lines a path may take before any are folded, and manyLines how many after.
	fewLines, manyLines = 30, 48
	// fewestHidden is how many lines in a row are worth hiding.
	fewestHidden = 3
)

// A stepLine shows the rows from first to last.
type stepLine struct {
	first, last int
	hidden      bool // only their number is shown; otherwise they are one row, or one whole call
}

// fold returns the lines of a path. A long one loses, until it is short enough: int
// steps that change nothing but the top symbol; the inside of calls; all but the calls that stay open; its middle.
func (p walk) fold() []stepLine {
	lines := make([]stepLine, len(p.Rows))
	for i := range lines {
		lines[i] = stepLine{first: i, last: i}
	}
	lines = p.hideMinor(lines, 1, func(l stepLine) bool {
		row, before := p.Rows[l.first], p.before(l.first)
		return row.Kind == trace.Int && row.State == before.State && row.Height == before.Height && row.Changed == nil && !p.cited[l.first]
	})
	if len(lines) > fewLines {
		lines = p.foldCalls(lines)
	}
	lines = p.hideMinor(lines, fewLines/3, func(l stepLine) bool {
		return p.Rows[l.last].Depth == p.before(l.first).Depth && !p.cited[l.last]
	})
	if len(lines) > manyLines {
		lines = p.hideStretches(lines, fewLines/3, func(stepLine) bool { return true })
	}
	return lines
}

// hideMinor hides stretches of minor lines, and keeps as many at their ends as there is room for, up to most.
func (p walk) hideMinor(lines []stepLine, most int, minor func(stepLine) bool) []stepLine {
	shorter := lines
	for keep := most; keep > 0 && len(shorter) > fewLines; keep /= 2 {
		shorter = p.hideStretches(lines, keep, minor)
	}
	return shorter
}

// foldCalls makes one line of each call that returns, the most deeply nested first, as far as needed.
func (p walk) foldCalls(lines []stepLine) []stepLine {
	var returns []int // of the calls around a line
	nesting, atNesting := make([]int, len(lines)), []int{0}
	for i, line := range lines {
		for len(returns) > 0 && returns[len(returns)-1] < line.first {
			returns = returns[:len(returns)-1]
		}
		nesting[i] = len(returns)
		atNesting[nesting[i]]++
		if end := p.Rows[line.first].Return; end > 0 && p.inLoop(end) == p.inLoop(line.first) {
			returns, atNesting = append(returns, end), append(atNesting, 0)
		}
	}
	deepest := 0
	for shown := atNesting[0]; deepest+1 < len(atNesting) && shown+atNesting[deepest+1] <= fewLines; deepest++ {
		shown += atNesting[deepest+1]
	}
	var folded []stepLine
	for i, line := range lines {
		if nesting[i] <= deepest {
			folded = append(folded, line)
		} else {
			folded[len(folded)-1].last = line.last
		}
	}
	return folded
}

// hideStretches keeps only so many lines at each end of every long stretch of minor lines.
func (p walk) hideStretches(lines []stepLine, keep int, minor func(stepLine) bool) []stepLine {
	var kept []stepLine
	for len(lines) > 0 {
		n := 1
		for minor(lines[0]) && n < len(lines) && minor(lines[n]) && p.inLoop(lines[n].first) == p.inLoop(lines[0].first) {
			n++
		}
		if n < 2*keep+fewestHidden {
			kept, lines = append(kept, lines[:n]...), lines[n:]
			continue
		}
		// What was hidden before, and touches the middle, joins it.
		from, to := keep, n-keep
		if lines[from-1].hidden {
			from--
		}
		if lines[to].hidden {
			to++
		}
		kept = append(append(kept, lines[:from]...), stepLine{lines[from].first, lines[to-1].last, true})
		kept, lines = append(kept, lines[to:n]...), lines[n:]
	}
	return kept
}
