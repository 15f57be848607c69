package explicit

// This file puts off a choice until its value is read ("delayed choice": Noll
// and Schlich, 2007; Gligoric et al., 2010). Until then the cell is open.
//
// That keeps the set of runs, but not where they branch. So it serves only
// formulas that speak of all runs, or of one. It can also add positions, since
// "open" is one more value, so it is used only where choosing at once is hopeless,
// or where it lets all cells of an array be chosen together, by their order.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// minLate is how many valuations the chosen variables must have together to be chosen late.
var minLate = 1 << 21

func (g *Generator) hasManyChoices() bool {
	byGraph, most := g.byGraph(g.chosen), 1.0
	for _, graph := range g.Graphs {
		most = max(most, valuations(byGraph[graph]))
	}
	return most*valuations(byGraph[nil]) > float64(minLate)
}

// findOpenable returns the variables that are worth choosing late, and whose values decide neither whether a
// position is stuck nor the kind of its steps: the positions that it stands for must agree on both.
func (g *Generator) findOpenable() map[*program.Var]bool {
	openable := map[*program.Var]bool{}
	for _, v := range g.chosen {
		if g.manyChoices || g.chosenInPart[v] && valuations([]*program.Var{v}) > float64(minRanked) {
			openable[v] = true
		}
	}
	if len(openable) == 0 {
		return nil
	}
	exclude := func(e *program.Expr) { e.Walk(func(part *program.Expr) { delete(openable, part.Var) }) }
	excludeIfFails := func(value *program.Expr, to *program.Type) {
		if value.MayNotFit(to) {
			exclude(value)
		}
	}
	for _, point := range g.Points {
		switch point.Kind {
		case program.Assume:
			exclude(point.Cond)
		case program.Assign:
			if point.Cond != nil {
				for _, e := range slices.Concat(point.Targets, point.Values, []*program.Expr{point.Cond}) {
					exclude(e)
				}
			}
		case program.Call:
			for i, value := range point.Values {
				excludeIfFails(value, point.Callee.Params[i].Type)
			}
			for _, target := range point.Targets {
				for ; target.Op == program.Index; target = target.X {
					exclude(target.Y) // is worked out without a step
				}
			}
		case program.Return:
			for i, value := range point.Values {
				excludeIfFails(value, point.In.Results[i])
			}
		}
	}
	return openable
}

func (g *Generator) mayChooseLate() bool {
	for v := range g.openable {
		if g.manyChoices || g.order().classOf[v] != 0 {
			return true
		}
	}
	return false
}

// findLate returns the variables that a plan chooses late. An array that is filled cell by cell and
// then only compared is among them, so that its cells can be chosen together, once for each order.
func (p *plan) findLate(guard *limit.Guard) map[*program.Var]bool {
	if p.view.lateness == never {
		return nil
	}
	var chosenLate, others []*program.Var
	for _, v := range p.chosen {
		scope, _ := p.Scope(v)
		switch {
		case !p.openable[v] || p.view.reads(scope.In, p.cellsOf(v)):
		case !p.triesOrders(v):
			others = append(others, v)
		case p.chosenInPart[v]:
			chosenLate = append(chosenLate, v)
		}
	}
	if p.tooManyAtOnce(guard, others) {
		chosenLate = append(chosenLate, others...)
	}
	if len(chosenLate) == 0 {
		return nil
	}
	late := map[*program.Var]bool{}
	for _, v := range chosenLate {
		late[v] = true
	}
	return late
}

func (p *plan) tooManyAtOnce(guard *limit.Guard, vars []*program.Var) bool {
	byGraph := p.byGraph(vars)
	for _, graph := range p.Graphs {
		visible := slices.Concat(byGraph[nil], byGraph[graph])
		for _, point := range graph.Points {
			guard.Spend(countCells(visible))
			if p.liveValuations(visible, p.before[point.ID]) > float64(minLate) {
				return true
			}
		}
	}
	return false
}

func (g *Generator) liveValuations(vars []*program.Var, live packed.Mask) float64 {
	count := 1.0
	for _, v := range vars {
		for _, field := range g.layout.Fields(v) {
			if live.Has(&field) {
				count *= float64(openValue(v) - field.Low)
			}
		}
	}
	return count
}

// byGraph sorts variables by their procedures, with the globals under nil.
func (g *Generator) byGraph(vars []*program.Var) map[*program.Graph][]*program.Var {
	sorted := map[*program.Graph][]*program.Var{}
	for _, v := range vars {
		scope, _ := g.Scope(v)
		sorted[scope.In] = append(sorted[scope.In], v)
	}
	return sorted
}

// openValue is what an open cell of a variable holds.
func openValue(v *program.Var) int64 { return v.Type.Scalar().High + 1 }

// An openCell is one of a variable's.
type openCell struct {
	v     *program.Var
	field *packed.Field
}

// A demand returns the first open cell that working something out would read, if there is one.
type demand func(*packed.Machine) openCell

// firstOf leaves out the demands that are nil, and is nil if all are.
func firstOf(demands ...demand) demand {
	var present []demand
	for _, d := range demands {
		if d != nil {
			present = append(present, d)
		}
	}
	if present == nil {
		return nil
	}
	return func(m *packed.Machine) openCell {
		for _, d := range present {
			if cell := d(m); cell.v != nil {
				return cell
			}
		}
		return openCell{}
	}
}

// demandOf is nil for an expression without a variable that is chosen late.
func (p *plan) demandOf(e *program.Expr) demand {
	switch {
	case e == nil || p.late == nil:
		return nil
	case isPlace(e) && p.late[e.Root().Var]:
		place, v := p.layout.Place(e), e.Root().Var
		return firstOf(p.demandOfIndices(e), func(m *packed.Machine) openCell {
			fields := place(m)
			for i := range fields {
				if fields[i].Get(m.Words) == openValue(v) {
					return openCell{v, &fields[i]}
				}
			}
			return openCell{}
		})
	case isPlace(e):
		return p.demandOfIndices(e)
	}
	second := p.demandOf(e.Y)
	if second != nil && (e.Op == program.And || e.Op == program.Or) && !e.X.Has(program.Any) {
		holds, unguarded := p.layout.Bool(e.X), second
		second = func(m *packed.Machine) openCell {
			if holds(m) == (e.Op == program.Or) {
				return openCell{}
			}
			return unguarded(m)
		}
	}
	return firstOf(p.demandOf(e.X), second, p.demandOf(e.Z))
}

func (p *plan) demandOfIndices(e *program.Expr) demand {
	if e.Op != program.Index {
		return nil
	}
	return firstOf(p.demandOfIndices(e.X), p.demandOf(e.Y))
}

// runChoosing runs the statement for each way to close the open cells that it reads.
func (c *cursor) runChoosing(code *code) bool {
	cell := code.demand(c.m)
	if cell.v == nil {
		return c.runClosed(code)
	}
	for i := range code.closable {
		if r := &code.closable[i]; slices.Contains(r.fields, *cell.field) && r.countOpen(c.m.Words) == len(r.fields) {
			c.inOrder = r
			more := c.closing(r.cells, func() bool { return c.eachOrder(r, func() bool { return c.runChoosing(code) }) })
			c.inOrder = nil
			return more
		}
	}
	return c.closing([]openCell{cell}, func() bool {
		if code.split != nil && code.split.serves(c.m, cell) {
			return c.runByOutcome(code, cell)
		}
		for value := cell.field.Low; value < openValue(cell.v); value++ {
			c.guard.Tick()
			if cell.field.Set(c.m.Words, value); !c.runChoosing(code) {
				return false
			}
		}
		return true
	})
}

// closing notes some cells as closed while try gives them values, and opens them again if that wants more.
func (c *cursor) closing(cells []openCell, try func() bool) bool {
	if c.closed = append(c.closed, cells...); !try() {
		return false
	}
	for _, cell := range cells {
		cell.field.Set(c.m.Words, openValue(cell.v))
	}
	c.closed = c.closed[:len(c.closed)-len(cells)]
	return true
}

// runClosed runs a statement that reads no open cell, and leaves the position as it was.
func (c *cursor) runClosed(code *code) bool {
	c.whenClosed = append(c.whenClosed[:0], c.m.Words...)
	if len(c.closed) > 0 {
		for i := range code.closable {
			if r := &code.closable[i]; r != c.inOrder {
				c.rank(r)
			}
		}
	}
	more := c.runStatement(code)
	copy(c.m.Words, c.whenClosed)
	return more
}
