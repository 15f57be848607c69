package automaton

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/native"
)

func mustReduce(t *testing.T, m *pds.Model, classes []StackClass) *pds.Automaton {
	t.Helper()
	a, err := Reduce(t.Context(), m, classes)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestSmallSets(t *testing.T) {
	m, _ := testkit.Load(t, "init p<a s1> init q<>")
	for want, classes := range map[string][]StackClass{
		"":                       {{Next: []pds.Node{0, 0}}},
		"p _ p q _ q final p, q": {{Next: []pds.Node{0, 0}, Accepts: []pds.State{0, 1}}},
		// a is on top. The name s1 is taken.
		"q a s2 s2 _ s2 final s2": {{Next: []pds.Node{1, 0}}, {Next: []pds.Node{1, 0}, Accepts: []pds.State{1}}},
		// The stack's height is even in p, and odd in q.
		"p _ q q _ p final p": {{Next: []pds.Node{1, 1}, Accepts: []pds.State{0}}, {Next: []pds.Node{0, 0}, Accepts: []pds.State{1}}},
	} {
		var text strings.Builder
		if err := native.PrintAutomaton(&text, m, "x", mustReduce(t, m, classes)); err != nil {
			t.Fatal(err)
		}
		if got := strings.Fields(text.String()); strings.Join(got[3:len(got)-1], " ") != want {
			t.Errorf("got %s, want %s", &text, want)
		}
	}
}

// randomClasses has a symbol that leads from each class to the next, so that all are some stack's.
func randomClasses(random *rand.Rand) []StackClass {
	classes := make([]StackClass, 1+random.IntN(6))
	for i := range classes {
		anyClass := func() pds.Node { return pds.Node(random.IntN(len(classes))) }
		classes[i].Next = []pds.Node{pds.Node(min(i+1, len(classes)-1)), anyClass(), anyClass()}
		for state := range pds.State(2) {
			if random.IntN(2) == 0 {
				classes[i].Accepts = append(classes[i].Accepts, state)
			}
		}
	}
	return classes
}

func TestRandomSetsAreKeptAndTrimmed(t *testing.T) {
	m, _ := testkit.Load(t, "init p<a b c> init q<>")
	for seed := range 200 {
		classes := randomClasses(rand.New(rand.NewPCG(uint64(seed), 0)))
		a := mustReduce(t, m, classes)
		var compare func(stack []pds.Symbol, class pds.Node)
		compare = func(stack []pds.Symbol, class pds.Node) {
			for state := range pds.State(2) {
				if c := (pds.Config{State: state, Stack: stack}); testkit.Accepts(a, c) != slices.Contains(classes[class].Accepts, state) {
					t.Fatalf("seed %d: wrong about %s", seed, m.FormatConfig(c))
				}
			}
			for symbol, next := range classes[class].Next {
				if len(stack) < 5 {
					compare(slices.Concat([]pds.Symbol{pds.Symbol(symbol)}, stack), next)
				}
			}
		}
		compare(nil, emptyStack)
		if useless := uselessNodes(a); len(useless) > 0 {
			t.Fatalf("seed %d: the nodes %v lie on no accepting way", seed, useless)
		}
	}
}

func uselessNodes(a *pds.Automaton) (useless []string) {
	reached, accepts := make([]bool, len(a.Nodes)), make([]bool, len(a.Nodes))
	for _, node := range a.Initial {
		reached[node] = true
	}
	for _, node := range a.Final {
		accepts[node] = true
	}
	for range a.Nodes {
		for _, e := range a.Edges {
			reached[e.To], accepts[e.From] = reached[e.To] || reached[e.From], accepts[e.From] || accepts[e.To]
		}
	}
	for node, name := range a.Nodes {
		if !reached[node] || !accepts[node] {
			useless = append(useless, name)
		}
	}
	return useless
}

// nthFromBottom is the set in which that symbol is the first of two.
func nthFromBottom(n int) []StackClass {
	yes, no := pds.Node(n), pds.Node(n+1)
	var classes []StackClass
	for next := range pds.Node(n - 1) {
		classes = append(classes, StackClass{Next: []pds.Node{next + 1, next + 1}})
	}
	return append(classes, StackClass{Next: []pds.Node{yes, no}},
		StackClass{Next: []pds.Node{yes, yes}, Accepts: []pds.State{0}}, StackClass{Next: []pds.Node{no, no}})
}

// Read from the top, a deterministic automaton would need 2^n nodes.
func TestNondeterminismKeepsItSmall(t *testing.T) {
	m, _ := testkit.Load(t, "init p<a b>")
	for _, n := range []int{3, 40} {
		t.Run(strconv.Itoa(n), func(t *testing.T) {
			if a := mustReduce(t, m, nthFromBottom(n)); len(a.Nodes) != n+1 {
				t.Errorf("%d nodes, want %d", len(a.Nodes), n+1)
			}
		})
	}
}

func TestWorkStopsWithItsContext(t *testing.T) {
	m, _ := testkit.Load(t, "init p<a b>")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Reduce(ctx, m, nthFromBottom(3)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
