package explicit

// This file finds what formulas read.

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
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

// A view is all that an expansion depends on, of its formulas.
type view struct {
	everywhere packed.Mask   // what they read whatever is on top
	local      []observation // the rest
	exact      classSet      // the classes of which they read more than the order
	lateness   lateness
}

func (g *Generator) newView(formulas []*logic.Formula) view {
	v := view{everywhere: g.newMask()}
	for _, o := range g.observations(formulas) {
		v.exact |= g.order().exactIn(o.Expr)
		if o.local {
			v.local = append(v.local, o)
		} else {
			v.everywhere.Add(o.reads)
		}
	}
	if slices.Contains(formulas, pds.Faithful) {
		v.exact = math.MaxUint64
	} else if g.mayChooseLate() {
		v.lateness = g.latenessOf(formulas)
	}
	if slices.Max(v.everywhere) != 0 && v.everywhere.Meets(g.companions()) {
		v.everywhere.Add(g.companions())
	}
	return v
}

// reads reports whether the formulas read one of some cells, which are a procedure's or, for nil, global.
func (v view) reads(in *program.Graph, cells packed.Cells) bool {
	read := slices.Clone(v.everywhere)
	for _, o := range v.local {
		if in == nil || in == o.scope.In {
			read.Add(o.reads)
		}
	}
	return read.Meets(cells)
}

func (v view) String() string {
	parts := []string{fmt.Sprintf("%x %x %d", v.everywhere, v.exact, v.lateness)}
	for _, o := range v.local {
		parts = append(parts, fmt.Sprint(o.scope.First, o.scope.Last, o.reads))
	}
	slices.Sort(parts)
	return strings.Join(slices.Compact(parts), ",")
}

// findCompanions returns the globals that cost little to observe: the program keeps
// them in most places anyway, never chooses them, and never leaves them in a frame.
// Formulas that read one are given all, so that they can share an exploration.
func (g *Generator) findCompanions() (cheap packed.Cells) {
	const maxWords = 1 << 22 // no guard watches this
	if len(g.Points)*(g.words+len(g.Globals)) > maxWords {
		return nil
	}
	live, costly := g.analyse(noLimits(), view{everywhere: g.newMask()}), g.newMask()
	g.startUp.addChosen(costly)
	for id := range g.Points {
		costly.Join(live.waiting[id])
		g.statements[id].transfer.addChosen(costly)
	}
	for _, v := range g.Globals {
		cells, points := g.cellsOf(v), 0
		for _, mask := range live.before {
			if mask.Covers(cells) {
				points++
			}
		}
		if 3*points >= 2*len(g.Points) && !costly.Meets(cells) {
			cheap = cheap.With(g.layout.Fields(v))
		}
	}
	return cheap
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
