package bcaret

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/render/terminal"
	"github.com/bcaret/bcaret/internal/verify"
)

// A Verdict is the answer to a check.
type Verdict uint8

const (
	Unknown Verdict = iota // the check did not finish, or the model lacks code that matters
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
	Explain    bool   // fill Result.Explanation and Result.Evidence
	MaxMemory  int64  // give up once the whole process holds so many bytes; 0 means never
	Vacuity    bool   // fill Result.Vacuity
}

// A Result is what a check found.
type Result struct {
	Verdict Verdict

	// Explanation is a witness or a counterexample, as `bcaret check --explain`
	// shows it, or the reason why there is none. It is for people to read.
	Explanation string
	Evidence    *Evidence `json:",omitempty"` // the same as data; nil if there is none
	Vacuity     *Vacuity  `json:",omitempty"`

	warnings string // a line each, so that results can be compared with ==
}

// Warnings returns what casts doubt on the verdict, such as that the model has no fair run.
func (r Result) Warnings() []string {
	return strings.FieldsFunc(r.warnings, func(c rune) bool { return c == '\n' })
}

// Vacuity lists the subformulas that do not affect a verdict: any other formula in the place of one gives the same.
type Vacuity struct {
	Formulas []string
	Note     string // why the list may be incomplete
}

// Check decides a formula of m. The verdict is [Unknown] exactly if there is an error:
// the cause of the context's end, [ErrLimit], [ErrMissingCode], or an [*Error] in the options.
func (m *Model) Check(ctx context.Context, f *Formula, options Options) (Result, error) {
	results, errs := m.run(ctx, []*Formula{f}, options)
	return results[0], errs[0]
}

// CheckAll is [Model.Check] for several formulas, on all cores and with their
// common subformulas decided once. It has a result for each formula, in their order.
// Its error joins those of the results that are [Unknown]; the others stand.
func (m *Model) CheckAll(ctx context.Context, formulas []*Formula, options Options) ([]Result, error) {
	results, errs := m.run(ctx, formulas, options)
	return results, errors.Join(slices.Compact(errs)...)
}

// run returns a result and an error for each formula.
func (m *Model) run(ctx context.Context, formulas []*Formula, options Options) ([]Result, []error) {
	results, errs := make([]Result, len(formulas)), make([]error, len(formulas))
	places := map[setting][]int{}
	for i, f := range formulas {
		switch {
		case m == nil || m.loaded == nil:
			errs[i] = errNoModel
		case f == nil || f.model != m:
			errs[i] = errForeignFormula
		default:
			places[f.setting] = append(places[f.setting], i)
		}
	}
	for setting, open := range places {
		var checks []logic.Check
		for _, i := range open {
			checks = append(checks, formulas[i].check)
		}
		err := setting.run(ctx, checks, options, func(r verify.Result) {
			publish(&r.Reason)
			results[open[0]], errs[open[0]], open = publishResult(r), r.Reason, open[1:]
		})
		for _, i := range open {
			errs[i] = err
		}
	}
	return results, errs
}

var errForeignFormula = errors.New("bcaret: this Formula does not come from this model's Parse or Checks")

func (s setting) run(ctx context.Context, checks []logic.Check, options Options, report func(verify.Result)) (err error) {
	defer publish(&err)
	defer fault.Catch(&err)
	how, err := options.forModel(s.loaded)
	if err != nil {
		return err
	}
	if err := s.loaded.Supports(how, checks...); err != nil {
		return err
	}
	ctx = limit.WithMemorySetting(limit.WithMemory(ctx, options.MaxMemory), options.MaxMemory, "Options.MaxMemory")
	s.loaded.Run(ctx, checks, how, report)
	return nil
}

func (o Options) forModel(m *verify.Model) (how verify.Options, err error) {
	how = verify.Options{Explain: o.Explain, Vacuity: o.Vacuity}
	if o.StuckLoops {
		how.Stuck = pds.StuckLoops
	}
	if o.ABPDS {
		how.Engine = verify.ABPDS
	}
	if o.From != "" {
		how.From, err = m.ParseConfigs(o.From)
	}
	return how, err
}

func publishResult(r verify.Result) Result {
	// The warnings about the formula's text were given when it was read.
	result := Result{Verdict: Verdict(r.Verdict), warnings: strings.Join(spell(r.Warnings[len(r.Check.Warnings):]), "\n")}
	if r.Evidence != nil {
		result.Explanation, result.Evidence = terminal.Evidence(r.Evidence, terminal.Style{}), publishEvidence(r.Evidence)
	} else if r.EvidenceErr != nil {
		result.Explanation = "no evidence: " + r.EvidenceErr.Error() + "\n"
	}
	if r.Vacuity != nil {
		result.Vacuity = &Vacuity{Formulas: r.Vacuity.Formulas(), Note: r.Vacuity.Note}
	}
	return result
}
