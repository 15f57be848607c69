package verify

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/engine/lightest"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/explain"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// This file gives a check a run of least weight as its evidence.

// lighten fills in the weight and the evidence of a result, and reports whether a run shows its verdict.
func (w *worker) lighten(ctx context.Context, result *Result) bool {
	f, holds := result.Check.Formula, result.Verdict == Holds
	until, isShown := explain.Reachability(f, holds)
	if !isShown {
		if _, wouldBe := explain.Reachability(f, !holds); !wouldBe {
			result.Warnings = append(slices.Clip(result.Warnings), source.Warning{
				Message: "--lightest is for reachability: EF and E[U], and their opposites AG, A[W] and A[R]. This check gets no weight",
			})
		}
		return false
	}
	result.Evidence, result.EvidenceErr = w.explainLightest(ctx, result, until)
	return true
}

func (w *worker) explainLightest(ctx context.Context, result *Result, until *logic.Formula) (_ *trace.Evidence, err error) {
	defer w.afterFailure(&err)
	defer fault.Catch(&err)
	if building := w.origin.building; building != nil {
		keep := &logic.Formula{Op: logic.Or, Sub: []*logic.Formula{building, until.Sub[0]}}
		until = &logic.Formula{Op: logic.Until, Sub: []*logic.Formula{keep, w.origin.once(until.Sub[1])}}
	}
	run, err := w.findLightest(ctx, until)
	if err != nil || run == nil {
		return nil, cmp.Or(err, errors.New("by the semantics, no run shows this verdict"))
	}
	result.Weight = &Weight{Parts: run.Weight, Vector: w.model.Weights != nil && w.model.Weights.Vector}
	start, moves := w.model.skipBuilding(w.session.Graph.Initial()[run.Start], run.Moves)
	return w.session.Explainer().ExplainBy(ctx, result.Check.Formula, result.Verdict == Holds, start, moves)
}

// findLightest leaves the session on the graph in which it has found the run. If a part of the model
// has settled the verdict, it looks at ever larger parts, until one has all that is lighter.
func (w *worker) findLightest(ctx context.Context, until *logic.Formula) (*lightest.Run, error) {
	isLocal := func(f *logic.Formula) bool { return summary.ShownByRuns(f, true) && summary.ShownByRuns(f, false) }
	if w.session == nil || !isLocal(until.Sub[0]) || !isLocal(until.Sub[1]) {
		if err := w.openWhole(ctx); err != nil {
			return nil, err
		}
	}
	how := w.model.exploring(w.Options, until)
	how.Budget, how.Order = firstBudget, summary.BreadthFirst
	for {
		paths, err := w.session.Checker().Paths(ctx, until)
		if err != nil {
			return nil, err
		}
		run, err := lightest.Find(ctx, paths, w.model.weights())
		if run != nil || !w.session.Graph.Partial() || err != nil && !errors.Is(err, lightest.ErrIncomplete) {
			return run, err
		}
		how.Budget *= budgetGrowth
		part, err := summary.Explore(ctx, w.origin.rules, w.origin.init, how)
		if err != nil {
			return nil, err
		}
		w.session = &Session{Graph: part, model: w.model, options: w.Options}
	}
}

// weights gives each step the weight 1 if the model has none, and none to a rule that only builds an initial configuration.
func (m *Model) weights() lightest.Weights {
	one, places := []int64{1}, 1
	if m.Weights != nil {
		places = max(m.Weights.Places, 1)
	}
	return lightest.Weights{Places: places, Of: func(id pds.RuleID) []int64 {
		switch {
		case m.Generator == nil && int(id) >= len(m.Rules):
			return nil
		case m.Weights == nil:
			return one
		}
		return m.Weights.Of(id)
	}}
}

// refuseLightest says why a model cannot have lightest runs, if they are wanted.
func (m *Model) refuseLightest(options Options) error {
	switch {
	case !options.Lightest:
	case m.system != nil:
		return errors.New("--lightest needs runs, and an alternating system has trees")
	case m.Weights != nil:
		return m.Weights.Unusable
	}
	return nil
}
