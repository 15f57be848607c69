package verify

import (
	"context"
	"io"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/model/alternating"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/native"
)

// What to load: see package read.
type (
	Request = read.Request
	File    = read.File
	Formula = read.Formula
)

// Stdin is the path that stands for standard input, and StdinName its name in messages.
const Stdin, StdinName = input.Stdin, input.StdinName

// Paths returns the files at some paths.
func Paths(paths ...string) []File { return read.Paths(paths...) }

// A Model is a model with its checks, and with what runs on it can share. It is safe for concurrent use.
type Model struct {
	*pds.Model // nil for an alternating system

	Format   string
	Checks   []logic.Check
	Fairness []logic.Fairness
	From     []pds.Config // of the Request, for Options.From
	Warnings []source.Warning

	// Missing, unless empty, says what the front end could not follow. A verdict
	// that this could overturn is Unknown.
	Missing string

	input  *read.Result
	system *alternating.System
	graphs graphCache
}

// Load reads a model and its checks. It fails as read.Load does.
func Load(ctx context.Context, request Request) (_ *Model, err error) {
	defer fault.Catch(&err)
	loaded, err := read.Load(ctx, request)
	if err != nil {
		return nil, err
	}
	return Of(loaded), nil
}

// LoadPushdown is Load for a caller that has no use for an alternating system.
func LoadPushdown(ctx context.Context, request Request) (*Model, error) {
	m, err := Load(ctx, request)
	if err == nil && m.system != nil {
		return nil, &source.Error{File: request.Model.Name, Message: "this is an alternating Büchi pushdown system, which only `bcaret check` reads"}
	}
	return m, err
}

// Declarations are props, automata, defs and checks.
type Declarations = *native.Document

// ParseDeclarations reads a text in the native language, for Declare.
func ParseDeclarations(text string) (Declarations, error) {
	file, err := input.Argument("<declarations>", text)
	if err != nil {
		return nil, err
	}
	return native.Parse(file)
}

// Declare returns a model that was built in memory, with its declarations.
func Declare(ctx context.Context, built *pds.Model, declarations []Declarations) (*Model, error) {
	loaded, err := read.Declare(ctx, built, declarations)
	if err != nil {
		return nil, err
	}
	return Of(loaded), nil
}

// Of returns the model that a front end has handed over.
func Of(loaded *read.Result) *Model {
	m := &Model{
		Model: loaded.Model, Format: string(loaded.Format), From: loaded.From, Warnings: loaded.Warnings,
		Missing: loaded.Missing, input: loaded, system: loaded.System,
	}
	if m.system != nil {
		m.Checks = []logic.Check{{Name: "accepted", Text: m.system.Question()}}
		return m
	}
	m.Checks, m.Fairness = loaded.Checks, loaded.Fairness
	return m
}

// Parse reads one more formula, and returns the model to run it on: m, or a copy with the atoms that it needs.
func (m *Model) Parse(ctx context.Context, formula string) (logic.Check, *Model, error) {
	check, extended, err := m.input.Parse(ctx, formula)
	if err != nil || extended == m.Model {
		return check, m, err
	}
	return check, &Model{Model: extended, Format: m.Format, Fairness: m.Fairness, Missing: m.Missing, input: m.input}, nil
}

// ParseConfigs reads configurations such as p<a b>, for Options.From.
func (m *Model) ParseConfigs(texts ...string) ([]pds.Config, error) {
	return m.input.ParseConfigs(texts...)
}

// WriteAutomaton writes a result of Sat as a block of the native language.
func (m *Model) WriteAutomaton(w io.Writer, name string, set *pds.Automaton) error {
	return native.PrintAutomaton(w, m.Model, name, set)
}
