// Package read turns files into a model and its checks. The first file is the
// model and the others hold checks; within each role the content decides the
// format, whatever the file is called.
package read

import (
	"context"
	"errors"
	"slices"

	"github.com/bcaret/bcaret/internal/model/alternating"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/native"
)

// The formats of a model, besides those of package format.
const (
	Native  format.Format = "native"
	Prog    format.Format = "prog" // a program with variables
	ABPDS   format.Format = "abpds"
	Program format.Format = "program" // for Windows
)

// A Result is all that a front end hands over.
type Result struct {
	Format   format.Format
	Warnings []source.Warning

	// Model has the steps, their places and the names that formulas may use.
	// It is nil for an alternating system, and so is Bound.
	Model *pds.Model
	// Missing, unless empty, says what the front end could not follow.
	Missing string
	// Bound has the model's own checks, then those of the files, then the formulas.
	*native.Bound
	From []pds.Config // of the Request

	System *alternating.System

	windows   *windowsProgram
	peer      format.Result
	dialect   *native.Dialect
	documents []*native.Document
}

// Load reads a model and its checks. A mistake in a text is a *source.Error. An
// error of pe.Load comes wrapped, and a reached limit or the cause of ctx as it is.
func Load(ctx context.Context, request Request) (*Result, error) {
	if request.StdinUses() > 1 {
		return nil, errors.New(`standard input ("-") can be read only once`)
	}
	r := &Result{}
	if err := r.readModel(ctx, request); err != nil {
		return nil, err
	}
	if err := r.refuseUnused(request); err != nil {
		return nil, err
	}
	if r.System != nil {
		return r, nil
	}
	if err := r.readFormulas(ctx, request); err != nil {
		return nil, err
	}
	if err := r.bind(ctx); err != nil {
		return nil, err
	}
	if err := r.addPeerChecks(ctx, request); err != nil {
		return nil, err
	}
	var err error
	if r.From, err = r.ParseConfigs(request.From...); err != nil {
		return nil, err
	}
	return r, nil
}

// refuseUnused refuses the parts of a request that mean nothing for the model's format.
func (r *Result) refuseUnused(request Request) error {
	refuse := func(message string) error { return &source.Error{File: request.Model.Name, Message: message} }
	switch {
	case len(request.Defines) > 0 && r.Format != Prog && r.Format != format.Moped:
		return refuse("-D gives a value to a constant, and this model has none")
	case len(request.Moped) > 0 && r.peer.Query == nil:
		return refuse("--moped is for Moped's pushdown systems and for Boolean programs, and this is neither; give a formula with -f")
	case request.Initial.Name+request.Final.Name != "" && r.Format != format.PDAAAL:
		return refuse("--initial and --final are for a system of PDAAAL, and this is none")
	}
	return nil
}

// Declare returns a model that was built in memory, with declarations in the native language.
func Declare(ctx context.Context, m *pds.Model, declarations []*native.Document) (*Result, error) {
	r := &Result{Format: Native, Model: m, documents: declarations}
	return r, r.bind(ctx)
}

func (r *Result) readFormulas(ctx context.Context, request Request) error {
	for _, file := range request.Checks {
		doc, warnings, err := readChecks(ctx, r.dialect, file, request.Stdin)
		if err != nil {
			return err
		}
		r.documents, r.Warnings = append(r.documents, doc), append(r.Warnings, warnings...)
	}
	docs, err := r.parseArguments(request.Formulas, request.Fair)
	r.documents = append(r.documents, docs...)
	return err
}

func (r *Result) parseArguments(formulas []Formula, fair []string) (docs []*native.Document, err error) {
	for i, formula := range formulas {
		file, err := argument("formula", i, len(formulas), formula.Text)
		if err != nil {
			return nil, err
		}
		doc, err := r.dialect.ParseFormula(file, formula.Name)
		if err != nil {
			return nil, err
		}
		docs = append(docs, doc)
	}
	for i, text := range fair {
		file, err := argument("fair", i, len(fair), text)
		if err != nil {
			return nil, err
		}
		doc, err := r.dialect.ParseFairness(file)
		if err != nil {
			return nil, err
		}
		docs = append(docs, doc)
	}
	return docs, nil
}

func (r *Result) bind(ctx context.Context) (err error) {
	if r.Bound, err = r.dialect.Bind(ctx, r.Model, r.documents...); err != nil {
		return err
	}
	if r.windows != nil {
		respellDeclarations(r.Model, r.Bound)
		if r.Model, err = r.windows.modelFor(ctx, r.Bound); err != nil {
			return err
		}
	}
	r.documents, r.Warnings = nil, append(r.Warnings, FormulaWarnings(r.Bound)...)
	return nil
}

// Parse reads one more formula, with the guards of those that Load read. It also returns the model
// to decide it on, which is r.Model unless the formula needs atoms computed. It is safe for concurrent use.
func (r *Result) Parse(ctx context.Context, formula string) (logic.Check, *pds.Model, error) {
	if err := r.refuseWithoutStart(); err != nil {
		return logic.Check{}, nil, err
	}
	docs, err := r.parseArguments([]Formula{{Text: formula}}, nil)
	if err != nil {
		return logic.Check{}, nil, err
	}
	bound, err := r.More(docs...)
	if err != nil {
		return logic.Check{}, nil, err
	}
	m := r.Model
	if r.windows != nil {
		if m, err = r.windows.modelFor(ctx, bound); err != nil {
			return logic.Check{}, nil, err
		}
	}
	check := bound.Checks[0]
	check.Warnings = slices.Concat(FormulaWarnings(bound), check.Warnings)
	return check, m, nil
}

// ParseConfigs reads configurations of the model, such as p<a b>.
func (r *Result) ParseConfigs(texts ...string) ([]pds.Config, error) {
	if len(texts) > 0 && r.Model.Generator != nil {
		return nil, &source.Error{File: r.Model.File, Message: "a model with variables starts only where it says, so --from does not apply; " +
			"change its initial values, or write it as rules with `bcaret convert`"}
	}
	return parseConfigs(texts, func(file *source.File) (pds.Config, error) { return native.ParseConfig(file, r.Model) })
}

func parseConfigs[Config any](texts []string, parse func(*source.File) (Config, error)) (configs []Config, err error) {
	for _, text := range texts {
		file, err := input.Argument("<from>", text)
		if err != nil {
			return nil, err
		}
		config, err := parse(file)
		if err != nil {
			return nil, err
		}
		configs = append(configs, config)
	}
	return configs, nil
}
