package verify

// This file stops a check early. While the whole model is being explored, probes
// look at growing parts of it for the runs that would settle the check.

import (
	"context"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
)

const (
	firstBudget  = 1 << 10 // in heads
	budgetGrowth = 4
	// A probe is due once the whole exploration has met so many times as many nodes.
	// So probes add a fraction to a check that they cannot settle, and a small model has none.
	probeLag = 24
)

// probe returns a session on a part of the model that decides f, or nil.
//
// Which probes are due depends on how far the exploration gets and not on the clock,
// so that a check always has the same evidence.
func (w *worker) probe(ctx context.Context, whole *exploration, how summary.Options, f *logic.Formula) *Session {
	if !summary.ShownByRuns(f, true) && !summary.ShownByRuns(f, false) || summary.HidesHang(w.model.Model, w.model.Fairness) {
		return nil
	}
	m := w.model
	for how.Budget = firstBudget; ctx.Err() == nil; how.Budget *= budgetGrowth {
		// Each probe indexes the written rules again. After a limit, probes are all that is left.
		due := whole.passes(ctx, probeLag*(how.Budget+len(m.Rules)/2)) || whole.failed() && whole.passes(ctx, how.Budget/budgetGrowth)
		for _, how.Order = range []summary.Order{summary.BreadthFirst, summary.RandomWalks, summary.DepthFirst} {
			if !due || whole.succeeded() && !w.Explain {
				return nil
			}
			part, err := summary.Explore(ctx, w.origin.rules, w.origin.init, how)
			if err != nil {
				return nil
			}
			session := &Session{Graph: part, model: m, options: w.Options}
			holds, err := session.Checker().Holds(ctx, f)
			if err != nil {
				return nil
			}
			if part.Decides(f, holds) {
				return session
			}
		}
	}
	return nil
}
