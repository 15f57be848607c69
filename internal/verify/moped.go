package verify

import (
	"context"
	"slices"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/moped"
)

// warnOfNoInfiniteRun is for a check that speaks only of infinite runs, as Moped's LTL does.
// If there is none, it holds whatever it claims.
func (w *worker) warnOfNoInfiniteRun(ctx context.Context, result *Result) {
	if result.Verdict != Holds || !moped.IsAboutInfiniteRuns(result.Check.Formula) {
		return
	}
	allEnd, err := w.decide(ctx, moped.AllRunsEnd)
	if err == nil && allEnd {
		result.Warnings = append(slices.Clip(result.Warnings), source.Warning{
			Message: "every run of the model ends, and Moped's LTL speaks only of runs that never do, so any such formula holds",
		})
	}
}
