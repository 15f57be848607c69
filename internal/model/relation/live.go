package relation

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// This file finds the live cells, by the backward data flow of compilers. A
// cell is live under a symbol if a guard or a formula may still read its value.
// All control states are taken together, and so are all places that a symbol may return to.

// A conjunct is a part of a guard.
type conjunct struct {
	*Expr
	// defines is a cell after the step, if the conjunct only gives it a value, and
	// always one that fits. If that cell is dead, the conjunct can go. Otherwise it is -1.
	defines           int
	reads, constrains []int // its cells before the step, and after it
}

// dissect returns the conjuncts of a guard.
func (v *Variables) dissect(guard *limit.Guard, condition *Expr) []conjunct {
	mentions := map[int]int{}
	condition.eachCell(func(cell int) {
		guard.Reserve(64)
		mentions[cell]++
	})
	isFree := func(e *Expr) bool { return e != nil && e.op == load && e.cell >= v.stride && mentions[e.cell] == 1 }
	fits := func(term, cell *Expr) bool {
		return term.bounds.doubt == noDoubt && cell.bounds.covers(term.bounds.interval)
	}
	var conjuncts []conjunct
	for _, e := range condition.conjuncts() {
		c := conjunct{Expr: e, defines: -1}
		e.eachCell(func(cell int) {
			if cell < v.stride {
				c.reads = append(c.reads, cell)
			} else {
				c.constrains = append(c.constrains, cell)
			}
		})
		if e.op == not && (e.x.op == iff || e.x.op == Equal) { // every cell has a second value
			e = e.x
		}
		switch {
		case e.op == Equal && isFree(e.x) && fits(e.y, e.x):
			c.defines = e.x.cell
		case e.op == Equal && isFree(e.y) && fits(e.x, e.y):
			c.defines = e.y.cell
		case e.op == iff && isFree(e.x.setCell()):
			c.defines = e.x.x.cell
		case e.op == iff && isFree(e.y.setCell()):
			c.defines = e.y.x.cell
		}
		conjuncts = append(conjuncts, c)
	}
	return conjuncts
}

// A cellSet holds cells of one copy.
type cellSet []bool

// include adds the members of other, and reports whether one was new.
func (set cellSet) include(other cellSet) (grew bool) {
	for i, member := range other {
		if member && !set[i] {
			set[i], grew = true, true
		}
	}
	return grew
}

// exceeds reports whether the set has a member that other lacks.
func (set cellSet) exceeds(other cellSet) bool { return slices.Clone(other).include(set) }

// liveness has the live cells for each symbol.
type liveness struct {
	*generator
	reads     string                   // see Reads
	conjuncts [][]conjunct             // by rule
	read      map[*frameLayout]cellSet // by formulas
	onTop     []cellSet                // while it is on top
	afterPop  []cellSet                // the globals, once it is popped
}

// livenessFor remembers its last result, since a check that stops early expands the model several times.
func (g *generator) livenessFor(guard *limit.Guard, formulas []*logic.Formula) *liveness {
	reads := g.Reads(formulas)
	if last := g.lastLiveness.Load(); last != nil && last.reads == reads {
		return last
	}
	l := g.findLive(guard, g.conditionsIn(formulas))
	l.reads = reads
	g.lastLiveness.Store(l)
	return l
}

// findLive starts from the cells that some conditions read.
func (g *generator) findLive(guard *limit.Guard, conditions []condition) *liveness {
	symbols := len(g.frames)
	guard.Reserve(symbols * (2*g.stride + 100))
	read := g.cellsRead(conditions)
	l := &liveness{generator: g, read: read, onTop: make([]cellSet, symbols), afterPop: make([]cellSet, symbols)}
	for symbol, frame := range g.frames {
		l.onTop[symbol], l.afterPop[symbol] = slices.Clone(read[frame]), slices.Clone(read[g.bare])
	}
	for i := range g.rules {
		l.conjuncts = append(l.conjuncts, g.dissect(guard, g.rules[i].guard))
	}
	queue, queued := make([]int32, len(g.rules)), make([]bool, len(g.rules))
	for i := range queue {
		queue[i], queued[i] = int32(len(queue)-1-i), true
	}
	changed := func(symbol pds.Symbol) {
		guard.Spend(len(g.mentioning[symbol]))
		for _, id := range g.mentioning[symbol] {
			if !queued[id] {
				queue, queued[id] = append(queue, id), true
			}
		}
	}
	for len(queue) > 0 {
		id := queue[0]
		queue, queued[id] = queue[1:], false
		guard.Spend(g.stride + len(l.conjuncts[id]))
		l.flow(&g.rules[id], changed)
	}
	return l
}

// flow makes live what one rule needs.
func (l *liveness) flow(r *rule, changed func(pds.Symbol)) {
	for i, symbol := range r.push {
		var below cellSet
		if i+1 < len(r.push) {
			below = l.onTop[r.push[i+1]][:l.globalCells]
		} else if r.Top != pds.Bottom {
			below = l.afterPop[r.Top]
		}
		if l.afterPop[symbol].include(below) {
			changed(symbol)
		}
	}
	if r.Top == pds.Bottom {
		return
	}
	live, grew := l.onTop[r.Top], false
	for _, c := range l.conjuncts[r.id] {
		if l.matters(r, c) {
			for _, cell := range c.reads {
				live[cell], grew = true, grew || !live[cell]
			}
		}
	}
	if grew {
		changed(r.Top)
	}
}

func (l *liveness) matters(r *rule, c conjunct) bool { return c.defines < 0 || l.isLive(r, c.defines) }

// isLive reports whether a cell is live after the step of a rule.
func (l *liveness) isLive(r *rule, cell int) bool {
	if len(r.push) == 0 {
		return l.afterPop[r.Top][cell-l.stride]
	}
	return l.onTop[r.push[cell/l.stride-1]][cell%l.stride]
}
