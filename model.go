package bcaret

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/verify"
)

// A Model is a pushdown system with its propositions, defs and checks. It is safe
// for concurrent use. The first check explores it, and the others share that work,
// also while it is under way. In a model with variables, the checks that read the same variables do.
type Model struct {
	loaded   *verify.Model
	checks   []*Formula
	warnings []string
}

var errNoModel = errors.New("bcaret: this Model does not come from Load, Read or Builder.Build")

func newModel(loaded *verify.Model) *Model {
	m := &Model{loaded: loaded, warnings: spell(loaded.Warnings)}
	for _, c := range loaded.Checks {
		m.checks, m.warnings = append(m.checks, m.formula(c)), append(m.warnings, spell(c.Warnings)...)
	}
	return m
}

func spell(warnings []source.Warning) (texts []string) {
	for _, warning := range warnings {
		texts = append(texts, warning.String())
	}
	return texts
}

// Checks returns the model's own checks, then those of its files of checks.
// Without any, a PDAAAL instance has its own question.
func (m *Model) Checks() []*Formula { return slices.Clone(m.checks) }

// Warnings returns what was read, but perhaps not as its author meant.
func (m *Model) Warnings() []string { return slices.Clone(m.warnings) }

// Write writes the model and its checks as rules in the native language, as
// `bcaret convert` does. Of a model with variables, that is the reachable part.
func (m *Model) Write(ctx context.Context, w io.Writer) (err error) {
	defer publish(&err)
	defer fault.Catch(&err)
	if m == nil || m.loaded == nil {
		return errNoModel
	}
	return m.loaded.Write(ctx, w)
}

// A Formula is a property of one model.
type Formula struct {
	Name        string   // of a check; empty for a formula from Model.Parse
	Description string   // the comment above a check
	Warnings    []string // of a formula from Model.Parse; those of checks are among the model's

	model *Model
	check logic.Check
	setting
}

// A setting is equal for the formulas that can be checked in one run.
type setting struct {
	loaded *verify.Model
}

func (m *Model) formula(c logic.Check) *Formula {
	return &Formula{Name: c.Name, Description: c.Description, model: m, check: c, setting: setting{loaded: m.loaded}}
}

// String returns the formula as it was written, on one line.
func (f *Formula) String() string { return f.check.Text }

// Parse reads a formula, which may use the model's propositions, variables and defs.
//
// A name that means nothing in a native model is an error. The formats of other
// tools cannot declare a proposition that holds nowhere, so there it is false,
// with a warning.
func (m *Model) Parse(formula string) (_ *Formula, err error) {
	defer publish(&err)
	defer fault.Catch(&err)
	if m == nil || m.loaded == nil {
		return nil, errNoModel
	}
	check, loaded, err := m.loaded.Parse(context.Background(), formula)
	if err != nil {
		return nil, err
	}
	f := m.formula(check)
	f.Warnings, f.loaded = spell(check.Warnings), loaded
	return f, nil
}

// Quote spells any text as one name in a formula, so that it cannot be taken for an operator or a keyword.
func Quote(name string) string { return logic.QuoteAlways(name) }
