package explicit

// This file is the analysis of strongly live variables (Giegerich, Möncke and
// Wilhelm, 1981), cell by cell and across procedures. A cell is live if its
// value may still decide a test, an error, an atom or another live cell.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// A liveness says which cells an expansion keeps. These hold true values, and the others may be dropped.
type liveness struct {
	everywhere packed.Mask // what the formulas read, whatever is on top

	// By Point.ID:
	observed []packed.Mask // what the formulas read there
	before   []packed.Mask
	waiting  []packed.Mask // of a call: what its frame keeps, with the globals that the callee does not touch

	// By Graph.ID, and of the state's words alone:
	touched          []packed.Mask // what it or its callees read or write, or the formulas read meanwhile
	returned, thrown []packed.Mask // what is live when it leaves in either way
}

type analysis struct {
	*Generator
	*liveness
	guard        *limit.Guard
	todo         []*program.Point
	queued       []bool
	live, needed packed.Mask // scratch
}

func (g *Generator) analyse(guard *limit.Guard, v view) *liveness {
	a := &analysis{
		Generator: g, liveness: &liveness{}, guard: guard,
		todo: slices.Clone(g.Points), queued: slices.Repeat([]bool{true}, len(g.Points)), live: g.newMask(), needed: g.newMask(),
	}
	a.findObserved(v)
	a.findTouched()
	a.before, a.waiting = a.newMasks(len(g.Points), g.words), make([]packed.Mask, len(g.Points))
	for _, callee := range g.Graphs {
		for _, site := range callee.Sites {
			guard.Reserve(8 * g.words)
			a.waiting[site.ID] = g.newMask()
		}
	}
	a.returned, a.thrown = a.newMasks(len(g.Graphs), g.words), a.newMasks(len(g.Graphs), g.words)
	for id := range g.Graphs {
		a.returned[id].Join(a.everywhere)
		a.thrown[id].Join(a.everywhere)
		a.thrown[id][g.exception.Word] |= g.exception.Mask
	}
	for len(a.todo) > 0 {
		point := a.todo[len(a.todo)-1]
		a.todo, a.queued[point.ID] = a.todo[:len(a.todo)-1], false
		guard.Spend(g.words)
		a.visit(point)
	}
	return a.liveness
}

func (a *analysis) newMasks(count, words int) []packed.Mask {
	a.guard.Reserve(count * (8*words + 24))
	masks := make([]packed.Mask, 0, count)
	return slices.AppendSeq(masks, slices.Chunk(make(packed.Mask, count*words), words))
}

func (a *analysis) findObserved(v view) {
	a.everywhere = v.everywhere
	a.observed = slices.Repeat([]packed.Mask{a.everywhere}, len(a.Points))
	for _, o := range v.local {
		for _, point := range a.points(&o) {
			if !a.observed[point.ID].Covers(o.reads) {
				a.guard.Reserve(8 * a.words)
				a.observed[point.ID] = slices.Clone(a.observed[point.ID])
				a.observed[point.ID].Add(o.reads)
			}
		}
	}
}

func (a *analysis) findTouched() {
	a.touched = a.newMasks(len(a.Graphs), a.stateWords)
	for id, graph := range a.Graphs {
		all := a.live
		clear(all)
		for _, point := range graph.Points {
			s := &a.statements[point.ID]
			all.Join(a.observed[point.ID])
			all.Add(s.testsBefore)
			all.Add(s.testsAfter)
			for _, t := range [...]transfer{s.transfer, s.arrival} {
				for i := range t {
					all.Add(t[i].writes)
					all.Add(t[i].indexReads)
					all.Add(t[i].valueReads)
				}
			}
		}
		all.Add(a.cellsOf(a.signature))
		for _, result := range a.results[id] {
			all.Add(a.cellsOf(result))
		}
		copy(a.touched[id], all)
	}
	a.passToCallers(a.guard, a.touched)
}

// passToCallers adds to the mask of each procedure those of all that it may call.
func (g *Generator) passToCallers(guard *limit.Guard, masks []packed.Mask) {
	for todo := slices.Clone(g.Graphs); len(todo) > 0; {
		callee := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		for _, site := range callee.Sites {
			guard.Spend(g.stateWords)
			if grew := masks[site.In.ID].Join(masks[callee.ID]); grew {
				todo = append(todo, site.In)
			}
		}
	}
}

// findWritten returns, by Graph.ID, the globals that a procedure or its callees may write.
func (g *Generator) findWritten() []packed.Mask {
	written := make([]packed.Mask, len(g.Graphs))
	for id, graph := range g.Graphs {
		all := g.newMask()
		for _, point := range graph.Points {
			s := &g.statements[point.ID]
			for _, m := range slices.Concat(s.transfer, s.arrival) {
				all.Add(m.writes)
			}
		}
		written[id] = all[:g.stateWords]
	}
	g.passToCallers(noLimits(), written)
	return written
}

func (a *analysis) enqueue(points ...*program.Point) {
	for _, point := range points {
		if !a.queued[point.ID] {
			a.todo, a.queued[point.ID] = append(a.todo, point), true
		}
	}
}

func (a *analysis) visit(point *program.Point) {
	s := &a.statements[point.ID]
	if point.Kind == program.Call {
		a.visitCall(point)
	} else {
		a.neededAfter(a.needed, point)
		copy(a.live, a.needed)
		s.transfer.kill(a.live)
		s.transfer.demand(a.live, a.needed)
		a.live.Add(s.testsBefore)
	}
	a.live.Join(a.observed[point.ID])
	if grew := a.before[point.ID].Join(a.live); grew {
		a.enqueue(a.predecessor[point.ID]...)
		if point == point.In.Entry() {
			a.enqueue(point.In.Sites...)
		}
	}
}

// neededAfter sets needed to the cells whose values count after the transfer of a point that is no call.
func (a *analysis) neededAfter(needed packed.Mask, point *program.Point) {
	clear(needed)
	switch {
	case point.Kind == program.Throw:
		a.addAtThrow(needed, point)
	case point.Kind == program.Return && !point.OwesResult():
		needed.Join(a.returned[point.In.ID])
	}
	for _, next := range point.Next {
		needed.Join(a.before[next.ID])
	}
	needed.Add(a.statements[point.ID].testsAfter)
}

func (a *analysis) addAtThrow(live packed.Mask, point *program.Point) {
	if point.Catch != nil {
		live.Join(a.before[point.Catch.ID])
	} else {
		live.Join(a.thrown[point.In.ID])
		live[a.exception.Word] &^= a.exception.Mask
	}
}

func (a *analysis) visitCall(site *program.Point) {
	s, callee, after := &a.statements[site.ID], site.Enters, a.live
	// The position after the return is at the call if it is an error or an exception.
	copy(after, a.before[site.Next[0].ID])
	s.arrival.kill(after)
	s.arrival.demand(after, a.before[site.Next[0].ID])
	after.Join(a.observed[site.ID])
	a.divide(after, site, a.returned[callee.ID])
	if callee.Throws {
		copy(after, a.observed[site.ID])
		a.addAtThrow(after, site)
		a.divide(after, site, a.thrown[callee.ID])
	}

	entry := a.before[callee.Entry().ID]
	copy(a.live, a.waiting[site.ID])
	a.live.Join(entry[:a.stateWords])
	s.transfer.demand(a.live, entry)
}

// divide leaves each cell that is live after a call either to the waiting frame or to the callee's exit.
func (a *analysis) divide(after packed.Mask, site *program.Point, exit packed.Mask) {
	callee, handed := site.Enters, a.needed[:a.stateWords]
	a.touched[callee.ID].Select(handed, after)
	for i, bits := range handed {
		after[i] &^= bits
	}
	a.waiting[site.ID].Join(after)
	if grew := exit.Join(handed); grew {
		a.enqueue(callee.Points...)
	}
}
