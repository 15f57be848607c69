package pe

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/read/pe/flow"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// An outline is a procedure's control flow without the blocks that no atom can
// see and that decide nothing. So junk instructions leave no trace in the model.
type outline struct {
	start  step
	blocks []*flow.Block // those that stay
	next   [][]step      // beside blocks
}

// A step is an index into outline.blocks, or leaving.
type step int32

const leaving step = -1

// isVisible reports whether a block has a call, or a test, that a rule can speak of.
func isVisible(b *flow.Block) bool {
	return b.Tested != value.Unknown || b.Call != nil && slices.ContainsFunc(b.Call.Callees, flow.Callee.IsVisible)
}

func outlineOf(guard *limit.Guard, procedure *flow.Procedure, focus Focus) *outline {
	g := newGraph(procedure)
	if focus != nil {
		g.hideRows(guard, procedure, focus)
	}
	for changed := true; changed; {
		changed = false
		// Backwards, so that the arms of a branch are gone before the branch is looked at.
		for n := len(g.next) - 1; n >= 0; n-- {
			guard.Spend(1 + len(g.next[n]))
			changed = g.bypass(step(n)) || changed
		}
	}
	g.mergeChoices(guard)
	o := &outline{}
	places := map[step]step{leaving: leaving}
	place := func(n step) step {
		n = g.target(n)
		if _, ok := places[n]; !ok {
			places[n], o.blocks = step(len(o.blocks)), append(o.blocks, procedure.Blocks[n])
		}
		return places[n]
	}
	o.start = place(0)
	for i := 0; i < len(o.blocks); i++ {
		var next []step
		for _, n := range g.successors(g.index[o.blocks[i]]) {
			next = append(next, place(n))
		}
		o.next = append(o.next, next)
	}
	return o
}

// A graph is an outline in the making. Its steps are indexes into Procedure.Blocks.
type graph struct {
	index   map[*flow.Block]step
	next    [][]step
	visible []bool
	tests   []bool
	standIn []step // a block itself, unless it was bypassed
}

func newGraph(procedure *flow.Procedure) *graph {
	g := &graph{index: make(map[*flow.Block]step, len(procedure.Blocks))}
	for n, b := range procedure.Blocks {
		g.index[b], g.standIn, g.visible = step(n), append(g.standIn, step(n)), append(g.visible, isVisible(b))
		g.tests = append(g.tests, b.Tested != value.Unknown)
	}
	for _, b := range procedure.Blocks {
		var next []step
		for _, successor := range b.Next {
			next = append(next, g.index[successor])
		}
		if b.Returns {
			next = append(next, leaving)
		}
		g.next = append(g.next, next)
	}
	return g
}

// hideRows leaves only the first of several calls in a row that lead to no API in focus.
func (g *graph) hideRows(guard *limit.Guard, procedure *flow.Procedure, focus Focus) {
	isAside := func(b *flow.Block) bool {
		return b.Call != nil && b.Tested == value.Unknown && isVisible(b) && !slices.ContainsFunc(b.Call.Callees, focus.leadsThere)
	}
	isFirst, pending := make([]bool, len(g.next)), []step{0}
	for n, b := range procedure.Blocks {
		// A run can pass a call whose callee is not sure.
		if g.visible[n] && (!isAside(b) || b.Call.Others) {
			pending = append(pending, g.next[n]...)
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		if n := pending[0]; n != leaving && !isFirst[n] {
			guard.Tick()
			if isFirst[n] = true; !g.visible[n] {
				pending = append(pending, g.next[n]...)
			}
		}
	}
	for n, b := range procedure.Blocks {
		if !isFirst[n] && isAside(b) && len(g.next[n]) > 0 {
			g.visible[n] = false
		}
	}
}

func (g *graph) target(n step) step {
	end := n
	for end != leaving && g.standIn[end] != end {
		end = g.standIn[end]
	}
	for n != end {
		n, g.standIn[n] = g.standIn[n], end
	}
	return end
}

func (g *graph) successors(n step) []step {
	for i, next := range g.next[n] {
		g.next[n][i] = g.target(next)
	}
	slices.Sort(g.next[n])
	g.next[n] = slices.Compact(g.next[n])
	return g.next[n]
}

// bypass takes out an invisible block that has only one way on. A loop stays a loop.
func (g *graph) bypass(n step) bool {
	if g.visible[n] || g.standIn[n] != n {
		return false
	}
	next := g.successors(n)
	if len(next) != 1 || next[0] == n {
		return false
	}
	g.standIn[n] = next[0]
	return true
}

// mergeChoices makes one choice of several in a row that no atom can see. The
// choice at a visible test stays as it is, so that its successors are its two arms.
func (g *graph) mergeChoices(guard *limit.Guard) {
	const widest = 64
	entered, from := make([]int, len(g.next)), make([]step, len(g.next))
	for n := range step(len(g.next)) {
		for _, next := range g.successors(n) {
			if next != leaving && g.standIn[n] == n {
				entered[next]++
				from[next] = n
			}
		}
	}
	for n := range step(len(g.next)) {
		if g.standIn[n] != n || g.visible[n] || entered[n] != 1 || n == g.target(0) || len(g.next[n]) == 0 {
			continue
		}
		before := from[n]
		if before == n || g.tests[before] || len(g.next[before]) > widest {
			continue
		}
		guard.Spend(len(g.next[before]) + len(g.next[n]))
		g.next[before] = append(slices.DeleteFunc(g.next[before], func(s step) bool { return s == n }), g.next[n]...)
		for _, next := range g.next[n] {
			if next != leaving {
				from[next] = before
			}
		}
	}
}
