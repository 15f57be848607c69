// Package native reads and writes the native language of models and checks,
// which docs/language.md describes.
//
// Parsing needs no model, and gives a Document. Bind then joins documents to a
// model: it resolves names, expands defs, and yields closed formulas. Both take
// time linear in the text and in what its defs expand to. Every mistake is a
// *source.Error.
package native

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
)

// A Document is a parsed file. It may be bound to many models, side by side.
type Document struct {
	file            *source.File
	props           []*declaration
	defs            []*declaration
	automata        []*automaton
	checks          []check
	fairness        []fairness
	undeclaredFalse bool

	// Rules have no syntax tree: they go straight into a model, which the first
	// call of Model takes away.
	model     atomic.Pointer[pds.Model]
	firstRule source.Pos // or the first init; zero if there is neither
}

// A declaration is a prop or a def.
type declaration struct {
	name   string
	params []logic.Term // the constants of a prop, the parameters of a def
	body   *expr
	pos    source.Pos
}

// A check is a logic.Check that still lacks its Formula, or else has no body.
type check struct {
	logic.Check
	body        *expr
	ifOperators *reading // the body, should its X(…), F(…) or G(…) be no proposition; may be nil
}

// Parse reads a native model or a file of checks.
func Parse(file *source.File) (*Document, error) { return ParseContext(context.Background(), file) }

// ParseContext is Parse, but stops when ctx ends or its memory ceiling is reached.
func ParseContext(ctx context.Context, file *source.File) (*Document, error) {
	return (*Dialect)(nil).parseStatements(ctx, file)
}

func (d *Dialect) parseStatements(ctx context.Context, file *source.File) (_ *Document, err error) {
	defer limit.Catch(&err)
	start := d.lexer(file, 0, len(file.Text), limit.NewGuard(ctx))
	p := statementParser{
		parser:     parser{Lexer: start},
		doc:        &Document{file: file},
		model:      &pds.Model{File: file.Name},
		checkNames: map[string]source.Pos{},
	}
	for p.Kind != End {
		if !p.Accept(Semicolon) {
			p.statement()
		}
	}
	p.addAnyStateRules()
	if p.sawInvisible {
		refuseLookalikes(start)
	}
	p.doc.model.Store(p.model)
	return p.doc, nil
}

// ParseList reads a .ctl list: one formula a line, named by the line's number.
func ParseList(file *source.File) (*Document, error) {
	return ParseListContext(context.Background(), file)
}

// ParseListContext is ParseList, but stops as ParseContext does.
func ParseListContext(ctx context.Context, file *source.File) (*Document, error) {
	return (*Dialect)(nil).parseList(ctx, file)
}

func (d *Dialect) parseList(ctx context.Context, file *source.File) (_ *Document, err error) {
	defer limit.Catch(&err)
	doc, guard := &Document{file: file}, limit.NewGuard(ctx)
	start, number := 0, 1
	for line := range strings.Lines(file.Text) {
		switch p := (parser{Lexer: d.lexer(file, start, start+len(line), guard)}); {
		case startsFairness(p.Lexer):
			p.Next()
			doc.fairness = append(doc.fairness, p.fairness())
			p.endOfFairness()
		case p.Kind != End:
			doc.checks = append(doc.checks, p.loneFormula(strconv.Itoa(number)))
		}
		start, number = start+len(line), number+1
	}
	return doc, nil
}

// ParseChecks reads a file of checks, be it statements or a list of formulas.
func (d *Dialect) ParseChecks(ctx context.Context, file *source.File) (*Document, error) {
	if d.HasStatements(file) {
		return d.parseStatements(ctx, file)
	}
	return d.parseList(ctx, file)
}

// HasStatements tells a file of statements from a list of formulas. Both may start with lines of `fair`.
func (d *Dialect) HasStatements(file *source.File) (found bool) {
	attempt(func() {
		start := d.wholeLexer(file)
		p := parser{Lexer: start}
		for p.IsWord("fair") && !startsRule(p.Lexer) {
			p.Next()
			p.fairness()
			p.Accept(Semicolon)
		}
		found = looksLikeStatement(p.Lexer) || p.Kind == End && startsFairness(start)
	})
	return found
}

// ParseFormula reads a file that is one formula, as a check of this name.
func ParseFormula(file *source.File, name string) (*Document, error) {
	return (*Dialect)(nil).ParseFormula(file, name)
}

// ParseFormula is the function of that name, in a dialect.
func (d *Dialect) ParseFormula(file *source.File, name string) (_ *Document, err error) {
	defer limit.Catch(&err)
	p := parser{Lexer: d.wholeLexer(file)}
	return &Document{file: file, checks: []check{p.loneFormula(name)}}, nil
}

// ParseConfig reads a configuration of a model, such as p<a b>.
func ParseConfig(file *source.File, m *pds.Model) (_ pds.Config, err error) {
	defer limit.Catch(&err)
	l := (*Dialect)(nil).wholeLexer(file)
	var config pds.Config
	var known bool
	if config.State, known = m.States.Lookup(l.Text); !known && l.Kind == Name {
		l.Failf("%s", unknownState(m, l.Text))
	}
	l.Expect(Name, "a configuration such as p<a b>")
	l.Expect(Less, "`<` and the stack, as in p<a b>")
	for ; l.Kind == Name; l.Next() {
		symbol, known := m.Symbols.Lookup(l.Text)
		if !known {
			l.Failf("%s", unknownSymbol(m, l.Text))
		}
		config.Stack = append(config.Stack, symbol)
	}
	l.Expect(Greater, "a stack symbol or `>`")
	l.Expect(End, "nothing after the configuration")
	return config, nil
}

// Model returns the rules and the initial configurations of a native model, as
// a new model each time. Bind adds the rest of the document to it.
func (d *Document) Model() (*pds.Model, error) {
	if d.firstRule.File == nil {
		if len(d.props)+len(d.defs)+len(d.automata)+len(d.checks)+len(d.fairness) == 0 {
			return nil, d.file.At(0).Errorf("the model is empty: it needs an initial configuration, such as `init p<main>`, and rules")
		}
		return nil, d.file.At(0).Errorf("this file has no `init` and no rule, so it is not a model; name the model first, then the files of checks")
	}
	m := d.model.Swap(nil)
	if m == nil {
		again, err := Parse(d.file)
		if err != nil {
			return nil, err
		}
		return again.Model()
	}
	if len(m.Init)+len(m.Rules) == 0 {
		return nil, d.firstRule.Errorf("the model has no initial configuration; add one, such as `init p<main>`")
	}
	if len(m.Init) == 0 {
		example := pds.Config{State: m.Rules[0].From}
		if top := m.Rules[0].Top; top != pds.Any {
			example.Stack = []pds.Symbol{top}
		}
		return nil, d.firstRule.Errorf("the model has no initial configuration; add one, such as `init %s`", Shorten(m.FormatConfig(example)))
	}
	return m, nil
}

// Prepend puts a check that has its Formula before the document's own.
func (d *Document) Prepend(c logic.Check) {
	d.checks = slices.Insert(d.checks, 0, check{Check: c})
}

// Checks returns the document's checks as they are written, without a Formula:
// only Bind can give them one.
func (d *Document) Checks() []logic.Check {
	checks := make([]logic.Check, len(d.checks))
	for i, c := range d.checks {
		checks[i] = c.Check
	}
	return checks
}
