// Package pe turns a Windows program into a model, without running it.
package pe

import (
	"bytes"
	"cmp"
	"context"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/pe/flow"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

// ErrNotProgram is the error of Load for a file that is no Windows program at all.
var ErrNotProgram = image.ErrNotProgram

type (
	// A MalformedError is the error of Load for a truncated or damaged program.
	MalformedError = image.MalformedError
	// An OutOfReachError is the error of Load for a packed, .NET or ARM program.
	OutOfReachError = image.OutOfReachError
)

// A Program is an analysed Windows program.
type Program struct {
	Model    *pds.Model
	Arch     string // "x86" or "x86-64"
	Coverage Coverage

	// Partial, unless empty, says why some of the program's code is out of
	// reach, such as that it rewrites itself. Findings stand, but a program
	// without any is unknown, not clean.
	Partial string

	*facts
}

// PrefixLen is how many of a file's first bytes IsProgram needs.
const PrefixLen = 64

// IsProgram reports whether a file starts like a Windows program, and unlike any text.
func IsProgram(prefix []byte) bool {
	return bytes.HasPrefix(prefix, []byte("MZ")) && bytes.IndexByte(prefix[:min(len(prefix), PrefixLen)], 0) >= 0
}

// Load analyses the program in data; name becomes the model's File. An error
// is ErrNotProgram, a *MalformedError, an *OutOfReachError, a *limit.Error or
// the cause of ctx. None of them names the file.
func Load(ctx context.Context, name string, data []byte) (*Program, error) {
	return LoadFor(ctx, name, data, nil)
}

// LoadFor is Load for the formulas of a Focus alone.
func LoadFor(ctx context.Context, name string, data []byte, focus Focus) (_ *Program, err error) {
	if !IsProgram(data) {
		return nil, ErrNotProgram
	}
	defer limit.Catch(&err)
	guard := limit.NewGuard(ctx)
	guard.Tick()
	loaded, err := image.Parse(guard, data)
	if err != nil {
		return nil, err
	}
	processor := x86.Processor{WordSize: loaded.WordSize}
	analysed := flow.Analyse(guard, loaded, processor, focus.has)
	program := &Program{Arch: processor.Name(), Partial: cmp.Or(loaded.Partial, analysed.HiddenCode())}
	program.Model, program.facts = buildModel(guard, analysed, focus)
	program.Coverage = coverageOf(analysed)
	program.Model.File = name
	return program, nil
}
