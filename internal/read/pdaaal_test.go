package read_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// An instance is a random problem of PDAAAL's. States below controls are those of the pushdown system.
type instance struct {
	rules          []pdaRule
	initial, final nfa
	places         int // of a weight: 0 for none, 1 for a number, 2 for a list
}

const controls, nodes = 3, 6

var labels = []string{"A", "B", "C"}

type pdaRule struct {
	from, to       int
	top, op, label string
	weight         weight
}

type nfaEdge struct {
	from  int
	label string
	to    int
}

type nfa struct {
	edges     []nfaEdge
	accepting []int
}

func randomInstance(rng *rand.Rand) (in instance) {
	pick := func(from ...string) string { return from[rng.IntN(len(from))] }
	for i := range 3 + rng.IntN(5) {
		r := pdaRule{i % controls, rng.IntN(controls), pick("A", "B", "C", "*"), pick("pop", "swap", "push"), pick(labels...), weight{}}
		if r.op == "pop" {
			r.label = ""
		} else if r.op == "swap" && r.top == "*" {
			r.label = pick("A", "*")
		}
		in.rules = append(in.rules, r)
	}
	for _, a := range []*nfa{&in.initial, &in.final} {
		a.accepting = []int{controls, rng.IntN(2 * nodes)}
		for range 3 + rng.IntN(7) {
			// As pre* needs it, no edge leads into a control state.
			a.edges = append(a.edges, nfaEdge{rng.IntN(nodes), pick("A", "B", "C", "A", "B", "C", ""), controls + rng.IntN(nodes-controls)})
		}
	}
	return in
}

func (in instance) json(t *testing.T, named bool) string {
	type object = map[string]any
	state := func(n int) any {
		if named && n < controls {
			return fmt.Sprint("p", n)
		}
		return n
	}
	list, byName := make([]map[string][]object, controls), object{}
	for n := range list {
		list[n] = map[string][]object{}
		byName[fmt.Sprint(state(n))] = list[n]
	}
	for _, r := range in.rules {
		rule := object{"to": state(r.to), r.op: r.label}
		if in.places > 0 {
			rule["weight"] = []any{r.weight[0], r.weight}[in.places-1]
		}
		list[r.from][r.top] = append(list[r.from][r.top], rule)
	}
	parts := []any{object{"state-names": named, "weight-type": "none"}, object{"states": list}}
	if named {
		parts[1] = object{"states": byName}
	}
	for _, a := range []nfa{in.initial, in.final} {
		var accepting, edges []any
		for _, n := range a.accepting {
			accepting = append(accepting, state(n))
		}
		for _, e := range a.edges {
			edges = append(edges, []any{state(e.from), e.label, state(e.to)})
		}
		parts = append(parts, object{"accepting": accepting, "edges": edges})
	}
	text, err := json.Marshal(object{"instance": parts})
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// after returns the nodes to which a word leads.
func (a nfa) after(from int, word ...string) map[int]bool {
	reached := map[int]bool{from: true}
	for range nodes {
		for _, e := range a.edges {
			if e.label == "" && reached[e.from] {
				reached[e.to] = true
			}
		}
	}
	if len(word) == 0 {
		return reached
	}
	next := map[int]bool{}
	for _, e := range a.edges {
		if e.label == word[0] && reached[e.from] {
			maps.Copy(next, a.after(e.to, word[1:]...))
		}
	}
	return next
}

func (a nfa) acceptsEmpty(at int) bool {
	return slices.ContainsFunc(a.accepting, func(n int) bool { return a.after(at)[n] })
}

// reachable saturates the final automaton to pre*, and looks for a configuration that the initial one accepts too.
func (in instance) reachable() bool {
	pre := nfa{slices.Clone(in.final.edges), in.final.accepting}
	for size := -1; size < len(pre.edges); {
		size = len(pre.edges)
		for _, r := range in.rules {
			for _, top := range labels {
				word := map[string][]string{"swap": {r.label}, "push": {r.label, top}}[r.op]
				if r.label == "*" {
					word = []string{top}
				}
				for to := range pre.after(r.to, word...) {
					if edge := (nfaEdge{r.from, top, to}); (r.top == top || r.top == "*") && !slices.Contains(pre.edges, edge) {
						pre.edges = append(pre.edges, edge)
					}
				}
			}
		}
	}
	var pairs [][2]int
	for state := range controls {
		pairs = append(pairs, [2]int{state, state})
	}
	for i := 0; i < len(pairs); i++ {
		if in.initial.acceptsEmpty(pairs[i][0]) && pre.acceptsEmpty(pairs[i][1]) {
			return true
		}
		for _, label := range labels {
			for left := range in.initial.after(pairs[i][0], label) {
				for right := range pre.after(pairs[i][1], label) {
					if pair := [2]int{left, right}; !slices.Contains(pairs, pair) {
						pairs = append(pairs, pair)
					}
				}
			}
		}
	}
	return false
}

func TestPDAAALAgainstSaturation(t *testing.T) {
	const instances = 600
	reachable := 0
	for seed := range uint64(instances) {
		in := randomInstance(rand.New(rand.NewPCG(seed, 0)))
		text, want := in.json(t, seed%2 == 0), in.reachable()
		expect(t, mustLoad(t, request(text)), verdict(want))
		// A user's formula is about every initial configuration.
		if got := mustLoad(t, request(text, "AG !pdaaal.final")).verdicts(t); got[0] != verdict(!want) {
			t.Errorf("AG !pdaaal.final %s", got[0])
		}
		if t.Failed() {
			t.Fatalf("seed %d: %s", seed, text)
		}
		if want {
			reachable++
		}
	}
	if reachable < instances/5 || reachable > instances*4/5 {
		t.Errorf("%d of %d instances are reachable: too few of one kind", reachable, instances)
	}
}
