package summary

// An automaton may need some rounds of a loop to settle, or to come back to
// the same state. This file writes the same infinite run without those rounds.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// tighten returns the shortest prefix and round that it finds for a run.
func tighten(m *pds.Model, prefix, round []trace.Move) (_, _ []trace.Move) {
	for length := 1; length <= len(round)/2; length++ {
		if len(round)%length == 0 && slices.EqualFunc(round[length:], round[:len(round)-length], isSameMove) {
			round = round[:length]
		}
	}
	// The loop can start earlier by a rule and the runs after it, if the round ends with the same.
	whole, start := slices.Concat(prefix, round), len(prefix)
	for i := start - 1; i >= 0 && isSameMove(whole[i], whole[i+len(round)]); i-- {
		if rule := whole[i].Rule; whole[i].Run == nil {
			if rule != pds.StuckLoop && m.Rules[rule].Top == pds.Any || growthOf(m, whole[i:start]) < 0 {
				break
			}
			start = i
		}
	}
	return whole[:start:start], whole[start:][:len(round)]
}

func isSameMove(a, b trace.Move) bool {
	const longestCompared = 1_000
	if a.Run == nil || b.Run == nil || a.Run == b.Run {
		return a == b
	}
	return a.Run.Length == b.Run.Length && a.Run.Length <= longestCompared && slices.EqualFunc(a.Run.Moves, b.Run.Moves, isSameMove)
}

// growthOf returns by how many symbols some moves raise the stack.
func growthOf(m *pds.Model, moves []trace.Move) (growth int) {
	for _, move := range moves {
		if move.Run != nil {
			growth--
		} else if move.Rule != pds.StuckLoop {
			growth += len(m.Push(move.Rule)) - 1
		}
	}
	return growth
}
