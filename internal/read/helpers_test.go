package read_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/read"
	"github.com/bcaret/bcaret/internal/verify"
)

func file(name, text string) read.File { return read.File{Name: name, Reader: strings.NewReader(text)} }

// request asks for a model with files of checks, from their texts.
func request(model string, checks ...string) read.Request {
	r := read.Request{Model: file("model", model)}
	for _, text := range checks {
		r.Checks = append(r.Checks, file("checks", text))
	}
	return r
}

// A loaded is a model with what `bcaret check` would check on it.
type loaded struct{ *read.Result }

func mustLoad(t testing.TB, request read.Request) loaded {
	t.Helper()
	result, err := read.Load(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return loaded{result}
}

func (l loaded) verdicts(t testing.TB) (verdicts []string) {
	t.Helper()
	verify.Of(l.Result).Run(t.Context(), l.Checks, verify.Options{}, func(r verify.Result) {
		if r.Reason != nil {
			t.Errorf("%s: %v", r.Check.Name, r.Reason)
		}
		verdicts = append(verdicts, r.Verdict.String())
	})
	return verdicts
}

func (l loaded) native(t testing.TB) string {
	t.Helper()
	var text bytes.Buffer
	if err := verify.Of(l.Result).Write(t.Context(), &text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// converted is the model as `convert --to pds` writes it, read again.
func (l loaded) converted(t testing.TB) loaded {
	t.Helper()
	return mustLoad(t, request(l.native(t)))
}

func verdict(holds bool) string {
	if holds {
		return "holds"
	}
	return "fails"
}
