package linear

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/trace"
)

// A leg is a way of a sweep that has become a part of a run.
type leg struct {
	*sweep
	last wayID
}

func (l leg) way() *way { return l.ways.at(l.last) }

// moves spells a leg. It fills in each trace.Run from a list, since they nest too deep for recursion.
func (l leg) moves() []trace.Move {
	runs := map[wayID]*trace.Run{}
	var unfilled []wayID
	spell := func(last wayID) (moves []trace.Move) {
		for pending := []wayID{last}; len(pending) > 0; {
			l.guard.Reserve(64)
			w := l.ways.at(pop(&pending))
			if w.before == 0 {
				continue
			}
			pending = append(pending, w.before)
			from := l.nodes.at(l.ways.at(w.before).node).Point
			if w.step != noStep {
				moves = append(moves, trace.Move{Rule: l.model.Rule(from, int(w.step))})
			}
			if w.callee == 0 {
				continue
			}
			inner := l.ways.at(w.callee)
			state, isOneSymbol := l.model.Pops(from, l.nodes.at(inner.node).Point)
			if !isOneSymbol {
				pending = append(pending, w.callee)
				continue
			}
			if runs[w.callee] == nil {
				runs[w.callee], unfilled = &trace.Run{Length: inner.length, To: state}, append(unfilled, w.callee)
			}
			moves = append(moves, trace.Move{Run: runs[w.callee]})
		}
		slices.Reverse(moves)
		return moves
	}
	moves := spell(l.last)
	for len(unfilled) > 0 {
		id := pop(&unfilled)
		runs[id].Moves = spell(id)
	}
	return moves
}

// stepsTo returns how many steps of a leg come before the first with a global mark, which it must have.
func (l leg) stepsTo(mark marks) (steps trace.Count) {
	for w := l.way(); ; {
		before := l.ways.at(w.before)
		if l.common(before.marks, mark) != 0 {
			w = before
			continue
		}
		if steps = steps.Plus(before.length); w.callee == 0 {
			return steps
		}
		w = l.ways.at(w.callee)
	}
}
