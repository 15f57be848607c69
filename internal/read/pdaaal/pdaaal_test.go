package pdaaal

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/format/formattest"
	"github.com/bcaret/bcaret/internal/read/input"
)

var reading formattest.Reader = func(ctx context.Context, text *input.Text, jobs int) (*format.Result, error) {
	return Read(ctx, text, Options{Jobs: jobs})
}

const (
	namedInstance = `{"instance": [{"state-names": true, "weight-type": "none"},
{"states": {"p": {"A": [{"to": "q", "push": "B"}, {"to": "p", "swap": "B"}]}, "q": {"*": [{"pop": "", "to": "p"}, {"to": "p", "swap": "*"}]}}},
{"accepting": [1], "edges": [["p", "A", 1]]},
{"accepting": ["q", 1], "edges": [["p", "", 2], [2, "B", 1]]}]}`

	numberedInstance = `{"instance": [{"state-names": false, "weight-type": ["uint", 2]},
{"states": [{"A": {"to": 1, "pop": "", "weight": [1, 2]}}]},
{"accepting": [2], "edges": [[0, "A", 2], [2, "A", 2]]},
{"accepting": [1], "edges": []}]}`
)

func TestInstances(t *testing.T) {
	reading.Expect(t,
		namedInstance, `init p<A> p<A> -call-> q<B A> p<A> -int-> p<B> q<_> -ret-> p<> q<_> -int-> p<_>
			automaton pdaaal.final { p B final.1 final.2 B final.1 final q, final.1 }`,
		numberedInstance, `init start<A> 0<A> -ret-> 1<>
			start<A> -int-> start.2<A> start.2<_> -int-> start.2<A _> start<A> -int-> 0<A> start.2<_> -int-> 0<A _>
			automaton pdaaal.final { final 1 } WARNING m:2: without --lightest, weights are ignored`,
	)
}

func TestSurprisesOfPDAAALGetAWarning(t *testing.T) {
	for _, c := range []struct{ old, replacement, want string }{
		{`}}]},`, `}}, {}, {}]},`, "WARNING m:3: as in PDAAAL, a listed state after the last"},
		{`[2, "A", 2]`, `[2, "*", 2]`, `WARNING m:3: as in PDAAAL, this "*" is an ordinary label`},
		{`"accepting": [1]`, `"accepting": [7]`, "WARNING m:4: the final automaton accepts no configuration"},
		{`"accepting": [2]`, `"accepting": []`, "WARNING m:3: the initial automaton accepts no configuration"},
	} {
		if got := reading.Spell(formattest.Changed(numberedInstance, c.old, c.replacement), 1); !strings.Contains(got, c.want) {
			t.Errorf("no %q in %q", c.want, got)
		}
	}
}

func TestInstanceMistakes(t *testing.T) {
	const rule = ` (at instance[1].states[0].A`
	for _, c := range []struct{ old, replacement, want string }{
		{`"to": 1`, `"to": "q"`, `m:2:26: expected the number of a state, found a string` + rule + `.to)`},
		{`"to": 1`, `"to": 1.5`, `m:2:26: expected the number of a state, found 1.5` + rule + `.to)`},
		{`"to": 1`, `"to": -1`, `m:2:26: expected the number of a state, found -1` + rule + `.to)`},
		{`"to": 1`, `"to": 99999999999999999999`, `m:2:26: this number is too large for the number of a state` + rule + `.to)`},
		{`"to": 1`, `"to": 2000000000`, `m:2:26: there is no state 2000000000: the list has 1, and the limit on states without an entry is 1048576 (at instance[1].states)`},
		{`"to": 1, `, ``, `m:2:19: this object has no "to"` + rule + `)`},
		{`"pop": ""`, `"pop": "A"`, `m:2:36: a pop takes no label: write "pop": ""` + rule + `.pop)`},
		{`"pop": ""`, `"pop": "", "push": "A"`, `m:2:19: a rule has exactly one of "pop", "swap" and "push"` + rule + `)`},
		{`"pop"`, `"drop"`, `m:2:29: unknown key; expected "to" or "swap" or "push" or "pop" or "weight"` + rule + `.drop)`},
		{`false`, `true`, `m:2:12: with "state-names": true, the states are an object, not a list (at instance[1].states)`},
		{`[0, "A", 2]`, `[0, "A"]`, `m:3:30: an edge is [from, "label", to] (at instance[2].edges[0])`},
		{",\n" + `{"accepting": [1], "edges": []}`, ``,
			`m:1:14: an instance has four parts: the settings, the pushdown system, the initial automaton and the final automaton (at instance)`},
	} {
		reading.Expect(t, formattest.Changed(numberedInstance, c.old, c.replacement), c.want)
	}
}

// One named state has the rules of several batches.
func TestInstanceInBatches(t *testing.T) {
	var rules, want []string
	for i := range 3 * batchRules {
		rules = append(rules, fmt.Sprintf(`"n%d": {"to": "s%d", "swap": "n%d"}`, i, i/1000, i/2))
		want = append(want, fmt.Sprintf("q<n%d> -int-> s%d<n%d>", i, i/1000, i/2))
	}
	text := `{"instance": [{"state-names": true}, {"states": {"p": {}, "q": {` + strings.Join(rules, ",") + `}}},
		{"accepting": ["p"], "edges": []}, {"accepting": ["q"], "edges": []}]}`
	for _, jobs := range []int{1, 2} {
		if reading.Spell(text, jobs) != "init p<> "+strings.Join(want, " ")+" automaton pdaaal.final { final q }" {
			t.Errorf("%d jobs give another model", jobs)
		}
	}
}

func TestUnusableWeights(t *testing.T) {
	for weights, want := range map[string]string{
		`, "weight": -1`:  "m:2:46: --lightest cannot be used: this is a negative weight",
		`, "weight": 0.5`: "m:2:46: --lightest cannot be used: this weight is not a whole number",
		`, "weight": [1]`: "m:2:46: --lightest cannot be used: some weights are lists",
		``:                "m:2:1: --lightest cannot be used: a rule on this line has no weight",
	} {
		result, err := reading.From(strings.NewReader(`{"pda": {"states": [{"A": {"to": 0, "pop": "", "weight": 1},
"B": {"to": 0, "swap": "A"       `+weights+`}}]}}`), 1)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(result.Model.Weights.Unusable); !strings.HasPrefix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

const system = `{"pda": {"states": {"p": {"A": {"to": "q", "swap": "B"}}, "q": {"C": {"to": "two words", "pop": ""}}}}}`

// asInitial reads a text as the initial automaton of system.
var asInitial formattest.Reader = func(ctx context.Context, text *input.Text, _ int) (*format.Result, error) {
	stream, err := input.NewStream(ctx, "system", strings.NewReader(system))
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	model, err := stream.Text()
	if err != nil {
		return nil, err
	}
	return Read(ctx, model, Options{Initial: text})
}

func TestAutomataInTheirOwnFiles(t *testing.T) {
	const rules = ` p<A> -int-> q<B> q<C> -ret-> "two words"<>`
	asInitial.Expect(t,
		`{"P-automaton": {"accepting": [1], "edges": [["q", "C", 1]]}}`, `init q<C>`+rules,
		"< [q, p], [A] > # or\n| < \"two words\" , >", `init q<A> init p<A> init "two words"<>`+rules,
		`< p, [^A, C] [D]? >`, `init p<B> init p<B D> init p<D> init p<D D>`+rules,
		`< r, >`, `m:1:3: system has no control state "r"`,
		`< p, A >`, `m:1:6: expected a label in brackets such as [A], "." or "(", found "A"`,
		`< p, ([A] >`, `m:1:11: expected a label in brackets, ".", "(", "|" or ")", found ">"`,
		``, `m:1:1: expected "<", as in < [p], [A] .* >, found the end of the file`,
		system, `m:1:1: this object has no "P-automaton"`,
	)
}

// randomExpression is one of PDAAAL's and one of package regexp, if its commas are taken out.
func randomExpression(rng *rand.Rand, depth int) string {
	operand := []string{"[A]", "[B,C]", "[^B]", "."}[rng.IntN(4)]
	if depth > 0 {
		operand = "(" + randomExpression(rng, depth-1) + []string{"", "|"}[rng.IntN(2)] + randomExpression(rng, rng.IntN(depth)) + ")"
	}
	return operand + []string{"", "", "*", "+", "?"}[rng.IntN(5)]
}

func (a *automaton) accepts(at pds.Node, word string) bool {
	if word == "" {
		return a.nodes[at].accepting
	}
	return slices.ContainsFunc(a.nodes[at].edges, func(e pds.Edge) bool { return e.Symbol == pds.Symbol(word[0]-'A') && a.accepts(e.To, word[1:]) })
}

func TestExpressionsAgainstRegexp(t *testing.T) {
	words := []string{""}
	for i := 0; len(words[i]) < 4; i++ {
		words = append(words, words[i]+"A", words[i]+"B", words[i]+"C")
	}
	model := &pds.Model{States: pds.Numerals[pds.State](1)}
	for _, label := range []string{"A", "B", "C"} {
		model.Symbols.Intern(label)
	}
	for seed := range uint64(200) {
		text := randomExpression(rand.New(rand.NewPCG(seed, 0)), 3)
		a, err := readExpression(t.Context(), &source.File{Text: "<0," + text + ">"}, model)
		if err := cmp.Or(err, a.simplify(3, limit.NewGuard(t.Context()))); err != nil {
			t.Fatal(err)
		}
		start, want := slices.IndexFunc(a.nodes, func(n automatonNode) bool { return n.isState }), regexp.MustCompile("^"+strings.ReplaceAll(text, ",", "")+"$")
		for _, word := range words {
			if a.accepts(pds.Node(start), word) != want.MatchString(word) {
				t.Fatalf("%s and %q", text, word)
			}
		}
	}
}

func FuzzPDAAAL(f *testing.F) { reading.Fuzz(f, namedInstance, numberedInstance, system) }

func FuzzAutomaton(f *testing.F) {
	asInitial.Fuzz(f, `< [p, "two words"], ([A]? [^B])* . > | < q, > # c`, `{"P-automaton": {"accepting": [1], "edges": [["q", "C", 1], [1, "", "p"]]}}`)
}
