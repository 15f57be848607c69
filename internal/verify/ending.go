package verify

import (
	"context"
	"slices"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read"
)

// An Ending tells how paths of the model can end, where its author may not
// expect that. It is empty unless some check has explored the whole model.
type Ending struct {
	Stuck *pds.Config // of a model of rules: a reachable configuration in which none applies
	Empty *pds.Config // and one with an empty stack, if the end of a path matters to some check
	Why   string      // of a model with variables: the statement at which a run gets stuck

	Matters bool // such an end can settle one of the checks, or hide runs that the author expects
}

// noteEnding looks at the graph of the current check, unless another check of its group has.
func (w *worker) noteEnding(ctx context.Context) {
	if !w.Endings || w.Stuck != pds.StuckEnds || w.model.system != nil {
		return
	}
	if w.byPaper() && w.openWhole(ctx) != nil || w.session == nil || w.from != w.turn.group {
		return
	}
	w.turn.endingOf.Do(func() {
		ending := w.model.endingOf(w.session.Graph, w.turn.how.Formulas)
		w.mu.Lock()
		defer w.mu.Unlock()
		if ending != (Ending{}) && (w.ending == Ending{} || w.turn.first < w.endingBy) {
			w.ending, w.endingBy = ending, w.turn.first
		}
	})
}

func (m *Model) endingOf(graph *summary.Graph, formulas []*logic.Formula) (ending Ending) {
	if graph.Model().Expansion != nil {
		why := graph.WhyStuck()
		return Ending{Why: why, Matters: why != ""}
	}
	matters := slices.ContainsFunc(formulas, summary.AsksAboutWholePaths)
	if !matters && m.Format == string(read.Program) { // which gets stuck where it exits
		return Ending{}
	}
	if example, ok := graph.StuckExample(); ok {
		return Ending{Stuck: &example, Matters: matters}
	}
	if !matters {
		return Ending{}
	}
	if example, ok := graph.EmptyStackExample(); ok {
		ending.Empty, ending.Matters = &example, true
	}
	return ending
}
