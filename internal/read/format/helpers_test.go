package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/native"
)

type reader func(context.Context, *input.Text, int) (*Result, error)

func (read reader) from(r io.Reader, jobs int) (*Result, error) {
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

// spell returns a text's model in the native language, on one line, and then its warnings; or else the error.
func (read reader) spell(text string, jobs int) string {
	result, err := read.from(strings.NewReader(text), jobs)
	if err != nil {
		return err.Error()
	}
	var printed strings.Builder
	if err := native.Print(&printed, result.Model, nil); err != nil {
		return err.Error()
	}
	for _, warning := range result.Warnings {
		fmt.Fprintf(&printed, " WARNING %v", warning)
	}
	return strings.Join(strings.Fields(strings.TrimPrefix(printed.String(), "undeclared false")), " ")
}

// expect takes pairs of a text and what spell must make of it, however that is spaced.
func (read reader) expect(t *testing.T, pairs ...string) {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if diff := cmp.Diff(strings.Join(strings.Fields(pairs[i+1]), " "), read.spell(pairs[i], 2)); diff != "" {
			t.Errorf("%.300s\n(-want +got):\n%s", pairs[i], diff)
		}
	}
}

// fuzz demands of any text an error with its file, or a model that reads back from the native language.
func (read reader) fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		result, err := read.from(strings.NewReader(text), 1)
		if err != nil {
			if mistake, ok := errors.AsType[*source.Error](err); !ok || mistake.File != "m" || mistake.Line < 0 || mistake.Column < 0 {
				t.Fatalf("an error without its place: %#v", err)
			}
			return
		}
		if result.Model.States.Len() > 10_000 {
			t.Skip("a number stands for too many states to print")
		}
		if result.Ask != nil {
			result.Ask()
		}
		var printed strings.Builder
		if err := native.Print(&printed, result.Model, nil); err != nil {
			t.Fatal(err)
		}
		if err := readsBack(printed.String(), len(result.Model.Rules), result.Model.Symbols.Len()); err != nil {
			t.Fatalf("%v in\n%s", err, printed.String())
		}
	})
}

func readsBack(native string, rules, symbols int) error {
	file, err := input.Argument("native", native)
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
