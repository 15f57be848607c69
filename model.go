package bcaret

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/verify"
)

// A Model is a pushdown system with its propositions, defs and checks. It is
// safe for concurrent use. The first check explores it, and the others share that work.
type Model struct {
	system   verify.Model
	scope    *native.Bound
	checks   []*Formula
	warnings []string
}

var errNoModel = errors.New("bcaret: this Model does not come from Load, Read or Builder.Build")

// Load reads the model at path, and files of checks for it. The content decides
// the format: the native language, Moped, PuMoC, RSMCheck, PDAAAL or a Windows program.
func Load(ctx context.Context, path string, checks ...string) (*Model, error) {
	return loadModel(ctx, read.Request{Model: read.File{Name: path}, Checks: read.Paths(checks...)})
}

// Read is [Load] for a model that comes from r. Errors give name as its file.
func Read(ctx context.Context, name string, r io.Reader) (*Model, error) {
	if r == nil {
		return nil, errors.New("bcaret: Read of a nil reader")
	}
	return loadModel(ctx, read.Request{Model: read.File{Name: name, Reader: r}})
}

func loadModel(ctx context.Context, request read.Request) (_ *Model, err error) {
	defer publish(&err)
	defer fault.Catch(&err)
	loaded, err := read.Load(ctx, request)
	if err != nil {
		return nil, err
	}
	if loaded.Model == nil {
		return nil, &source.Error{File: request.Model.Name, Message: read.OnlyForCheck}
	}
	m := newModel(loaded.Model, loaded.Bound, loaded.Warnings)
	if len(m.checks) == 0 && loaded.Ask != nil {
		m.checks = []*Formula{m.formula(loaded.Ask())}
		m.checks[0].includesSetup = true
	}
	return m, nil
}

func newModel(system *pds.Model, scope *native.Bound, warnings []input.Warning) *Model {
	m := &Model{system: verify.Model{Model: system}, scope: scope, warnings: spell(warnings)}
	for _, c := range scope.Checks {
		m.checks = append(m.checks, m.formula(c))
	}
	return m
}

func spell(warnings []input.Warning) (texts []string) {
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

// A Formula is a property of one model.
type Formula struct {
	Name        string   // of a check; empty for a formula from Model.Parse
	Description string   // the comment above a check
	Warnings    []string // of a formula from Model.Parse; those of checks are among the model's

	model         *Model
	check         logic.Check
	includesSetup bool
}

func (m *Model) formula(c logic.Check) *Formula {
	return &Formula{Name: c.Name, Description: c.Description, model: m, check: c}
}

// String returns the formula as it was written, on one line.
func (f *Formula) String() string { return f.check.Text }

// Parse reads a formula, which may use the model's propositions and defs.
//
// A name that means nothing in a native model is an error. The formats of other
// tools cannot declare a proposition that holds nowhere, so there it is false,
// with a warning.
func (m *Model) Parse(formula string) (_ *Formula, err error) {
	defer publish(&err)
	defer fault.Catch(&err)
	if m == nil || m.scope == nil {
		return nil, errNoModel
	}
	file, err := input.Argument("<formula>", formula)
	if err != nil {
		return nil, err
	}
	doc, err := native.ParseFormula(file, "")
	if err != nil {
		return nil, err
	}
	bound, err := m.scope.More(doc)
	if err != nil {
		return nil, err
	}
	f := m.formula(bound.Checks[0])
	f.Warnings = spell(read.FormulaWarnings(bound))
	return f, nil
}
