package evidence

import (
	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/summary"
	"github.com/bcaret/bcaret/internal/trace"
)

// maxTruths is how many subformulas are decided at each step.
const maxTruths = 64

// addTruth decides the whole formula and its subformulas at some positions of
// a reason. It goes under a quantifier only if the reason gives its variable a value.
func (j *job) addTruth(e *trace.Evidence, r *reason, positions []summary.Position) {
	var add func(f *logic.Formula, env *logic.Bindings, truth trace.Truth)
	add = func(f *logic.Formula, env *logic.Bindings, truth trace.Truth) {
		if len(e.Truth) == maxTruths || j.textLeft <= 0 {
			e.TruthCut = true
			return
		}
		holds, err := j.checker.HoldsAlong(j.ctx, f, env, positions)
		stopOn(err)
		truth.Formula, truth.Own, truth.Holds = f.String(), f == r.core.formula, holds
		e.Truth, j.textLeft = append(e.Truth, truth), j.textLeft-len(truth.Formula)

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
