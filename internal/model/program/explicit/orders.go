package explicit

// This file chooses arbitrary cells that are only compared once for each order that they can be in.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// maxOrdered is the most cells whose orders are few enough to try: eight have 545,835.
const maxOrdered = 8

// triesOrders reports whether a variable's class can be chosen by order, and has few enough cells for that.
func (p *plan) triesOrders(v *program.Var) bool {
	return slices.ContainsFunc(p.ranks.each(p.ranks.classOf[v]&p.ranks.all), func(c *class) bool {
		chosen := slices.DeleteFunc(slices.Clone(c.vars), func(v *program.Var) bool { return !slices.Contains(p.chosen, v) })
		return len(c.constants) == 0 && countCells(chosen) <= maxOrdered
	})
}

// orderedBy returns the classes whose kept cells a transfer all chooses, just before they are ranked.
func (p *plan) orderedBy(t transfer, next *program.Point) []ranked {
	if p.ranks.at[next.ID] == 0 {
		return nil
	}
	chosen := p.newMask()
	for _, m := range t {
		if chosen.Remove(m.writes); m.exact && m.value.Op == program.Any && !p.late[m.target.Root().Var] {
			chosen.Add(m.writes)
		}
	}
	return slices.DeleteFunc(p.rankedAt(next, p.ranks.at[next.ID]), func(r ranked) bool {
		return len(r.constants) > 0 || !chosen.Covers(packed.Cells(nil).With(r.fields))
	})
}

// chooseOrders is choose, with one valuation for each order of some classes.
func (c *cursor) chooseOrders(classes []ranked) bool {
	if len(classes) == 0 || c.pinned != nil {
		return c.choose(nil)
	}
	for i := range c.unknowns {
		if u := &c.unknowns[i]; slices.Contains(classes[0].fields, *u.Field) {
			u.Wanted = false
		}
	}
	return c.eachOrder(&classes[0], func() bool { return c.chooseOrders(classes[1:]) })
}

// eachOrder gives cells ranks in every way, ties included, and calls visit until that returns false.
func (c *cursor) eachOrder(r *ranked, visit func() bool) bool {
	var uses []int // of each rank, which must all occur
	var fill func(rest []packed.Field, unused int) bool
	fill = func(rest []packed.Field, unused int) bool {
		if c.guard.Tick(); len(rest) == 0 {
			return visit()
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
	for most := min(int64(len(r.fields)), openValue(r.vars[0])-r.fields[0].Low); int64(len(uses)) < most; {
		if uses = append(uses, 0); !fill(r.fields, len(uses)) {
			return false
		}
	}
	return true
}
