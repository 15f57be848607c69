package explain

import (
	"slices"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// maxTruths is how many subformulas are decided at each step, and longestTruth how much of each is spelt.
const maxTruths, longestTruth = 64, 4_000

// addTruth decides the whole formula and its subformulas at some points of
// a reason. It goes under a quantifier only if the reason gives its variable a value.
func (j *job) addTruth(e *trace.Evidence, r *reason, points []point) {
	positions := make([]summary.Position, len(points))
	for i, p := range points {
		positions[i] = p.at
	}
	var add func(f *logic.Formula, env *logic.Bindings, truth trace.Truth)
	add = func(f *logic.Formula, env *logic.Bindings, truth trace.Truth) {
		if len(e.Truth) == maxTruths {
			e.TruthCut = true
			return
		}
		under := truth
		if j.isKnownAtEachStep(f) {
			holds, err := j.checker.HoldsAlong(j.ctx, f, env, positions)
			stopOn(err)
			truth.Formula, truth.Own, truth.Holds = j.truthText(f), f == r.core.formula, holds
			e.Truth, under = append(e.Truth, truth), trace.Truth{Level: truth.Level + 1}
		}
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

// isKnownAtEachStep reports whether a formula has a truth in a configuration, and the graph can tell which.
func (j *job) isKnownAtEachStep(f *logic.Formula) bool {
	if f.Op.Linear() || j.Partial && (f.Op.Temporal() || f.Op == logic.Hang) {
		return false
	}
	return f.Op.Temporal() || !slices.ContainsFunc(f.Sub, func(sub *logic.Formula) bool { return !j.isKnownAtEachStep(sub) })
}

// truthText spells a subformula once for all the paths of a check.
func (j *job) truthText(f *logic.Formula) string {
	if j.truthTexts[f] == "" {
		j.truthTexts[f] = shorten.Middle(f.String(), longestTruth)
	}
	return j.truthTexts[f]
}
