package explain

import (
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// maxTruths is how many subformulas are decided at each step, and longestTruth how much of each is spelt.
const maxTruths, longestTruth = 64, 4_000

// addTruth decides the whole formula and its subformulas at some positions of
// a reason. It goes under a quantifier only if the reason gives its variable a value.
func (j *job) addTruth(e *trace.Evidence, r *reason, positions []summary.Position) {
	var add func(f *logic.Formula, env *logic.Bindings, truth trace.Truth)
	add = func(f *logic.Formula, env *logic.Bindings, truth trace.Truth) {
		if len(e.Truth) == maxTruths {
			e.TruthCut = true
			return
		}
		holds, err := j.checker.HoldsAlong(j.ctx, f, env, positions)
		stopOn(err)
		truth.Formula, truth.Own, truth.Holds = j.laneText(f), f == r.core.formula, holds
		e.Truth = append(e.Truth, truth)

		under := trace.Truth{Level: truth.Level + 1}
		if isQuantifier(f.Op) {
			b := r.core.env
			for b != nil && j.boundBy[b] != f {
				b = b.Outer
			}
			if b == nil {
				return
			}
			env, under.Variable, under.Value = env.With(b.Variable, b.Value), "$"+b.Variable, b.Value
		}
		for _, sub := range f.Sub {
			add(sub, env, under)
		}
	}
	add(j.whole.formula, j.whole.env, trace.Truth{})
}

// laneText spells a subformula once for all the paths of a check.
func (j *job) laneText(f *logic.Formula) string {
	if j.laneTexts[f] == "" {
		j.laneTexts[f] = shorten.Middle(f.String(), longestTruth)
	}
	return j.laneTexts[f]
}
