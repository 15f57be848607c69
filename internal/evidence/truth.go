package evidence

import (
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
		holds, err := j.checker.HoldsAlong(j.ctx, f, c.env, positions)
		stopOn(err)
		truth := trace.Truth{Formula: f.String(), Level: level, Holds: holds}
		j.textLeft -= len(truth.Formula)
		if truths = append(truths, truth); !isQuantifier(f.Op) {
			for _, sub := range f.Sub {
				add(sub, level+1)
			}
		}
	}
	add(c.formula, 0)
	return truths
}
