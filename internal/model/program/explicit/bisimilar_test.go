package explicit_test

import (
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/dev/programtest"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/explicit"
)

const (
	maxHeight = 3
	maxNodes  = 400
)

// A graph holds positions, up to a height of the stack.
type graph struct {
	labels []string
	edges  [][]edge
}

type edge struct {
	kind pds.Kind
	to   int
}

// add explores from some positions, and returns their nodes, or nil if there are too many.
func add[P any](g *graph, initial []P, key func(P) string, look func(P) (label string, kinds []pds.Kind, next []P)) (roots []int) {
	first, ids := len(g.labels), map[string]int{}
	var found []P
	number := func(p P) int {
		k := key(p)
		if _, known := ids[k]; !known {
			ids[k], found = first+len(found), append(found, p)
		}
		return ids[k]
	}
	for _, p := range initial {
		roots = append(roots, number(p))
	}
	for i := 0; i < len(found); i++ {
		if len(found) > maxNodes {
			return nil
		}
		label, kinds, next := look(found[i])
		var edges []edge
		for j, p := range next {
			edges = append(edges, edge{kinds[j], number(p)})
		}
		g.labels, g.edges = append(g.labels, label), append(g.edges, edges)
	}
	return roots
}

// classes gives bisimilar nodes the same number.
func (g *graph) classes() []int {
	class := make([]int, len(g.labels))
	for count := 0; ; {
		numbers, next := map[string]int{}, make([]int, len(class))
		for node, label := range g.labels {
			var targets []int
			for _, e := range g.edges[node] {
				targets = append(targets, 3*class[e.to]+int(e.kind))
			}
			signature := fmt.Sprint(label, asSet(targets))
			if _, known := numbers[signature]; !known {
				numbers[signature] = len(numbers)
			}
			next[node] = numbers[signature]
		}
		if class = next; len(numbers) == count {
			return class
		}
		count = len(numbers)
	}
}

func asSet(list []int) []int {
	slices.Sort(list)
	return slices.Compact(list)
}

func expand(t testing.TB, p *program.Program, formulas []*logic.Formula) *pds.Model {
	return explicit.NewModel(p).Expand(limit.NewGuard(t.Context()), formulas)
}

func stepsOf(m *pds.Model, c pds.Config) (steps []pds.Step) {
	m.Expansion.Steps(c.Head(), func(step *pds.Step) bool {
		steps = append(steps, *step)
		steps[len(steps)-1].Push = slices.Clone(step.Push)
		return true
	})
	return steps
}

func after(c pds.Config, step pds.Step) pds.Config {
	return pds.Config{State: step.To, Stack: slices.Concat(step.Push, c.Stack[1:])}
}

func (g *graph) addPlain(p *program.Program, atoms []*logic.Formula) []int {
	return add(g, programtest.Initial(p), programtest.Position.Key, func(at programtest.Position) (label string, kinds []pds.Kind, next []programtest.Position) {
		label = fmt.Sprint(at.Stack())
		for _, atom := range atoms {
			label += fmt.Sprint(at.Holds(atom))
		}
		if len(at.Stack()) <= maxHeight {
			for _, step := range at.Steps() {
				kinds, next = append(kinds, step.Kind), append(next, step.To)
			}
		}
		return label, kinds, next
	})
}

func (g *graph) addPacked(t *testing.T, m *pds.Model, atoms []*logic.Formula) []int {
	var tests []func(pds.Head, []int64) bool
	for _, atom := range atoms {
		tests = append(tests, m.Expansion.Test(atom))
	}
	key := func(c pds.Config) string { return fmt.Sprint(c) }
	return add(g, slices.Collect(m.Expansion.Initial()), key, func(c pds.Config) (label string, kinds []pds.Kind, next []pds.Config) {
		var frames []string
		for _, symbol := range c.Stack {
			frames = append(frames, m.Symbols.Name(m.Frame(symbol)))
		}
		label = fmt.Sprint(frames)
		for _, test := range tests {
			label += fmt.Sprint(test(c.Head(), nil))
		}
		if len(c.Stack) <= maxHeight {
			for _, step := range stepsOf(m, c) {
				if step.Kind != pds.Int && m.Expansion.OnlyInt(c.Head()) {
					t.Errorf("%s has a %v step, against OnlyInt", m.FormatConfig(c), step.Kind)
				}
				kinds, next = append(kinds, step.Kind), append(next, after(c, step))
			}
		}
		return label, kinds, next
	})
}

// branching adds a formula for which no choice may be made late.
func branching(atoms []*logic.Formula) []*logic.Formula {
	return append(slices.Clip(atoms), &logic.Formula{Op: logic.Hang})
}

// compareWithPlain reports whether the program was small enough to compare.
func compareWithPlain(t *testing.T, p *program.Program, atoms []*logic.Formula) bool {
	t.Helper()
	var g graph
	plain := g.addPlain(p, atoms)
	if plain == nil {
		return false
	}
	packed := g.addPacked(t, expand(t, p, branching(atoms)), atoms)
	if packed == nil {
		return false
	}
	class := g.classes()
	for _, roots := range [][]int{plain, packed} {
		for i, node := range roots {
			roots[i] = class[node]
		}
	}
	if !slices.Equal(asSet(plain), asSet(packed)) {
		t.Fatalf("the packed steps differ from the plain ones, for the atoms %v of\n%s", atoms, p.File.Text)
	}
	return true
}

func seeds(usual uint64) uint64 {
	if testing.Short() {
		return usual / 5
	}
	return usual * *scale
}

// Bisimilar systems have the same verdict for every formula over the atoms.
func TestPackedStepsAreBisimilarToPlainOnes(t *testing.T) {
	explicit.ReduceAlways(t)
	compared, ranked := uint64(0), 0
	for seed := range seeds(400) {
		p := programtest.Random(seed)
		if compareWithPlain(t, p, programtest.Atoms(p, seed)) {
			compared++
			if explicit.Ranks(expand(t, p, branching(programtest.Atoms(p, seed)))) {
				ranked++
			}
		}
	}
	if compared < seeds(400)/2 || ranked == 0 {
		t.Errorf("only %d programs were small enough to compare, of which %d have ranks", compared, ranked)
	}
}

var scale = flag.Uint64("scale", 1, "try so many times the usual number of random programs")
