package bcaret

import (
	"context"
	"errors"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/render/terminal"
	"github.com/bcaret/bcaret/internal/verify"
)

// A Verdict is the answer to a check.
type Verdict uint8

const (
	Unknown Verdict = iota // the check did not finish
	Holds                  // in every initial configuration
	Fails                  // in some initial configuration
)

// String returns "holds", "fails" or "unknown".
func (v Verdict) String() string { return verify.Verdict(v).String() }

// Options say how to check. The zero value is the default.
type Options struct {
	From       string // a configuration such as "p<a b>", in place of the initial ones
	StuckLoops bool   // where no rule applies, a path stays forever and does not end
	ABPDS      bool   // use the paper's reduction: far slower, and a second opinion
	Explain    bool   // fill Result.Explanation
	MaxMemory  int64  // give up once the whole process holds so many bytes; 0 means never
}

// A Result is what a check found.
type Result struct {
	Verdict Verdict

	// Explanation is a witness or a counterexample, as `bcaret check --explain`
	// shows it, or the reason why there is none. It is for people to read.
	Explanation string
}

// Check decides a formula of m. The verdict is [Unknown] exactly if there is an
// error: the cause of the context's end, [ErrLimit], or an [*Error] in Options.From.
func (m *Model) Check(ctx context.Context, f *Formula, options Options) (result Result, err error) {
	defer publish(&err)
	defer fault.Catch(&err)
	if m == nil || m.scope == nil {
		return Result{}, errNoModel
	}
	if f == nil || f.model != m {
		return Result{}, errors.New("bcaret: this Formula does not come from this model's Parse or Checks")
	}
	how, err := options.forModel(m.system.Model)
	if err != nil {
		return Result{}, err
	}
	how.IncludeSetup = f.includesSetup
	m.system.Run(limit.WithMemory(ctx, options.MaxMemory), []logic.Check{f.check}, how, func(r verify.Result) {
		result.Verdict, err = Verdict(r.Verdict), r.Reason
		if r.Evidence != nil {
			result.Explanation = terminal.Evidence(r.Evidence, terminal.Style{})
		} else if r.EvidenceErr != nil {
			result.Explanation = "no evidence: " + r.EvidenceErr.Error() + "\n"
		}
	})
	return result, err
}

func (o Options) forModel(m *pds.Model) (verify.Options, error) {
	how := verify.Options{Explain: o.Explain}
	if o.StuckLoops {
		how.Stuck = pds.StuckLoops
	}
	if o.ABPDS {
		how.Engine = verify.ABPDS
	}
	if o.From == "" {
		return how, nil
	}
	file, err := input.Argument("<from>", o.From)
	if err != nil {
		return how, err
	}
	from, err := native.ParseConfig(file, m)
	how.From = []pds.Config{from}
	return how, err
}
