// Package program reads programs with variables, which docs/programs.md describes.
//
// It parses the declarations, and then resolves their names and checks their
// types. The formulas come last, since what they mean depends on the names.
// Every mistake is a *source.Error.
package program

import (
	"context"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/explicit"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

// A Result is a program that was read.
type Result struct {
	Model    *pds.Model
	Program  *typed.Program
	Document *native.Document // no_error, and then the program's own checks; Dialect.Bind joins it to Model
	Dialect  *native.Dialect  // of all formulas about the program
	Warnings []source.Warning
}

// tokens is the dialect of a program whose names are not yet known.
var tokens = &native.Dialect{Program: true}

// Read reads a program. Defines gives some of its constants other values, as text.
func Read(ctx context.Context, file *source.File, defines map[string]string) (_ *Result, err error) {
	var p parser
	err = tokens.Scan(ctx, file, func(l *native.Lexer) {
		p.Lexer = l
		p.declarations()
	})
	if err != nil {
		return nil, err
	}
	defer limit.Catch(&err)
	c := newChecker(ctx, file, &p.syntax)
	c.define(ctx, defines)
	r := &Result{Program: c.program(), Warnings: p.warnings}
	r.Dialect = newDialect(r.Program, c.globals)
	if r.Document, err = r.Dialect.ParseEmbedded(file, p.formulas); err != nil {
		return nil, err
	}
	r.Document.Prepend(NoError())
	r.Model = explicit.NewModel(r.Program)
	return r, nil
}

// NoError returns the check that every program has.
func NoError() logic.Check {
	failed := &logic.Formula{Op: logic.Test, Condition: typed.Failed}
	notFailed := &logic.Formula{Op: logic.Not, Sub: []*logic.Formula{failed}}
	always := &logic.Formula{Op: logic.Globally, Universal: true, Sub: []*logic.Formula{notFailed}}
	return logic.Check{Name: native.NoError, Formula: always, Text: always.String()}
}

// fail unwinds up to the exported function that was called.
func fail(pos source.Pos, format string, args ...any) { limit.Stop(pos.Errorf(format, args...)) }
