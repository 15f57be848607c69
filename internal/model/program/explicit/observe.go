package explicit

// This file finds what formulas read.

import (
	"math"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// An observation is one case of a comparison in a formula.
type observation struct {
	*program.Expr
	reads packed.Cells
	local bool          // it has locals, and is false outside scope
	scope program.Scope // where all of them are visible
}

func (g *Generator) observe(e *program.Expr) observation {
	o := observation{Expr: e, reads: g.layout.Reads(nil, e, program.Load), scope: program.Scope{Last: math.MaxInt}}
	e.Walk(func(part *program.Expr) {
		if scope, local := g.Scope(part.Var); local {
			o.local, o.scope = true, program.Scope{In: scope.In, First: max(o.scope.First, scope.First), Last: min(o.scope.Last, scope.Last)}
		}
	})
	return o
}

// visible reports whether all variables are visible at a point, which is nil for the empty stack.
func (o *observation) visible(at *program.Point) bool {
	return !o.local || at != nil && o.scope.Has(at)
}

// points returns those at which a local observation is visible.
func (g *Generator) points(o *observation) []*program.Point {
	return g.Points[o.scope.First:max(o.scope.First, o.scope.Last+1)]
}

// observations returns those of some formulas, and of the propositions that they name.
func (g *Generator) observations(formulas []*logic.Formula) (all []observation) {
	seen, named := map[*logic.Formula]bool{}, map[string]bool{}
	var visit func(formulas []*logic.Formula)
	visit = func(formulas []*logic.Formula) {
		for _, f := range formulas {
			if f == nil || seen[f] {
				continue
			}
			seen[f] = true
			visit(f.Sub)
			if comparison, ok := f.Condition.(*program.Comparison); ok {
				for _, e := range comparison.Cases {
					all = append(all, g.observe(e))
				}
			}
			if f.Op == logic.Prop && !named[f.Name] {
				named[f.Name] = true
				for _, prop := range g.model.PropsNamed(f.Name) {
					visit(prop.Bodies)
				}
			}
		}
	}
	visit(formulas)
	return all
}
