package verify

// This file warns where the fairness statements leave no run, since any A{…} holds there.

import (
	"context"
	"strconv"
	"strings"
	"sync"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A fairRunSearch is done once for the checks of a group.
type fairRunSearch struct {
	sync.Mutex
	done    bool
	message string // empty if every reachable configuration has a fair run
}

// warnOfUnfairness adds the warning to a result. A verdict that rests on a part
// of the model needs none, since the runs that show it are fair.
func (w *worker) warnOfUnfairness(ctx context.Context, result *Result) {
	if len(w.model.Fairness) == 0 || w.session == nil || w.from != w.turn.group {
		return
	}
	search := &w.turn.fairRuns
	search.Lock()
	defer search.Unlock()
	if !search.done {
		var err error
		search.message, err = w.withoutFairRun(ctx)
		if search.done = err == nil; !search.done {
			search.message = "it is not known whether every reachable configuration has a fair run: " + err.Error()
		}
	}
	if search.message != "" {
		warning := source.Warning{Message: search.message}
		if at := w.model.Fairness[0].Pos; at.File != nil && at.File.Name == w.model.File {
			warning.File, warning.Line = w.model.File, at.Line()
		}
		result.Warnings = append(result.Warnings[:len(result.Warnings):len(result.Warnings)], warning)
	}
}

func (w *worker) withoutFairRun(ctx context.Context) (message string, err error) {
	defer w.afterFailure(&err)
	defer fault.Catch(&err)
	checker, anything := w.session.Checker(), &logic.Formula{Op: logic.True}
	at, found, err := checker.WithoutFairRun(ctx)
	if !found {
		return "", err
	}
	which := "reachable"
	for _, initial := range w.session.Graph.Initial() {
		if at == initial {
			which = "initial"
		}
	}
	if building := w.origin.building; building != nil {
		path, err := checker.Witness(ctx, &logic.Formula{Op: logic.Finally, Sub: []*logic.Formula{not(building)}}, nil, at)
		if path == nil {
			return "", err
		}
		at = at.AfterAll(path.Prefix)
	}
	e, err := w.session.Explainer().ExplainAt(ctx, anything, nil, at)
	if err != nil {
		return "", err
	}
	return "no run is fair from the " + which + " configuration " + shorten.Middle(describe(e), 300) +
		", so every A{…} holds there, and no loop there refutes an AF; check that the `fair` statements can be met", nil
}

// describe names the configuration in which some evidence starts.
func describe(e *trace.Evidence) string {
	c, text := e.Start, e.Start.String()
	if e.IsOfProgram() && len(c.Frames) > 0 {
		text = "at line " + strconv.Itoa(c.Frames[0].Line) + " in " + c.Frames[0].Name
	}
	if values := c.Values(); len(values) > 0 {
		text += " with " + strings.Join(trace.SpellValues(trace.Gather(values)), ", ")
	}
	return text
}
