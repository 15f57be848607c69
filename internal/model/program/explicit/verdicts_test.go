package explicit_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/bcaret/bcaret/internal/dev/programtest"
	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/explain"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program/explicit"
)

// decide also replays the evidence. It is not ok if the program is large.
func decide(t *testing.T, m *pds.Model, f *logic.Formula, more ...*logic.Formula) (holds bool, explored *pds.Model, ok bool) {
	t.Helper()
	graph, err := summary.Explore(t.Context(), m, nil, summary.Options{Formulas: append(more, f), Budget: 1000})
	if err != nil {
		t.Fatal(err)
	}
	if graph.Partial() {
		return false, nil, false
	}
	checker := graph.NewChecker()
	if holds, err = checker.Holds(t.Context(), f); err == nil && len(more) == 0 {
		_, err = explain.New(graph.Model(), pds.StuckEnds, checker).Explain(t.Context(), f, graph.Initial())
	}
	if err != nil {
		t.Fatalf("%v: %v, in\n%s", f, err, m.Generator.(*explicit.Generator).File.Text)
	}
	return holds, graph.Model(), true
}

// inBraces puts a random formula about one run around three others.
func inBraces(r *rand.Rand, operands [3]*logic.Formula) *logic.Formula {
	f := operands[0]
	for _, other := range operands[1:] {
		f = &logic.Formula{Op: logic.LinearNext + logic.Op(r.IntN(4)), Abstract: r.IntN(3) == 0, Sub: []*logic.Formula{f}}
		if f.Op == logic.LinearUntil {
			f.Sub = append(f.Sub, other)
		} else {
			f = &logic.Formula{Op: logic.And + logic.Op(r.IntN(3)), Sub: []*logic.Formula{other, f}}
		}
	}
	return &logic.Formula{Op: logic.Runs, Universal: r.IntN(2) == 0, Sub: []*logic.Formula{f}}
}

func TestLateChoicesKeepVerdicts(t *testing.T) {
	explicit.ReduceAlways(t)
	late := 0
	for seed := range seeds(150) {
		p := programtest.Random(seed)
		m, formulas, r := explicit.NewModel(p), testkit.NewGenerator(int(seed)), rand.New(rand.NewPCG(seed, 4))
		for i, atom := range programtest.Atoms(p, seed) {
			m.Declare(fmt.Sprint("p", i)).Bodies = []*logic.Formula{atom}
		}
		for i := range 8 {
			f := formulas.Formula(m, 1+i%3)
			if i >= 6 {
				f = inBraces(r, [3]*logic.Formula{formulas.Formula(m, 0), formulas.Formula(m, 0), formulas.Formula(m, i-6)})
			}
			got, explored, ok := decide(t, m, f)
			if !ok {
				break
			}
			if !explicit.ChoosesLate(explored) {
				continue
			}
			late++
			if want, _, ok := decide(t, m, f, pds.Faithful); ok && got != want {
				t.Fatalf("%v is %v with late choices, in\n%s", f, got, p.File.Text)
			}
		}
	}
	if late < int(seeds(150))/2 {
		t.Errorf("only %d checks chose late", late)
	}
}
