package read_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
	"github.com/bcaret/bcaret/internal/verify"
)

type weight [2]int64

func (w weight) plus(other weight) weight { return weight{w[0] + other[0], w[1] + other[1]} }

// least holds the least weight that is known for each key.
type least[K comparable] map[K]weight

// offer reports whether a weight is less than the key had.
func (l least[K]) offer(key K, w weight) bool {
	if old, known := l[key]; known && slices.Compare(old[:], w[:]) <= 0 {
		return false
	}
	l[key] = w
	return true
}

// weightsAfter returns the nodes to which a word leads, along weighted edges.
func weightsAfter(edges least[nfaEdge], from int, word ...string) least[int] {
	reached := least[int]{from: {}}
	for _, label := range word {
		next := least[int]{}
		for e, w := range edges {
			if before, ok := reached[e.from]; ok && e.label == label {
				next.offer(e.to, before.plus(w))
			}
		}
		reached = next
	}
	return reached
}

// leastWeight is reachable with weights: it repeats the rules of pre*, and then of the product, until nothing gets lighter.
func (in instance) leastWeight() (_ weight, reachable bool) {
	pre := least[nfaEdge]{}
	for from := range nodes {
		for _, label := range labels {
			for to := range in.final.after(from, label) {
				pre[nfaEdge{from, label, to}] = weight{}
			}
		}
	}
	for changed := true; changed; {
		changed = false
		for _, r := range in.rules {
			for _, top := range labels {
				word := map[string][]string{"swap": {r.label}, "push": {r.label, top}}[r.op]
				if r.label == "*" {
					word = []string{top}
				}
				for to, w := range weightsAfter(pre, r.to, word...) {
					changed = (r.top == top || r.top == "*") && pre.offer(nfaEdge{r.from, top, to}, w.plus(r.weight)) || changed
				}
			}
		}
	}
	pairs, best := least[[2]int]{}, least[bool]{}
	for state := range controls {
		pairs[[2]int{state, state}] = weight{}
	}
	for changed := true; changed; {
		changed = false
		for pair, before := range pairs {
			best.offer(in.initial.acceptsEmpty(pair[0]) && in.final.acceptsEmpty(pair[1]), before)
			for _, label := range labels {
				for left := range in.initial.after(pair[0], label) {
					for right, w := range weightsAfter(pre, pair[1], label) {
						changed = pairs.offer([2]int{left, right}, before.plus(w)) || changed
					}
				}
			}
		}
	}
	w, reachable := best[true]
	return w, reachable
}

// weigh adds up the weights of some steps.
func weigh(m *pds.Model, steps []*trace.Step) (sum weight) {
	for _, step := range steps {
		w := weight{1}
		if step.Kind == trace.Over {
			w = weigh(m, step.Steps)
		} else if m.Weights != nil {
			copy(w[:], m.Weights.Of(step.Rule))
		}
		sum = sum.plus(w)
	}
	return sum
}

func TestLeastWeightsAgainstFixpoint(t *testing.T) {
	const instances = 450
	heavy := 0
	for seed := range uint64(instances) {
		rng := rand.New(rand.NewPCG(seed, 1))
		in := randomInstance(rng)
		in.rules, in.places = append(in.rules, randomInstance(rng).rules...), int(seed%3)
		for i := range in.rules {
			in.rules[i].weight = []weight{{1}, {rng.Int64N(9)}, {rng.Int64N(2), rng.Int64N(9)}}[in.places]
		}
		text := in.json(t, seed%2 == 0)
		want, reachable := in.leastWeight()
		if want != (weight{}) {
			heavy++
		}
		for _, l := range []loaded{mustLoad(t, request(text)), mustLoad(t, request(text, "AG !pdaaal.final"))} {
			verify.Of(l.Result).Run(t.Context(), l.Checks, verify.Options{Lightest: true}, func(r verify.Result) {
				switch {
				case r.EvidenceErr != nil || (r.Weight != nil) != reachable:
					t.Errorf("the weight is %v, with the error %v", r.Weight, r.EvidenceErr)
				case !reachable:
				case !slices.Equal(r.Weight.Parts, want[:max(1, in.places)]) || r.Weight.Vector != (in.places == 2):
					t.Errorf("the weight is %v, want %v", r.Weight, want)
				case weigh(l.Model, r.Evidence.Steps) != want:
					t.Errorf("the run weighs %v, want %v", weigh(l.Model, r.Evidence.Steps), want)
				}
			})
		}
		if t.Failed() {
			t.Fatalf("seed %d: %s", seed, text)
		}
	}
	if heavy < instances/10 {
		t.Errorf("only %d of %d instances need a step", heavy, instances)
	}
}
