// Package read turns files into a model and its checks. The first file is the
// model and the others hold checks; within each role the content decides the
// format, whatever the file is called.
package read

import (
	"context"
	"errors"
	"fmt"
	"io"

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
	ABPDS   format.Format = "abpds"
	Program format.Format = "program"
)

// OnlyForCheck is the refusal of an alternating system where a model is needed.
const OnlyForCheck = "this is an alternating Büchi pushdown system, which only `bcaret check` reads"

// A File is a path, input.Stdin, or a reader with a name for messages.
type File struct {
	Name   string
	Reader io.Reader // if not nil, it is read in place of the path
}

// Paths returns the files at some paths.
func Paths(paths ...string) []File {
	files := make([]File, len(paths))
	for i, path := range paths {
		files[i].Name = path
	}
	return files
}

// A Formula is the text of one check.
type Formula struct{ Name, Text string }

// A Request says what to load.
type Request struct {
	Model    File
	Checks   []File
	Formulas []Formula
	Stdin    io.Reader // nil means os.Stdin
	Jobs     int       // 0 means one for each core
}

// A Result is a model with its checks.
type Result struct {
	Format   format.Format
	Warnings []input.Warning

	// Model is nil for an alternating system, and so is Bound.
	Model *pds.Model
	// Bound has the model's own checks, then those of the files, then the formulas.
	*native.Bound

	Ask   func() logic.Check // of a PDAAAL instance: see format.Result
	ABPDS *source.File       // of an alternating system: its text, not yet parsed

	documents []*native.Document
}

// Load reads a model and its checks. A mistake in a text is a *source.Error. An
// error of exe.Load comes wrapped, and a reached limit or the cause of ctx as it is.
func Load(ctx context.Context, request Request) (*Result, error) {
	if request.stdinUses() > 1 {
		return nil, errors.New(`standard input ("-") can be read only once`)
	}
	r := &Result{}
	if err := r.readModel(ctx, request); err != nil {
		return nil, err
	}
	if r.Format == ABPDS {
		if request.hasChecks() {
			return nil, &source.Error{File: r.ABPDS.Name, Message: "this is an alternating Büchi pushdown system, " +
				"which takes no formulas: the question is whether it accepts its initial configurations"}
		}
		return r, nil
	}
	for _, file := range request.Checks {
		doc, warnings, err := readChecks(ctx, file, request.Stdin)
		if err != nil {
			return nil, err
		}
		r.documents, r.Warnings = append(r.documents, doc), append(r.Warnings, warnings...)
	}
	for i, formula := range request.Formulas {
		name := "<formula>"
		if len(request.Formulas) > 1 {
			name = fmt.Sprintf("<formula %d>", i+1)
		}
		doc, err := formula.parse(name)
		if err != nil {
			return nil, err
		}
		r.documents = append(r.documents, doc)
	}
	var err error
	if r.Bound, err = native.Bind(r.Model, r.documents...); err != nil {
		return nil, err
	}
	r.documents, r.Warnings = nil, append(r.Warnings, FormulaWarnings(r.Bound)...)
	return r, nil
}

func (request Request) hasChecks() bool { return len(request.Checks)+len(request.Formulas) > 0 }

func (request Request) stdinUses() (uses int) {
	for _, file := range append([]File{request.Model}, request.Checks...) {
		if file.Reader == nil && file.Name == input.Stdin {
			uses++
		}
	}
	return uses
}

func (f File) open(ctx context.Context, stdin io.Reader) (*input.Stream, error) {
	if f.Reader != nil {
		return input.NewStream(ctx, f.Name, f.Reader)
	}
	return input.Open(ctx, f.Name, stdin)
}

func (f Formula) parse(fileName string) (*native.Document, error) {
	file, err := input.Argument(fileName, f.Text)
	if err != nil {
		return nil, err
	}
	return native.ParseFormula(file, f.Name)
}
