package explicit

// This file is a symmetry reduction for data that is only moved and compared
// (Wolper, "Expressing interesting properties of programs", 1986; Lazić and
// Nowak, "A unifying approach to data-independence", 2000).
//
// Once all that a run can still do to some variables is to copy them and to
// compare them, with each other or with constants, only the order of their values
// counts. Replacing each value by its rank then gives a bisimilar position:
// the 32,768 arrays of five cells in 0..7 become 541.

import (
	"math"
	"slices"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// minRanked is how many valuations a class must have for ranks to be worth their while.
var minRanked = 1 << 8

// A class holds variables with one range, which are copied to or compared with each other.
type class struct {
	vars      []*program.Var
	constants []int64 // that they meet, sorted; ranks leave these in place
}

// A classSet has a bit for each index in order.classes.
type classSet uint64

// An order says which classes can be ranked, and where.
type order struct {
	classes []*class
	classOf map[*program.Var]classSet
	// By Point.ID: the classes of which only the order counts from there on, and those for which that may be new.
	settled, frontier []classSet
}

// An orderVisitor is told how expressions use variables.
type orderVisitor struct {
	pair     func(a, b *program.Var)
	constant func(v *program.Var, value int64)
	exact    func(v *program.Var) // in any other way
}

func isPlace(e *program.Expr) bool {
	return e.Op == program.Load || e.Op == program.Old || e.Op == program.Index
}

func (visit orderVisitor) expr(e *program.Expr) {
	switch {
	case e == nil:
	case isPlace(e):
		visit.exact(e.Root().Var)
		visit.indices(e)
	case e.Op >= program.Equal && e.Op <= program.GreaterEqual:
		visit.relate(e.X, e.Y)
	default:
		visit.expr(e.X)
		visit.expr(e.Y)
		visit.expr(e.Z)
	}
}

func (visit orderVisitor) indices(e *program.Expr) {
	for ; e.Op == program.Index; e = e.X {
		visit.expr(e.Y)
	}
}

// relate visits the sides of a comparison or of a store.
func (visit orderVisitor) relate(x, y *program.Expr) {
	if !isPlace(x) {
		x, y = y, x
	}
	switch {
	case isPlace(x) && isPlace(y) && x.Type.Scalar().Interval() == y.Type.Scalar().Interval():
		visit.pair(x.Root().Var, y.Root().Var)
	case isPlace(x) && y.Op == program.Const:
		visit.constant(x.Root().Var, y.Value)
	default:
		visit.expr(x)
		visit.expr(y)
		return
	}
	visit.indices(x)
	visit.indices(y)
}

func (visit orderVisitor) transfer(t transfer) {
	for i := range t {
		visit.relate(t[i].target, t[i].value)
	}
}

func (g *Generator) findOrder() *order {
	o := &order{classOf: map[*program.Var]classSet{}, settled: make([]classSet, len(g.Points)), frontier: make([]classSet, len(g.Points))}
	for i, c := range g.findClasses() {
		o.classes = append(o.classes, c)
		for _, v := range c.vars {
			o.classOf[v] = 1 << i
		}
	}
	if len(o.classes) == 0 {
		return o
	}
	exact, compared := g.findExact(o)
	var worthwhile classSet
	for id := range g.Points {
		worthwhile |= compared[id] &^ exact[id]
	}
	for id, point := range g.Points {
		from := g.predecessor[id]
		if point == point.In.Entry() {
			from = slices.Concat(from, point.In.Sites)
		}
		if point == g.Graph(g.Main).Entry() {
			o.frontier[id] = math.MaxUint64
		}
		for _, earlier := range from {
			o.frontier[id] |= exact[earlier.ID]
		}
		o.settled[id] = worthwhile &^ exact[id]
		o.frontier[id] &= o.settled[id]
	}
	for v, member := range o.classOf {
		o.classOf[v] = member & worthwhile
	}
	return o
}

// findClasses returns the classes of integers in which a `*` is stored, and that have many valuations.
func (g *Generator) findClasses() (classes []*class) {
	chosen := slices.DeleteFunc(slices.Clone(g.chosen), func(v *program.Var) bool { return v.Type.Scalar().High-v.Type.Scalar().Low < 2 })
	if len(chosen) == 0 {
		return nil
	}
	partners, constants := map[*program.Var][]*program.Var{}, map[*program.Var][]int64{}
	visit := orderVisitor{
		pair:     func(a, b *program.Var) { partners[a], partners[b] = append(partners[a], b), append(partners[b], a) },
		constant: func(v *program.Var, value int64) { constants[v] = append(constants[v], value) },
		exact:    func(*program.Var) {},
	}
	for id, point := range g.Points {
		visit.expr(point.Cond)
		visit.transfer(g.statements[id].transfer)
		visit.transfer(g.statements[id].arrival)
	}
	seen := map[*program.Var]bool{}
	for _, first := range chosen {
		c, scalar := &class{}, first.Type.Scalar()
		for todo := []*program.Var{first}; len(todo) > 0; todo = todo[1:] {
			if v := todo[0]; !seen[v] {
				seen[v], todo = true, append(todo, partners[v]...)
				c.vars, c.constants = append(c.vars, v), append(c.constants, constants[v]...)
			}
		}
		c.constants = slices.DeleteFunc(c.constants, func(value int64) bool { return !scalar.Has(value) })
		slices.Sort(c.constants)
		c.constants = slices.Compact(c.constants)
		if len(c.vars) > 0 && len(classes) < 64 && valuations(c.vars) > float64(minRanked) {
			classes = append(classes, c)
		}
	}
	return classes
}

func valuations(vars []*program.Var) float64 {
	count := 1.0
	for _, v := range vars {
		count *= math.Pow(float64(v.Type.Scalar().High-v.Type.Scalar().Low+1), float64(v.Type.Cells()))
	}
	return count
}

// findExact returns, by Point.ID, the classes whose exact values may count at the point or later, and those that it moves or compares.
func (g *Generator) findExact(o *order) (exact, compared []classSet) {
	exact, compared = make([]classSet, len(g.Points)), make([]classSet, len(g.Points))
	inside, atExit := make([]packed.Mask, len(g.Graphs)), make([]classSet, len(g.Graphs))
	for _, graph := range g.Graphs {
		inside[graph.ID] = packed.Mask{0}
		for _, point := range graph.Points {
			id := point.ID
			visit := orderVisitor{
				pair:     func(v, _ *program.Var) { compared[id] |= o.classOf[v] },
				constant: func(v *program.Var, _ int64) { compared[id] |= o.classOf[v] },
				exact:    func(v *program.Var) { exact[id] |= o.classOf[v] },
			}
			if visit.transfer(g.statements[id].arrival); point.Kind == program.Call {
				atExit[point.Enters.ID] |= exact[id]
			}
			visit.expr(point.Cond)
			visit.transfer(g.statements[id].transfer)
			inside[graph.ID][0] |= uint64(exact[id])
		}
	}
	g.passToCallers(noLimits(), inside)
	for _, callee := range g.Graphs {
		for _, site := range callee.Sites {
			exact[site.ID] |= classSet(inside[callee.ID][0])
		}
	}
	for todo := slices.Clone(g.Points); len(todo) > 0; {
		point := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		for _, earlier := range g.predecessor[point.ID] {
			if earlier.Kind == program.Call {
				atExit[earlier.Enters.ID] |= exact[point.ID]
			}
			if exact[point.ID]&^exact[earlier.ID] != 0 {
				exact[earlier.ID] |= exact[point.ID]
				todo = append(todo, earlier)
			}
		}
	}
	g.passToCallees(atExit)
	for id, point := range g.Points {
		exact[id] |= atExit[point.In.ID]
	}
	return exact, compared
}

// passToCallees adds to the set of each procedure those of all that may call it.
func (g *Generator) passToCallees(sets []classSet) {
	for todo := slices.Clone(g.Graphs); len(todo) > 0; todo = todo[1:] {
		caller := todo[0]
		for _, point := range caller.Points {
			if point.Kind != program.Call {
				continue
			}
			if callee := point.Enters; sets[caller.ID]&^sets[callee.ID] != 0 {
				sets[callee.ID] |= sets[caller.ID]
				todo = append(todo, callee)
			}
		}
	}
}

// exactIn returns the classes of which an atom reads more than the order.
func (o *order) exactIn(e *program.Expr) (exact classSet) {
	orderVisitor{
		pair: func(a, b *program.Var) { exact |= o.classOf[a] ^ o.classOf[b] },
		constant: func(v *program.Var, value int64) {
			for _, c := range o.each(o.classOf[v]) {
				if !slices.Contains(c.constants, value) {
					exact |= o.classOf[v]
				}
			}
		},
		exact: func(v *program.Var) { exact |= o.classOf[v] },
	}.expr(e)
	return exact
}

// each returns the classes of a set.
func (o *order) each(set classSet) (classes []*class) {
	for i, c := range o.classes {
		if set>>i&1 != 0 {
			classes = append(classes, c)
		}
	}
	return classes
}
