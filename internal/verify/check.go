// Package verify is the one way into the engines, for the commands, the library
// and the scanner. It loads a model, decides its checks and explains them: with
// either engine, within limits, side by side, and with the results in order.
package verify

import (
	"context"
	"errors"
	"time"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// An Engine is a way to decide formulas.
type Engine uint8

const (
	Summary     Engine = iota // the default
	ABPDS                     // the paper's reduction, repaired
	AsPublished               // the paper's reduction, as printed
)

// Options say how to check. The zero value is the default.
type Options struct {
	Engine Engine
	Stuck  pds.Stuck

	// From replaces the model's initial configurations.
	From []pds.Config

	Explain bool // find evidence
	Truth   bool // with the truth of the subformulas at each of its steps
	Vacuity bool // find the subformulas that do not affect the verdict
	Endings bool // fill the Ending that Run returns

	Lightest bool // give a run of least weight as the evidence of reachability

	Timeout time.Duration // for each check; 0 means none
	Jobs    int           // checks at a time; 0 means one for each core

	Explored func(heads int) // if set, it is told of progress, from any goroutine
}

// A Verdict is the answer to a check.
type Verdict = trace.Verdict

// The verdicts.
const Unknown, Holds, Fails = trace.Unknown, trace.Holds, trace.Fails

// A Weight is that of a run.
type Weight struct {
	Parts  []int64
	Vector bool // the model's weights are lists, even if of one number
}

// A Result is what became of a check.
type Result struct {
	Check    logic.Check
	Verdict  Verdict
	Reason   error // why the verdict is Unknown
	Canceled bool  // the Reason is that the whole run was stopped
	Time     time.Duration
	Warnings []source.Warning // those of the Check, and then those found in deciding it
	Weight   *Weight          // of the lightest run, under Options.Lightest

	Evidence    *trace.Evidence
	EvidenceErr error // why Evidence is missing; the verdict stands
	Vacuity     *trace.Vacuity
}

// canceled reports whether a verdict is missing because ctx was ended, and not by a limit.
func canceled(ctx context.Context, reason error) bool {
	return reason != nil && errors.Is(reason, context.Cause(ctx)) && !errors.As(reason, new(*limit.Error))
}

// A Tally counts results.
type Tally struct {
	Holds, Fails, Unknown, Canceled int
}

// Add counts r in one of the fields.
func (t *Tally) Add(r Result) {
	switch {
	case r.Canceled:
		t.Canceled++
	case r.Verdict == Holds:
		t.Holds++
	case r.Verdict == Fails:
		t.Fails++
	default:
		t.Unknown++
	}
}
