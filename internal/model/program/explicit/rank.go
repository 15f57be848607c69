package explicit

// This file replaces values by their ranks, where symmetry.go allows it.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// A ranking says where an expansion ranks which classes.
type ranking struct {
	*order
	at       []classSet    // by Point.ID
	closable []classSet    // likewise: where ranks follow once the last open cell is chosen
	within   []packed.Mask // by Graph.ID: the classSet that is ranked in it or in its callees
	all      classSet
}

// newRanking leaves out some classes, and the points under which a waiting frame may hold a value of the class.
func (g *Generator) newRanking(live *liveness, exact, late classSet) *ranking {
	r := &ranking{order: g.order(), at: make([]classSet, len(g.Points)), closable: make([]classSet, len(g.Points)), within: make([]packed.Mask, len(g.Graphs))}
	held := make([]classSet, len(g.Graphs))
	for i, c := range r.classes {
		for _, callee := range g.Graphs {
			for _, site := range callee.Sites {
				if len(g.keptOf(c, site, live.waiting[site.ID]).fields) > 0 {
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
			r.closable[point.ID] = r.settled[point.ID] &^ held[id] &^ exact & late
			r.within[id][0] |= uint64(r.at[point.ID] | r.closable[point.ID])
		}
		r.all |= classSet(r.within[id][0])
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

// A ranked is the cells of a class that are kept at one point.
type ranked struct {
	*class
	fields []packed.Field
	cells  []openCell // beside fields
}

func (g *Generator) keptOf(c *class, at *program.Point, kept packed.Mask) ranked {
	r := ranked{class: c}
	for _, v := range g.varsOf(c, at) {
		fields := g.layout.Fields(v)
		for i := range fields {
			if kept.Has(&fields[i]) {
				r.fields, r.cells = append(r.fields, fields[i]), append(r.cells, openCell{v, &fields[i]})
			}
		}
	}
	return r
}

// rankedAt leaves out the classes of which a point keeps nothing.
func (p *plan) rankedAt(point *program.Point, classes classSet) (all []ranked) {
	for _, c := range p.ranks.each(classes) {
		if r := p.keptOf(c, point, p.before[point.ID]); len(r.fields) > 0 {
			all = append(all, r)
		}
	}
	return all
}

func (r *ranked) countOpen(words []uint64) (count int) {
	open := openValue(r.vars[0])
	for i := range r.fields {
		if r.fields[i].Get(words) == open {
			count++
		}
	}
	return count
}

// rank lowers each value as far as its order among the others and the constants allows. It waits while a cell is open.
func (c *cursor) rank(r *ranked) {
	words, values := c.m.Words, c.values[:0]
	if r.countOpen(words) > 0 {
		return
	}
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
