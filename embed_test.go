package bcaret_test

import (
	"encoding/json"
	"errors"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret"
)

func TestAMissingFileIsErrNotExist(t *testing.T) {
	for _, paths := range [][]string{{"absent.pds"}, {"examples/locking.pds", "absent.bcaret"}} {
		_, err := bcaret.Load(t.Context(), paths[0], paths[1:]...)
		if _, isOurs := err.(*bcaret.Error); !isOurs || !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%v: got %#v", paths, err)
		}
	}
}

func TestCheckAllKeepsTheOtherResults(t *testing.T) {
	const text = "init p<a>  p<a> --> p<b>  check yes: EX b  check no: EX a"
	model, other := read(t, text), read(t, text)
	results, err := model.CheckAll(t.Context(), append(model.Checks(), other.Checks()[0]), bcaret.Options{})
	if want := []bcaret.Result{{Verdict: bcaret.Holds}, {Verdict: bcaret.Fails}, {}}; err == nil || !slices.Equal(results, want) {
		t.Errorf("got %v (error: %v)", results, err)
	}
}

func TestEvidenceAsDataAndAsJSON(t *testing.T) {
	model := read(t, "init p<a>  p<a> -call-> p<f b>  p<f> -ret-> p<>  p<b> --> p<c>  p<c> --> p<b>  check ends: AF (a & b)")
	result, err := model.Check(t.Context(), model.Checks()[0], bcaret.Options{Explain: true})
	if err != nil {
		t.Fatal(err)
	}
	var kinds []string
	for _, step := range result.Evidence.Steps {
		kinds = append(kinds, step.Kind)
	}
	if got := strings.Join(kinds, " "); got != "call ret int int" || result.Evidence.Loop != 2 {
		t.Errorf("got the steps %s, which repeat from %d", got, result.Evidence.Loop)
	}
	var decoded struct{ Verdict, Path string }
	text, err := json.Marshal(result.Evidence)
	if err := errors.Join(err, json.Unmarshal(text, &decoded)); err != nil || decoded.Verdict != "fails" || decoded.Path != "counterexample" {
		t.Errorf("got %s (error: %v)", text, err)
	}
}

func TestVacuityAndWarnings(t *testing.T) {
	model := read(t, "init p<a>  p<a> --> p<a>  p<b> --> p<c>  check c: AG (b -> AX c)")
	result, err := model.Check(t.Context(), model.Checks()[0], bcaret.Options{Vacuity: true})
	if err != nil || !slices.Equal(result.Vacuity.Formulas, []string{"AX c"}) {
		t.Errorf("got %+v (error: %v)", result.Vacuity, err)
	}

	unfair, err := bcaret.Loader{Fair: []string{"b"}}.Read(t.Context(), "m", strings.NewReader("init p<a>  p<a> --> p<a>  p<b> --> p<b>  check c: AF b"))
	if err != nil {
		t.Fatal(err)
	}
	if result, _ = unfair.Check(t.Context(), unfair.Checks()[0], bcaret.Options{}); !strings.Contains(strings.Join(result.Warnings(), ""), "fair") {
		t.Errorf("%v, with the warnings %q", result.Verdict, result.Warnings())
	}
}

func TestAWrittenModelHasTheSameVerdicts(t *testing.T) {
	program, err := bcaret.Loader{Defines: map[string]string{"M": "2"}}.Load(t.Context(), "testdata/programs/ledger.prog")
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := program.Write(t.Context(), &text); err != nil {
		t.Fatal(err)
	}
	rules := read(t, text.String())
	want, err1 := program.CheckAll(t.Context(), program.Checks(), bcaret.Options{})
	got, err2 := rules.CheckAll(t.Context(), rules.Checks(), bcaret.Options{})
	if err := errors.Join(err1, err2); err != nil || len(got) != 7 || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v (error: %v)", got, want, err)
	}
}

func TestAnyNameCanBeQuoted(t *testing.T) {
	for _, name := range []string{"a", "AG", "true", "a b", `say "x"`, `C:\dir\`, "a\nb\x1b", "$x", "é", ""} {
		var b bcaret.Builder
		b.Init("p", name)
		model, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		formula, err := model.Parse("top(" + bcaret.Quote(name) + ")")
		if err != nil {
			t.Fatalf("%q: %v", name, err)
		}
		expect(t, model, formula, bcaret.Options{}, bcaret.Holds)
	}
}
