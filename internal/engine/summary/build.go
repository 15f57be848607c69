package summary

import (
	"context"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// Options say how to explore a model.
type Options struct {
	Stuck pds.Stuck

	// Formulas are all that will be asked of a model with variables, which may drop the values that they do not read.
	Formulas []*logic.Formula

	// Budget, unless 0, bounds the heads that are explored. The graph may then be Partial.
	Budget int
	Order  Order

	// Watch, if set, is called every few thousand steps, on the exploring goroutine.
	Watch func(Progress)
}

// Progress says how far an exploration has got.
type Progress struct {
	Heads int        // whose steps have been followed
	Nodes int        // that have been met
	Model *pds.Model // only lent
}

// Build explores all that can be reached from some initial configurations.
func Build(ctx context.Context, m *pds.Model, init []pds.Config, stuck pds.Stuck) (*Graph, error) {
	return Explore(ctx, m, init, Options{Stuck: stuck})
}

// Explore is Build with options. A model with variables starts in its own initial configurations.
func Explore(ctx context.Context, m *pds.Model, init []pds.Config, options Options) (_ *Graph, err error) {
	defer limit.Catch(&err)
	guard := limit.NewGuard(ctx)
	if m.Generator != nil {
		m = m.Expand(guard, options.Formulas)
	}
	return layOut(explore(guard, m, init, options)), nil
}

// Model returns the model whose rules the graph's paths take. For a model with
// variables, that is its expansion, with the steps that were explored.
func (g *Graph) Model() *pds.Model { return g.model }

// Size returns the number of heads.
func (g *Graph) Size() int { return g.base.heads.count() }

// Partial reports whether a budget has cut the exploration short. Every run of
// such a graph is one of the model, but the model has more: see Decides.
func (g *Graph) Partial() bool { return g.partial }

func (g *Graph) dropUnexploredRoots() {
	if g.partial {
		count := len(g.roots)
		g.roots = slices.DeleteFunc(g.roots, func(root offset) bool { return !g.base.heads.has(g.settle(address{0, root}, nil).node()) })
		g.someRoots = g.someRoots || len(g.roots) < count
	}
}

// Decides reports whether a verdict on the graph is also that on the model.
func (g *Graph) Decides(f *logic.Formula, holds bool) bool {
	return !g.partial || ShownByRuns(f, holds) && !(holds && g.someRoots) && !HidesHang(g.model, nil)
}
