package load_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/check"
	"github.com/bcaret/bcaret/internal/load"
	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/syntax"
)

func file(name, text string) load.File { return load.File{Name: name, Reader: strings.NewReader(text)} }

// request asks for a model with files of checks, from their texts.
func request(model string, checks ...string) load.Request {
	r := load.Request{Model: file("model", model)}
	for _, text := range checks {
		r.Checks = append(r.Checks, file("checks", text))
	}
	return r
}

// A loaded is a model with what `bcaret check` would check on it.
type loaded struct {
	*load.Result
	checks []logic.Check
	asked  bool
}

func mustLoad(t testing.TB, request load.Request) loaded {
	t.Helper()
	result, err := load.Load(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return withChecks(result)
}

func withChecks(result *load.Result) loaded {
	if len(result.Checks) == 0 && result.Ask != nil {
		return loaded{result, []logic.Check{result.Ask()}, true}
	}
	return loaded{result, result.Checks, false}
}

func (l loaded) verdicts(t testing.TB) (verdicts []string) {
	t.Helper()
	(&check.Model{Model: l.Model}).Run(t.Context(), l.checks, check.Options{IncludeSetup: l.asked}, func(r check.Result) {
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
	if err := syntax.Print(&text, l.Model, l.checks); err != nil {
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
