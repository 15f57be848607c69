package lightest

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// This file turns facts into moves. Runs nest as deep as a model's calls, so nothing here recurses.

type writer[Node comparable] struct {
	*search[Node]
	runs     map[factID]*trace.Run // by the way to their exit
	unfilled []factID
}

func (s *search[Node]) runTo(goal factID) *Run {
	w := &writer[Node]{search: s, runs: map[factID]*trace.Run{}}
	run := &Run{Weight: slices.Clone(s.total(goal)[:s.weights.Places])}
	first := goal
	for id := goal; id != none; id = s.frames[s.facts[id].in].opener {
		run.Moves, first = w.appendBackwards(run.Moves, id), id
	}
	slices.Reverse(run.Moves)
	for s.facts[first].before != none {
		first = s.facts[first].before
	}
	run.Start = slices.Index(s.Starts(), s.facts[first].at)

	for i := 0; i < len(w.unfilled); i++ {
		callee := w.runs[w.unfilled[i]]
		callee.Moves = w.appendBackwards(nil, w.unfilled[i])
		slices.Reverse(callee.Moves)
	}
	slices.Sort(w.unfilled)
	for _, id := range w.unfilled {
		w.runs[id].Length = trace.Length(w.runs[id].Moves)
	}
	return run
}

// appendBackwards appends the moves of a fact, last first.
func (w *writer[Node]) appendBackwards(moves []trace.Move, id factID) []trace.Move {
	for pending := []factID{id}; len(pending) > 0; {
		w.guard.Reserve(64)
		f := w.facts[pending[len(pending)-1]]
		if f.before == none {
			pending = pending[:len(pending)-1]
			continue
		}
		pending[len(pending)-1] = f.before
		if f.callee == none {
			moves = append(moves, trace.Move{Rule: f.rule})
		} else if to, isRun := w.Popped(w.facts[f.before].at, w.facts[f.callee].at); isRun {
			moves = append(moves, trace.Move{Run: w.runOf(f.callee, to)})
		} else {
			pending = append(pending, f.callee)
		}
	}
	return moves
}

func (w *writer[Node]) runOf(exit factID, to pds.State) *trace.Run {
	if w.runs[exit] == nil {
		w.runs[exit], w.unfilled = &trace.Run{To: to}, append(w.unfilled, exit)
	}
	return w.runs[exit]
}
