// Package verify runs checks on a model: with either engine, within limits,
// side by side, and with the results in order.
package verify

import (
	"context"
	"errors"
	"time"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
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
	// IncludeSetup decides formulas at the model's initial configurations even
	// if those lie in Model.Setup, as a file's own question expects.
	IncludeSetup bool

	Explain bool // find evidence
	Truth   bool // with the truth of the subformulas at each of its steps
	Vacuity bool // find the subformulas that do not affect the verdict

	Timeout time.Duration // for each check; 0 means none
	Jobs    int           // checks at a time; 0 means one for each core
}

// A Verdict is the answer to a check.
type Verdict uint8

const (
	Unknown Verdict = iota
	Holds
	Fails
)

func (v Verdict) String() string { return [...]string{"unknown", "holds", "fails"}[v] }

// A Result is what became of a check.
type Result struct {
	Check    logic.Check
	Verdict  Verdict
	Reason   error // why the verdict is Unknown
	Canceled bool  // the Reason is that the whole run was stopped
	Time     time.Duration

	Evidence    *trace.Evidence
	EvidenceErr error // why Evidence is missing; the verdict stands
	Vacuity     *trace.Vacuity
}

// settle records an engine's answer.
func (r *Result) settle(holds bool, err error) {
	switch {
	case err != nil:
		r.Verdict, r.Reason = Unknown, err
	case holds:
		r.Verdict = Holds
	default:
		r.Verdict = Fails
	}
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
