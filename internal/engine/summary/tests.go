package summary

// This file decides the atoms that test the variables of a model.

import (
	"strconv"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

func (g *Graph) headAt(n node) pds.Head {
	return pds.Head{State: g.labels[n].state, Top: g.labels[n].top}
}

func (c *Checker) labelTest(f *logic.Formula, env *logic.Bindings, care bitset[node]) labeling {
	g, holds := c.graph, c.nowhere()
	args := make([]int64, len(f.Args))
	for i, name := range resolve(f.Args, env) {
		var err error
		if args[i], err = strconv.ParseInt(name, 10, 64); err != nil {
			return holds
		}
	}
	if matches := g.matchesOf(c.guard, f); matches != nil {
		addAll(holds.truth, matches[args[0]])
		return holds
	}
	test := g.model.Expansion.Test(f)
	for n := range care.all() {
		if c.guard.Tick(); test(g.headAt(n), args) {
			holds.truth.add(n)
		}
	}
	return holds
}

// matchesOf sorts the heads by the one value of $v for which a test `e == $v`
// holds there, so that all values together cost one pass. It is nil for any other test.
func (g *Graph) matchesOf(guard *limit.Guard, f *logic.Formula) map[int64][]node {
	if len(f.Args) != 1 {
		return nil
	}
	index, _ := g.matches.LoadOrStore(f.Condition.String(), new(lazy[map[int64][]node]))
	return *index.(*lazy[map[int64][]node]).get(func() map[int64][]node {
		valueAt := g.model.Expansion.Equals(f)
		if valueAt == nil {
			return nil
		}
		matches := map[int64][]node{}
		for n := range g.base.heads.all() {
			guard.Tick()
			if value, ok := valueAt(g.headAt(n)); ok {
				matches[value] = append(matches[value], n)
			}
		}
		return matches
	})
}
