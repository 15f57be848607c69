package native_test

import (
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

func file(text string) *source.File { return &source.File{Name: "m", Text: text} }

func load(text string) (*pds.Model, *native.Bound, error) {
	doc, err := native.Parse(file(text))
	if err != nil {
		return nil, nil, err
	}
	m, err := doc.Model()
	if err != nil {
		return nil, nil, err
	}
	bound, err := native.Bind(m, doc)
	return m, bound, err
}

func mustLoad(t testing.TB, text string) (*pds.Model, *native.Bound) {
	t.Helper()
	m, bound, err := load(text)
	if err != nil {
		t.Fatalf("%v\nin %.2000s", err, text)
	}
	return m, bound
}

// printed returns a text as Print writes it.
func printed(t testing.TB, text string) string {
	t.Helper()
	m, bound := mustLoad(t, text)
	var out strings.Builder
	if err := native.Print(&out, m, bound.Checks, bound.Fairness...); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// lastFormula returns the last check of a text, in its canonical spelling.
func lastFormula(t testing.TB, text string) string {
	t.Helper()
	_, bound := mustLoad(t, text)
	return bound.Checks[len(bound.Checks)-1].Formula.String()
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if _, hasPlace := err.(*source.Error); !hasPlace || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %.500v\nwant one with %s", err, want)
	}
}
