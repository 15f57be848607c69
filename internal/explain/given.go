package explain

import (
	"context"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// This file explains a verdict by a path that the caller has found, such as a lightest one.

// reaching returns the claim under any negations, if one finite path from the start shows that.
func reaching(c claim) (core claim, ok bool) {
	for c.formula.Op == logic.Not {
		c = c.sub(0).opposite()
	}
	op := c.formula.Op
	return c, logic.Finally <= op && op <= logic.Release && !c.formula.Abstract && c.isExistential() && !c.until().weak
}

// Reachability returns the E[φ U ψ] whose paths show that f holds, or that it fails; not ok if there is none.
func Reachability(f *logic.Formula, holds bool) (until *logic.Formula, ok bool) {
	core, ok := reaching(claim{formula: f, holds: holds})
	if !ok {
		return nil, false
	}
	return core.until().formula(), true
}

// ExplainBy returns the evidence for a verdict at a position, given a path of its Reachability.
func (x *Explainer) ExplainBy(ctx context.Context, f *logic.Formula, holds bool, at summary.Position, moves []trace.Move) (_ *trace.Evidence, err error) {
	defer limit.Catch(&err)
	defer catchAbort(&err)
	j := x.newJob(ctx)
	r := &reason{claim: claim{formula: f, holds: holds}, at: at, path: &trace.Path{Start: at.Config(), Prefix: moves, End: trace.Goal}}
	r.core, _ = reaching(r.claim)
	stopOn(j.replayer.Path(ctx, r.path))
	j.proveAlong(r, r.core.until())
	return j.finish(j.layOut(r)), nil
}
