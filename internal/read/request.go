package read

import (
	"context"
	"fmt"
	"io"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/input"
)

// A Request says what to load.
type Request struct {
	Model    File
	Checks   []File
	Formulas []Formula
	Fair     []string // fairness statements, without the word `fair`
	From     []string // configurations, in place of the model's initial ones

	Defines map[string]string // values for the constants of a model with variables
	Moped   []string          // queries as Moped takes them, a check each

	Initial, Final File // the automata for a system of PDAAAL; absent if they have no name
	Lightest       bool // the weights will be used

	Stdin io.Reader // nil means os.Stdin
	Jobs  int       // 0 means one for each core
}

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

func (request Request) hasChecks() bool {
	return len(request.Checks)+len(request.Formulas)+len(request.Fair)+len(request.Moped) > 0
}

// StdinUses counts the files that are standard input.
func (request Request) StdinUses() (uses int) {
	for _, file := range append([]File{request.Model, request.Initial, request.Final}, request.Checks...) {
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

// argument returns text number i of so many as a file, named like <formula> or <formula 2>.
func argument(kind string, i, count int, text string) (*source.File, error) {
	if count > 1 {
		kind = fmt.Sprintf("%s %d", kind, i+1)
	}
	return input.Argument("<"+kind+">", text)
}
