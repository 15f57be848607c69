package verify

import (
	"context"
	"time"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/abpds"
	"github.com/bcaret/bcaret/internal/model/logic"
)

// Membership returns the one check of an alternating system.
func Membership(system *abpds.System) logic.Check {
	return logic.Check{Name: "accepted", Text: system.Question()}
}

// Accepts decides Membership.
func Accepts(ctx context.Context, system *abpds.System, timeout time.Duration) Result {
	start := time.Now()
	clock, cancel := limit.WithTimeout(ctx, timeout)
	defer cancel()
	result := Result{Check: Membership(system)}
	result.settle(system.Accepts(clock))
	result.Time = time.Since(start)
	result.Canceled = canceled(ctx, result.Reason)
	return result
}
