// Package formattest has what the tests of the front ends share.
package formattest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/native"
)

// A Reader is a front end, given a number of jobs.
type Reader func(context.Context, *input.Text, int) (*format.Result, error)

// From reads a file named "m".
func (read Reader) From(r io.Reader, jobs int) (*format.Result, error) {
	stream, err := input.NewStream(context.Background(), "m", r)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	text, err := stream.Text()
	if err != nil {
		return nil, err
	}
	return read(context.Background(), text, jobs)
}

// Spell returns a text's model in the native language, on one line, and then its warnings; or else the error.
func (read Reader) Spell(text string, jobs int) string {
	result, err := read.From(strings.NewReader(text), jobs)
	if err != nil {
		return err.Error()
	}
	var printed strings.Builder
	if err := native.Print(&printed, withInit(result.Model), nil); err != nil {
		return err.Error()
	}
	for _, warning := range result.Warnings {
		fmt.Fprintf(&printed, " WARNING %v", warning)
	}
	return strings.Join(strings.Fields(strings.TrimPrefix(printed.String(), "undeclared false")), " ")
}

// Expect takes pairs of a text and what Spell must make of it, however that is spaced.
func (read Reader) Expect(t *testing.T, pairs ...string) {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if diff := cmp.Diff(strings.Join(strings.Fields(pairs[i+1]), " "), read.Spell(pairs[i], 2)); diff != "" {
			t.Errorf("%.300s\n(-want +got):\n%s", pairs[i], diff)
		}
	}
}

// Fuzz demands of any text an error with its file, or a model that reads back from the native language.
func (read Reader) Fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		result, err := read.From(strings.NewReader(text), 1)
		if err != nil {
			if mistake, ok := errors.AsType[*source.Error](err); !ok || mistake.File != "m" || mistake.Line < 0 || mistake.Column < 0 {
				t.Fatalf("an error without its place: %#v", err)
			}
			return
		}
		if result.Model.States.Len() > 10_000 {
			t.Skip("a number stands for too many states to print")
		}
		if result.Model.Generator != nil {
			explore(t, result.Model)
			return
		}
		if result.NoStart != nil {
			return
		}
		var printed strings.Builder
		if err := native.Print(&printed, withInit(result.Model), nil); err != nil {
			t.Fatal(err)
		}
		if err := readsBack(printed.String(), len(result.Model.Rules), withInit(result.Model).Symbols.Len()); err != nil {
			t.Fatalf("%v in\n%s", err, printed.String())
		}
	})
}

// withInit returns a model that lists an initial configuration.
func withInit(m *pds.Model) *pds.Model {
	if len(m.Init) == 0 && m.Builder != nil {
		m, _ = m.Builder.Build()
	}
	return m
}

// explore follows the first steps of a model with variables, and has its interpreter confirm each.
func explore(t *testing.T, m *pds.Model) {
	const steps, choices = 50, 3
	ctx, cancel := limit.WithTimeout(limit.WithMemory(t.Context(), 1<<30), 200*time.Millisecond)
	defer cancel()
	var reached error
	defer limit.Catch(&reached)
	x := m.Generator.Expand(limit.NewGuard(ctx), []*logic.Formula{pds.Faithful})
	var config pds.Config
	for config = range x.Initial() {
		break
	}
	if len(config.Stack) == 0 {
		return
	}
	run, err := x.(trace.Interpreter).Start(config)
	for i := 0; err == nil && i < steps; i++ {
		var taken *pds.Step
		skip := i % choices
		x.Steps(config.Head(), func(step *pds.Step) bool {
			taken = &pds.Step{Kind: step.Kind, To: step.To, Push: slices.Clone(step.Push), Line: step.Line}
			skip--
			return skip >= 0
		})
		if taken == nil {
			break
		}
		config = pds.Config{State: taken.To, Stack: slices.Concat(taken.Push, config.Stack[1:])}
		run, _, err = run.Step(taken)
	}
	if err != nil && !errors.As(err, new(*limit.Error)) {
		t.Fatalf("the interpreter refuses a step: %v", err)
	}
}

func readsBack(text string, rules, symbols int) error {
	file, err := input.Argument("native", text)
	if err != nil {
		return err
	}
	doc, err := native.Parse(file)
	if err != nil {
		return err
	}
	model, err := doc.Model()
	if err != nil {
		return err
	}
	if len(model.Rules) < rules || model.Symbols.Len() != symbols {
		return fmt.Errorf("%d rules and %d symbols became %d and %d", rules, symbols, len(model.Rules), model.Symbols.Len())
	}
	_, err = native.Bind(model, doc)
	return err
}

// Changed replaces the first occurrence of old.
func Changed(text, old, replacement string) string { return strings.Replace(text, old, replacement, 1) }
