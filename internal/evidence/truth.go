package evidence

import (
	"slices"

	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/summary"
	"github.com/bcaret/bcaret/internal/trace"
)

// maxTruths is how many subformulas of a path's formula are decided at each step.
const maxTruths = 64

// truthAlong decides a claim's formula and its subformulas at some positions.
// It stops at a quantifier, under which a subformula has no truth of its own.
func (j *job) truthAlong(c claim, positions []summary.Position) []trace.Truth {
	var truths []trace.Truth
	var add func(f *logic.Formula, level int)
	add = func(f *logic.Formula, level int) {
		if len(truths) == maxTruths || j.textLeft <= 0 {
			return
		}
		truth := trace.Truth{Formula: f.String(), Level: level, Holds: make([]bool, len(positions))}
		j.textLeft -= len(truth.Formula)
		asked := f
		if len(positions) > 1 && quantifiesHere(f) {
			// The engine tries the values anew at each position, but solves an until once for all.
			asked = &logic.Formula{Op: logic.Until, Sub: []*logic.Formula{{Op: logic.False}, f}}
		}
		for i, at := range positions {
			truth.Holds[i] = j.decide(asked, c.env, at).holds
		}
		if truths = append(truths, truth); !isQuantifier(f.Op) {
			for _, sub := range f.Sub {
				add(sub, level+1)
			}
		}
	}
	add(c.formula, 0)
	return truths
}

// quantifiesHere reports whether a formula has a quantifier outside its temporal operators.
func quantifiesHere(f *logic.Formula) bool {
	return isQuantifier(f.Op) || !f.Op.Temporal() && slices.ContainsFunc(f.Sub, quantifiesHere)
}
