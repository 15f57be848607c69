package terminal

import (
	"strconv"

	"github.com/bcaret/bcaret/internal/model/trace"
)

// A walk is a path that is being written.
type walk struct {
	*trace.Walk
	cited map[int]bool // the rows whose numbers stand in the lines under the path
}

func newWalk(e *trace.Evidence, taken trace.Count) walk {
	p := walk{e.Walk(taken), map[int]bool{}}
	for _, fair := range e.Fair {
		p.cited[p.Position(fair.Step)-1] = true
	}
	for _, moment := range e.Moments {
		p.cited[p.Position(moment.Step)-1] = true
	}
	return p
}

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

// changed returns the values that the step or the whole call of a line changes.
func (p walk) changed(line stepLine) []trace.Value {
	if line.last == line.first {
		return p.Rows[line.last].Changed
	}
	return trace.Changes(p.Scene(line.first), p.Scene(line.last+1))
}
