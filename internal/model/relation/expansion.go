package relation

import (
	"fmt"
	"iter"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// An expansion is the pds.Expansion of a System.
type expansion struct {
	*liveness
	guard   *limit.Guard
	states  *packed.Table[pds.State]
	symbols *packed.Table[pds.Symbol]
	plans   []*plan // by rule, made when it is first tried

	// What follows serves the one goroutine that asks for steps.
	solver solver
	key    []uint64
	step   pds.Step
	plan   *plan
	yield  func(*pds.Step) bool
	found  func() bool // x.yieldSolution, made once
}

// A plan is the guard of a rule without what only gives values to dead cells, in the order in which it is cheapest to solve.
type plan struct {
	*rule
	tests      []*Expr // on the values before the step
	copies     []copied
	open       []opened // the other cells after the step that matter
	conditions []*Expr
	needed     []int      // the live ones among open
	stores     [][]stored // for the state, and then for each symbol pushed
}

func (p *plan) hasUnneeded() bool { return len(p.open) > len(p.needed) }

// A copied cell has after the step the value that another had before.
type copied struct{ to, from int }

type opened struct {
	index int
	cell
}

// A stored cell is live, and has a field.
type stored struct {
	index int
	packed.Field
}

// Expand implements pds.Generator.
func (g *generator) Expand(guard *limit.Guard, formulas []*logic.Formula) pds.Expansion {
	x := &expansion{
		liveness: g.livenessFor(guard, formulas),
		guard:    guard,
		states:   packed.NewTable[pds.State](guard, g.stateWords),
		symbols:  packed.NewTable[pds.Symbol](guard, g.words-g.stateWords),
		plans:    make([]*plan, len(g.rules)),
		key:      make([]uint64, g.words),
	}
	x.solver, x.found = solver{guard: guard, cells: make([]cell, g.stride)}, x.yieldSolution
	return x
}

func (x *expansion) planFor(r *rule) *plan {
	if x.plans[r.id] == nil {
		x.plans[r.id] = x.newPlan(r)
	}
	return x.plans[r.id]
}

func (x *expansion) newPlan(r *rule) *plan {
	size := x.stride * (1 + max(1, len(r.push)))
	x.guard.Reserve(128 * size)
	x.solver.cells = append(x.solver.cells, make([]cell, max(0, size-len(x.solver.cells)))...)
	p := &plan{rule: r, stores: make([][]stored, 1+len(r.push))}
	isCopy, constrained := make([]bool, size), make([]bool, size)
	for _, c := range x.conjuncts[r.id] {
		switch copying, ok := x.asCopy(c.Expr); {
		case !x.matters(r, c):
		case len(c.constrains) == 0:
			p.tests = append(p.tests, c.Expr)
		case ok && !isCopy[copying.to]:
			p.copies, isCopy[copying.to] = append(p.copies, copying), true
		default:
			p.conditions = append(p.conditions, c.Expr)
			for _, index := range c.constrains {
				constrained[index] = true
			}
		}
	}
	for index := range x.cellsAfter(r) {
		field, live := x.fieldAfter(r, index), x.isLive(r, index)
		if live {
			part := index / x.stride
			if index%x.stride < x.globalCells {
				part = 0
			}
			p.stores[part] = append(p.stores[part], stored{index, *field})
		}
		if !isCopy[index] && (live || constrained[index]) {
			p.open = append(p.open, opened{index, cell{rangeOf(field), live}})
		}
		if !isCopy[index] && live {
			p.needed = append(p.needed, index)
		}
	}
	return p
}

// asCopy recognises x' = y, where every value of y fits x.
func (v *Variables) asCopy(e *Expr) (_ copied, ok bool) {
	if e.op != Equal || e.x.op != load || e.y.op != load {
		return copied{}, false
	}
	to, from := e.x, e.y
	if to.cell < from.cell {
		to, from = from, to
	}
	return copied{to.cell, from.cell}, from.cell < v.stride && to.cell >= v.stride && to.bounds.covers(from.bounds.interval)
}

// Initial implements pds.Expansion.
func (x *expansion) Initial() iter.Seq[pds.Config] {
	return func(yield func(pds.Config) bool) {
		// Only an index that is dead, and yet chooses among live cells, makes the solver find a solution twice.
		p := x.planFor(x.start())
		mayRepeat, seen := p.hasUnneeded(), map[string]bool{}
		x.apply(p, func(step *pds.Step) bool {
			if mayRepeat {
				x.guard.Reserve(128)
				key := fmt.Sprint(step.To, step.Push)
				if seen[key] {
					return true
				}
				seen[key] = true
			}
			return yield(pds.Config{State: step.To, Stack: slices.Clone(step.Push)})
		})
	}
}

// Steps implements pds.Expansion.
func (x *expansion) Steps(head pds.Head, yield func(*pds.Step) bool) {
	if head.Top == pds.Bottom {
		return
	}
	outline := x.load(head, x.key)
	unpack(x.solver.cells, x.frames[outline.Top].fields, x.key)
	for _, r := range x.rulesOf[outline] {
		if !x.apply(x.planFor(r), yield) {
			return
		}
	}
}

// load puts a head into words, and returns it as the outline has it.
func (x *expansion) load(head pds.Head, words []uint64) pds.Head {
	copy(words, x.states.Key(head.State))
	outline := pds.Head{State: pds.State(x.location.Get(words)), Top: pds.Bottom}
	if head.Top != pds.Bottom {
		copy(words[x.stateWords:], x.symbols.Key(head.Top))
		outline.Top = pds.Symbol(x.symbol.Get(words))
	}
	return outline
}

func unpack(cells []cell, fields []packed.Field, words []uint64) {
	for i := range fields {
		value := fields[i].Get(words)
		cells[i].interval = interval{value, value}
	}
}

// apply yields the steps of a rule from the values in the solver, and reports whether yield wants more.
func (x *expansion) apply(p *plan, yield func(*pds.Step) bool) bool {
	s := &x.solver
	x.guard.Spend(1 + len(p.tests))
	for _, test := range p.tests {
		if !s.holds(test) {
			return true
		}
	}
	x.guard.Spend(x.stride)
	for _, c := range p.copies {
		s.cells[c.to].interval = s.cells[c.from].interval
	}
	for _, o := range p.open {
		s.cells[o.index] = o.cell
	}
	x.plan, x.yield, s.hasUnneeded = p, yield, p.hasUnneeded()
	return s.solve(p.conditions, p.needed, x.found)
}

func (x *expansion) yieldSolution() bool {
	p, step := x.plan, &x.step
	state, symbol := x.key[:x.stateWords], x.key[x.stateWords:]
	clear(state)
	x.location.Set(x.key, int64(p.To))
	x.store(p.stores[0])
	step.Kind, step.Line, step.To, step.Push = p.Kind, p.Line, x.states.Intern(state), step.Push[:0]
	for i, pushed := range p.push {
		clear(symbol)
		x.symbol.Set(x.key, int64(pushed))
		x.store(p.stores[i+1])
		step.Push = append(step.Push, x.symbols.Intern(symbol))
	}
	return x.yield(step)
}

func (x *expansion) store(cells []stored) {
	for i := range cells {
		cells[i].Set(x.key, x.solver.cells[cells[i].index].low)
	}
}

// OnlyInt implements pds.Expansion.
func (x *expansion) OnlyInt(head pds.Head) bool {
	return !slices.ContainsFunc(x.rulesAt(head), func(r *rule) bool { return r.Kind != pds.Int })
}

func (x *expansion) rulesAt(head pds.Head) []*rule {
	if head.Top == pds.Bottom {
		return nil
	}
	return x.rulesOf[pds.Head{State: x.Location(head.State), Top: x.Frame(head.Top)}]
}

// Size implements pds.Expansion.
func (x *expansion) Size() (states, symbols int) { return x.states.Len(), x.symbols.Len() }

// Location implements pds.Expansion.
func (x *expansion) Location(state pds.State) pds.State {
	return pds.State(x.location.Get(x.states.Key(state)))
}

// Frame implements pds.Expansion.
func (x *expansion) Frame(symbol pds.Symbol) pds.Symbol {
	return pds.Symbol(x.symbols.Key(symbol)[0] & x.symbol.Mask)
}

// Stuck implements pds.Expansion.
func (x *expansion) Stuck(head pds.Head) string {
	if head.Top == pds.Bottom {
		return ""
	}
	spelt := x.Outline.FormatConfig(pds.Config{State: x.Location(head.State), Stack: []pds.Symbol{x.Frame(head.Top)}})
	if rules := x.rulesAt(head); len(rules) > 0 {
		return fmt.Sprintf("%s:%d: no rule for %s has a guard that can hold", x.File.Name, rules[0].Line, spelt)
	}
	return fmt.Sprintf("%s: there is no rule for %s", x.File.Name, spelt)
}
