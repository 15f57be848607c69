package bcaret

import (
	"context"
	"errors"
	"io"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/verify"
)

// Load reads the model at path, and files of checks for it. The content decides the
// format: a program, a model of rules, Moped, PuMoC, RSMCheck, PDAAAL or a Windows program.
//
// The path "-" stands for the standard input of the process, which Load then
// reads to its end. Write "./-" for a file of that name.
func Load(ctx context.Context, path string, checks ...string) (*Model, error) {
	return Loader{}.Load(ctx, path, checks...)
}

// Read is [Load] for a model that comes from r. Errors give name as its file.
func Read(ctx context.Context, name string, r io.Reader) (*Model, error) {
	return Loader{}.Read(ctx, name, r)
}

// A Loader is [Load] and [Read] with what the command takes as flags.
type Loader struct {
	Defines        map[string]string // -D: other values for the model's constants
	Fair           []string          // --fair: more fairness statements, without the word `fair`
	Initial, Final string            // --initial and --final: the paths of a PDAAAL system's automata
}

// Load is the function [Load].
func (l Loader) Load(ctx context.Context, path string, checks ...string) (*Model, error) {
	return l.load(ctx, verify.Request{Model: verify.File{Name: path}, Checks: verify.Paths(checks...)})
}

// Read is the function [Read].
func (l Loader) Read(ctx context.Context, name string, r io.Reader) (*Model, error) {
	if r == nil {
		return nil, errors.New("bcaret: Read of a nil reader")
	}
	return l.load(ctx, verify.Request{Model: verify.File{Name: name, Reader: r}})
}

func (l Loader) load(ctx context.Context, request verify.Request) (_ *Model, err error) {
	defer publish(&err)
	defer fault.Catch(&err)
	request.Defines, request.Fair, request.Initial.Name, request.Final.Name = l.Defines, l.Fair, l.Initial, l.Final
	loaded, err := verify.LoadPushdown(ctx, request)
	if err != nil {
		return nil, err
	}
	return newModel(loaded), nil
}
