package explicit

// This file replaces values by their ranks, where order.go allows it.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// A ranking says where an expansion ranks which classes.
type ranking struct {
	*order
	at     []classSet    // by Point.ID
	within []packed.Mask // by Graph.ID: the classSet that is ranked in it or in its callees
	all    classSet
}

// newRanking leaves out some classes, and the points under which a waiting frame may hold a value of the class.
func (g *Generator) newRanking(live *liveness, exact classSet) *ranking {
	r := &ranking{order: g.order(), at: make([]classSet, len(g.Points)), within: make([]packed.Mask, len(g.Graphs))}
	held := make([]classSet, len(g.Graphs))
	for i, c := range r.classes {
		for _, callee := range g.Graphs {
			for _, site := range callee.Sites {
				if len(g.fieldsOf(c, site, live.waiting[site.ID])) > 0 {
					held[callee.ID] |= 1 << i
				}
			}
		}
	}
	g.passToCallees(held)
	for id, graph := range g.Graphs {
		r.within[id] = packed.Mask{0}
		for _, point := range graph.Points {
			r.at[point.ID] = r.frontier[point.ID] &^ held[id] &^ exact
			r.within[id][0] |= uint64(r.at[point.ID])
			r.all |= r.at[point.ID]
		}
	}
	g.passToCallers(noLimits(), r.within)
	return r
}

// varsOf returns the globals of a class, and its locals in a point's procedure.
func (g *Generator) varsOf(c *class, at *program.Point) []*program.Var {
	return slices.DeleteFunc(slices.Clone(c.vars), func(v *program.Var) bool {
		scope, local := g.Scope(v)
		return g.isResult[v] || local && (at == nil || scope.In != at.In)
	})
}

// fieldsOf returns the cells of a class that are kept at a point.
func (g *Generator) fieldsOf(c *class, at *program.Point, kept packed.Mask) (fields []packed.Field) {
	for _, v := range g.varsOf(c, at) {
		for _, field := range g.layout.Fields(v) {
			if kept.Has(&field) {
				fields = append(fields, field)
			}
		}
	}
	return fields
}

// A ranked is a class at one point.
type ranked struct {
	fields    []packed.Field // not empty
	constants []int64
}

func (p *plan) compileRanks(point *program.Point) (all []ranked) {
	for _, c := range p.ranks.each(p.ranks.at[point.ID]) {
		if fields := p.fieldsOf(c, point, p.before[point.ID]); len(fields) > 0 {
			all = append(all, ranked{fields, c.constants})
		}
	}
	return all
}

// rank lowers each value as far as its order among the others and the constants allows.
func (c *cursor) rank(r *ranked) {
	words, values := c.m.Words, c.values[:0]
	for i := range r.fields {
		values = append(values, r.fields[i].Get(words))
	}
	slices.Sort(values)
	values = slices.Compact(values)
	distinct, free, constants := len(values), r.fields[0].Low, r.constants
	for _, value := range values[:distinct] {
		for len(constants) > 0 && constants[0] <= value {
			free, constants = min(constants[0]+1, value), constants[1:]
		}
		values = append(values, free)
		free++
	}
	for i := range r.fields {
		index, _ := slices.BinarySearch(values[:distinct], r.fields[i].Get(words))
		r.fields[i].Set(words, values[distinct+index])
	}
	c.values = values
}

// maxOrdered is the most cells whose orders are few enough to try: eight have 545,835.
const maxOrdered = 8

// triesOrders reports whether a `*` for a whole variable is likely to cost only one choice for each order.
func (p *plan) triesOrders(v *program.Var) bool {
	return slices.ContainsFunc(p.ranks.each(p.ranks.classOf[v]&p.ranks.all), func(c *class) bool {
		chosen := slices.DeleteFunc(slices.Clone(c.vars), func(v *program.Var) bool { return !slices.Contains(p.chosen, v) })
		return len(c.constants) == 0 && countCells(chosen) <= maxOrdered
	})
}

// orderedBy returns the kept cells of each class that a transfer chooses altogether, just before they are ranked.
func (p *plan) orderedBy(t transfer, next *program.Point) (all []ordered) {
	if p.ranks.at[next.ID] == 0 {
		return nil
	}
	chosen := p.newMask()
	for i := range t {
		if chosen.Remove(t[i].writes); t[i].exact && t[i].value.Op == program.Any {
			chosen.Add(t[i].writes)
		}
	}
	for _, c := range p.ranks.each(p.ranks.at[next.ID]) {
		fields := p.fieldsOf(c, next, p.before[next.ID])
		if len(fields) > 0 && len(c.constants) == 0 && chosen.Covers(packed.Cells(nil).With(fields)) {
			scalar := c.vars[0].Type.Scalar()
			all = append(all, ordered{fields, int(min(int64(len(fields)), scalar.High-scalar.Low+1))})
		}
	}
	return all
}

// An ordered is some cells for which only ranks are chosen, of which there can be so many.
type ordered struct {
	fields []packed.Field
	ranks  int
}

// chooseOrders is choose, with one valuation for each order of some cells.
func (c *cursor) chooseOrders(all []ordered) bool {
	if len(all) == 0 || c.pinned != nil {
		return c.choose(nil)
	}
	fields := all[0].fields
	for i := range c.unknowns {
		if u := &c.unknowns[i]; slices.Contains(fields, *u.Field) {
			u.Wanted = false
		}
	}
	var uses []int // of each rank, which must all occur
	var fill func(rest []packed.Field, unused int) bool
	fill = func(rest []packed.Field, unused int) bool {
		if c.guard.Tick(); len(rest) == 0 {
			return c.chooseOrders(all[1:])
		}
		for rank := range uses {
			left := unused
			if uses[rank] == 0 {
				left--
			}
			if left >= len(rest) {
				continue
			}
			rest[0].Set(c.m.Words, rest[0].Low+int64(rank))
			uses[rank]++
			if !fill(rest[1:], left) {
				return false
			}
			uses[rank]--
		}
		return true
	}
	for len(uses) < all[0].ranks {
		if uses = append(uses, 0); !fill(fields, len(uses)) {
			return false
		}
	}
	return true
}
