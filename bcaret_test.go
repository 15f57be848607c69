package bcaret_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/bcaret/bcaret"
)

func read(t *testing.T, text string) *bcaret.Model {
	t.Helper()
	model, err := bcaret.Read(t.Context(), "model", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func parse(t *testing.T, model *bcaret.Model, text string) *bcaret.Formula {
	t.Helper()
	formula, err := model.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return formula
}

func expect(t *testing.T, model *bcaret.Model, formula *bcaret.Formula, options bcaret.Options, want bcaret.Verdict) {
	t.Helper()
	for _, options.ABPDS = range []bool{false, true} {
		if got, err := model.Check(t.Context(), formula, options); err != nil || got.Verdict != want {
			t.Errorf("%v with %+v: %v, %v; want %v", formula, options, got.Verdict, err, want)
		}
	}
}

const twoSteps = "init p<a>  p<a> --> p<b>  def soon(x) = AF x"

func TestOptions(t *testing.T) {
	model := read(t, twoSteps)
	expect(t, model, parse(t, model, "soon(b)"), bcaret.Options{}, bcaret.Holds)
	expect(t, model, parse(t, model, "soon(a)"), bcaret.Options{From: "p<b a>"}, bcaret.Fails)
	expect(t, model, parse(t, model, "AG EX true"), bcaret.Options{}, bcaret.Fails)
	expect(t, model, parse(t, model, "AG EX true"), bcaret.Options{StuckLoops: true}, bcaret.Holds)

	result, err := model.Check(t.Context(), parse(t, model, "AG a"), bcaret.Options{Explain: true})
	if err != nil || result.Verdict.String() != "fails" || !strings.Contains(result.Explanation, "model:1") {
		t.Errorf("got %+v, %v; want a counterexample with the rule's line", result, err)
	}
}

func TestUnknownComesWithItsReason(t *testing.T) {
	model := read(t, twoSteps)
	formula := parse(t, model, "AF b")
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if result, err := model.Check(stopped, formula, bcaret.Options{}); result.Verdict != bcaret.Unknown || !errors.Is(err, context.Canceled) {
		t.Errorf("after the context's end: %v, %v", result.Verdict, err)
	}
	if result, err := model.Check(t.Context(), formula, bcaret.Options{MaxMemory: 1}); result.Verdict != bcaret.Unknown || !errors.Is(err, bcaret.ErrLimit) {
		t.Errorf("without memory: %v, %v", result.Verdict, err)
	}
	expect(t, model, formula, bcaret.Options{}, bcaret.Holds)
}

func TestErrorsHavePlaces(t *testing.T) {
	model := read(t, twoSteps)
	second := func(_ any, err error) error { return err }
	build := func(fill func(*bcaret.Builder)) error {
		var b bcaret.Builder
		b.Init("p", "a")
		fill(&b)
		return second(b.Build())
	}
	for want, err := range map[string]error{
		"absent.pds: ":                     second(bcaret.Load(t.Context(), "absent.pds")),
		"empty:1:1: ":                      second(bcaret.Read(t.Context(), "empty", strings.NewReader(""))),
		"game: this is an alternating":     second(bcaret.Read(t.Context(), "game", strings.NewReader("init p<a> accepting p"))),
		"<formula>:1:4: ":                  second(model.Parse("AF c")),
		"<from>:1:3: ":                     second(model.Check(t.Context(), parse(t, model, "a"), bcaret.Options{From: "p<c>"})),
		"<model>: the model has no init":   second(new(bcaret.Builder).Build()),
		"<model>: an initial":              build(func(b *bcaret.Builder) { b.Init("p", bcaret.Any) }),
		"<model>: the wildcard stands":     build(func(b *bcaret.Builder) { b.Ret(bcaret.Any, "a", "p") }),
		"<model>: the proposition":         build(func(b *bcaret.Builder) { b.Label("x", bcaret.Any) }),
		"<model>:2:1: a rule can push":     build(func(b *bcaret.Builder) { b.Ret("p", "a", "p"); b.Int("p", "a", "p", bcaret.Any) }),
		"<declarations>:1:6: ":             build(func(b *bcaret.Builder) { b.Declare("prop ="); b.Declare("prop x = a") }),
		"<declarations>:1:10: ":            build(func(b *bcaret.Builder) { b.Declare("prop x = zzz") }),
		"<declarations>:1:1: rules and `i": build(func(b *bcaret.Builder) { b.Declare("p<a> --> p<>") }),
	} {
		if mistake, ok := errors.AsType[*bcaret.Error](err); !ok || !strings.HasPrefix(mistake.Error(), want) {
			t.Errorf("got %#v, want an *Error that starts with %q", err, want)
		}
	}
}

func TestMisuseIsAnError(t *testing.T) {
	model, other := read(t, twoSteps), read(t, twoSteps)
	for _, formula := range []*bcaret.Formula{nil, {}, parse(t, other, "a")} {
		for _, m := range []*bcaret.Model{nil, {}, model} {
			if _, err := m.Check(t.Context(), formula, bcaret.Options{}); err == nil || !strings.Contains(err.Error(), "does not come from") {
				t.Errorf("got %v", err)
			}
		}
	}
}

func TestBuilder(t *testing.T) {
	const decomposed, composed = "cafe\u0301", "caf\u00e9"
	var b bcaret.Builder
	b.Init("p", decomposed)
	b.Call("p", bcaret.Any, "q", "f", bcaret.Any, "Lookup")
	b.Ret("q", "f", "r")
	b.Declare("prop back = state(r)\n# It returns.\ncheck returns: call(Lookup) & AX^a (back & " + composed + ")")
	model, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	check := model.Checks()[0]
	if check.Name != "returns" || check.Description != "It returns." {
		t.Errorf("got %+v", check)
	}
	b.Int("r", composed, "p", composed) // belongs to the next model
	expect(t, model, check, bcaret.Options{}, bcaret.Holds)
	expect(t, model, parse(t, model, "AF AX false"), bcaret.Options{}, bcaret.Holds)
}

func TestQuestionOfPDAAAL(t *testing.T) {
	// Of the initial configurations 0<A> and 0<B>, only the first reaches 1<C>.
	model := read(t, `{"instance": [{"state-names": false, "weight-type": "uint"},
		{"states": [{"A": {"to": 1, "swap": "C", "weight": 1}}]},
		{"accepting": [2], "edges": [[0, "A", 2], [0, "B", 2]]},
		{"accepting": [2], "edges": [[1, "C", 2]]}]}`)
	expect(t, model, model.Checks()[0], bcaret.Options{}, bcaret.Holds)
	expect(t, model, parse(t, model, "EF C"), bcaret.Options{}, bcaret.Fails)
	expect(t, model, parse(t, model, "state(0) & (A | B)"), bcaret.Options{}, bcaret.Holds)
	if got := fmt.Sprint(model.Warnings(), parse(t, model, "D").Warnings); !strings.Contains(got, "weights are ignored] [D means nothing") {
		t.Errorf("warnings: %s", got)
	}
}

func TestConcurrentUse(t *testing.T) {
	model := read(t, twoSteps)
	var users sync.WaitGroup
	for i := range 8 {
		users.Go(func() {
			formula, err := model.Parse("soon(b)")
			if err != nil {
				t.Error(err)
				return
			}
			expect(t, model, formula, bcaret.Options{StuckLoops: i%2 == 0, Explain: true}, bcaret.Holds)
		})
	}
	users.Wait()
}
