package trace

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// A Row is a step that has no steps inside: one rule, or a call whose run was left out.
type Row struct {
	*Step
	Index int // of the step in Evidence.Steps which this row is, or is part of

	// What the step leads to:
	Height int    // of the stack
	Top    string // if there is one
	Depth  int    // in calls; it starts at 0, and is negative once the first procedure has returned

	Return int // of a call: the index of the row that returns from it, or 0 if none does
}

// Length returns how many rules the row stands for.
func (r Row) Length() Count { return max(1, r.Omitted) }

// A Walk is a path laid flat: each Over step is replaced by those inside it.
type Walk struct {
	*Evidence
	Rows []Row
	Last Config
	// Taken counts the steps so far, at the start and after each row.
	Taken []Count
}

// Walk lays the path flat. Its steps are counted on from those taken on the way to it.
func (e *Evidence) Walk(taken Count) *Walk {
	walk := &Walk{Evidence: e, Last: e.Start, Taken: []Count{taken}}
	if len(e.Steps) == 0 {
		return walk
	}
	w := rowWriter{rows: make([]Row, 0, len(e.Steps)), stack: slices.Clone(e.Start.Stack), lowest: len(e.Start.Stack)}
	slices.Reverse(w.stack)
	for i, step := range e.Steps {
		w.add(step, i)
	}
	slices.Reverse(w.stack)
	walk.Rows, walk.Last = w.rows, Config{State: w.rows[len(w.rows)-1].State, Stack: w.stack}
	if scene := w.rows[len(w.rows)-1].Scene; scene != nil {
		walk.Last.Scene = *scene
	}
	for i, row := range walk.Rows {
		walk.Taken = append(walk.Taken, walk.Taken[i].Plus(row.Length()))
	}
	return walk
}

type rowWriter struct {
	rows   []Row
	stack  []string // bottom first
	open   []int    // the rows of the calls that have not returned
	depth  int
	lowest int // of the heights so far
}

func (w *rowWriter) add(step *Step, index int) {
	if len(step.Steps) > 0 {
		for _, inner := range step.Steps {
			w.add(inner, index)
		}
		return
	}
	w.stack = w.stack[:max(0, len(w.stack)-1)]
	for _, symbol := range slices.Backward(step.Push) {
		w.stack = append(w.stack, symbol)
	}
	height := len(w.stack)
	switch innermost := len(w.open) - 1; {
	case step.Kind == Call:
		w.open, w.depth = append(w.open, len(w.rows)), w.depth+1
	case innermost >= 0 && height < w.rows[w.open[innermost]].Height:
		w.rows[w.open[innermost]].Return = len(w.rows)
		w.open, w.depth = w.open[:innermost], w.depth-1
	case step.Kind == Ret && height < w.lowest:
		w.depth--
	}
	w.lowest = min(w.lowest, height)
	row := Row{Step: step, Index: index, Height: height, Depth: w.depth}
	if height > 0 {
		row.Top = w.stack[height-1]
	}
	w.rows = append(w.rows, row)
}

// RowsBefore returns how many rows belong to the first so many of Evidence.Steps.
func (p *Walk) RowsBefore(steps int) int {
	count, _ := slices.BinarySearchFunc(p.Rows, steps, func(row Row, index int) int { return row.Index - index })
	return count
}

// Position returns the last position that no more than so many steps lead to from the path's start.
// Position 0 is the start, and position i follows row i-1.
func (p *Walk) Position(steps Count) int {
	after, exact := slices.BinarySearch(p.Taken, p.Taken[0].Plus(steps))
	if exact {
		return after
	}
	return after - 1
}

// Config returns the configuration at a position, in time linear in the steps before it.
func (p *Walk) Config(position int) Config {
	part := Evidence{Start: p.Start}
	for _, row := range p.Rows[:position] {
		part.Steps = append(part.Steps, row.Step)
	}
	return part.Walk(0).Last
}

// Scene returns the values at a position.
func (p *Walk) Scene(position int) Scene {
	if position == 0 || p.Rows[position-1].Scene == nil {
		return p.Start.Scene
	}
	return *p.Rows[position-1].Scene
}

// BareMoments returns the moments that are worth a line of their own: those that no reason
// explains further, that no other implies, and that say more than that the run is infinite.
func (p *Walk) BareMoments() []Moment {
	return slices.DeleteFunc(slices.Clone(p.Moments), func(m Moment) bool {
		isImplied := !m.Forever && slices.ContainsFunc(p.Moments, func(other Moment) bool {
			return other.Forever && other.Step == m.Step && other.Formula == m.Formula
		})
		return isImplied || m.SaysRunIsInfinite() || slices.ContainsFunc(p.Because, func(reason *Evidence) bool {
			return reason.Core == m.Core && p.RowsBefore(reason.After) == p.Position(m.Step)
		})
	})
}

// SaysRunIsInfinite reports whether the moment is that of G X true, with which Moped's queries start.
func (m Moment) SaysRunIsInfinite() bool {
	return m.Forever && m.Verdict == Holds && m.Core.Op == logic.LinearNext && !m.Core.Abstract && !m.Core.Caller && m.Core.Sub[0].Op == logic.True
}

// Continuation returns the reason whose path goes on from the end of e's, so
// that the two read as one, or nil. Of several it takes the last that has steps.
func (e *Evidence) Continuation() (next *Evidence) {
	if e.Path != "" && e.End != Goal {
		return nil
	}
	for _, reason := range e.Because {
		if reason.Throughout || reason.After != len(e.Steps) {
			continue
		}
		if reason.Path == "" {
			reason = reason.Continuation()
		}
		if reason != nil && (next == nil || len(reason.Steps) > 0) {
			next = reason
		}
	}
	return next
}

// IsOfProgram reports whether the steps are statements, and the symbols procedures.
func (e *Evidence) IsOfProgram() bool { return e.Listing != nil && e.Listing.Program }

// Growth returns by how many symbols the stack grows in one round of the loop.
func (e *Evidence) Growth() int {
	growth := 0
	if e.Loop != nil {
		for _, step := range e.Steps[*e.Loop:] {
			growth += len(step.Push) - 1
		}
	}
	return max(0, growth) // the step of --stuck loop on an empty stack pops nothing
}
