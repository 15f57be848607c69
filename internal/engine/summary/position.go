package summary

import (
	"context"
	"slices"
	"sort"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A Position is a reachable configuration. It is a small value, and never changes.
type Position struct {
	graph *Graph
	at    address // a head, in the graph's own unfolding
	stack *frame
}

// A frame is a site that has been entered and not yet left.
type frame struct {
	site  address
	below *frame
}

// Initial returns the initial configurations, in the order that Build was given.
func (g *Graph) Initial() []Position {
	return *g.initial.get(func() []Position {
		positions := make([]Position, len(g.roots))
		for i, root := range g.roots {
			positions[i] = g.settle(address{0, root}, nil)
		}
		return positions
	})
}

// settle goes through exits and sites, which take no step, to the next head.
func (g *Graph) settle(at address, stack *frame) Position {
	for {
		switch r := &g.regions[at.in]; {
		case at.offset < r.heads:
			at, stack = address{stack.site.in, g.edges.row(g.base.node(stack.site))[at.offset]}, stack.below
		case at.offset >= r.sites:
			at, stack = g.base.entry(at), &frame{at, stack}
		default:
			return Position{g, at, stack}
		}
	}
}

func (p Position) node() node { return p.graph.base.node(p.at) }

// State returns the control state.
func (p Position) State() pds.State { return p.graph.labels[p.node()].state }

// symbols yields the stack, top first.
func (p Position) symbols(yield func(pds.Symbol) bool) {
	g := p.graph
	for n, f := p.node(), p.stack; ; n, f = g.base.node(f.site), f.below {
		if symbol := g.labels[n].top; symbol >= 0 && !yield(symbol) || f == nil {
			return
		}
	}
}

// Top returns the top symbol; not ok if the stack is empty.
func (p Position) Top() (_ pds.Symbol, ok bool) {
	for symbol := range p.symbols {
		return symbol, true
	}
	return pds.Any, false
}

// Config returns the whole configuration, in time linear in its stack.
func (p Position) Config() pds.Config {
	return pds.Config{State: p.State(), Stack: slices.Collect(p.symbols)}
}

// Enabled returns the rules that can be taken; pds.StuckLoop is one.
func (p Position) Enabled() []pds.RuleID { return p.graph.rulesOf(p.node()) }

// Follow returns the position after a rule, which must be enabled.
func (p Position) Follow(rule pds.RuleID) Position {
	return p.followEdge(slices.Index(p.Enabled(), rule))
}

func (p Position) followEdge(i int) Position {
	return p.graph.settle(address{p.at.in, p.graph.edges.row(p.node())[i]}, p.stack)
}

// After returns the position after a move, which must be possible. It does not walk through the move's run.
func (p Position) After(move trace.Move) Position {
	if move.Run != nil {
		return p.popped(move.Run.To)
	}
	return p.Follow(move.Rule)
}

// AfterAll returns the position after some moves.
func (p Position) AfterAll(moves []trace.Move) Position {
	for _, move := range moves {
		p = p.After(move)
	}
	return p
}

// popped returns the position after a run that pops the top symbol in a state.
func (p Position) popped(state pds.State) Position {
	g, owner, stack := p.graph, p.at, p.stack
	for g.labels[g.base.node(owner)].top < 0 {
		owner, stack = stack.site, stack.below
	}
	r := &g.regions[owner.in]
	exit := sort.Search(int(r.heads), func(i int) bool { return g.labels[r.first+node(i)].state >= state })
	return g.settle(address{owner.in, offset(exit)}, stack)
}

// HoldsAlong is HoldsAt for many positions, at little more than the cost of one.
func (c *Checker) HoldsAlong(ctx context.Context, f *logic.Formula, env *logic.Bindings, positions []Position) (_ []bool, err error) {
	defer limit.Catch(&err)
	c.begin(ctx, explainBudget)
	holding, holds := c.satisfying(c.terms.compile(c.guard, f), env, positions), make([]bool, len(positions))
	for i, p := range positions {
		if holds[i] = len(holding) > 0 && holding[0] == p; holds[i] {
			holding = holding[1:]
		}
	}
	return holds, nil
}

// originOf returns the instance and the context of the frame that lies on a stack.
func (s *solution) originOf(guard *limit.Guard, stack *frame) origin {
	var unknown []*frame
	var in origin
	for f := stack; f != nil; f = f.below {
		var ok bool
		if in, ok = s.frames[f]; ok {
			break
		}
		unknown = append(unknown, f)
	}
	for i, f := range slices.Backward(unknown) {
		guard.Tick()
		in = s.descend(in, f.site.offset, nil)
		// A trace stays near the top of its stack. Of the rest, a few frames are enough to remember.
		if i < 256 || i%256 == 0 {
			if s.frames == nil {
				s.frames = map[*frame]origin{}
			}
			s.frames[f] = in
		}
	}
	return in
}

func (s *solution) holdsAt(guard *limit.Guard, p Position) bool {
	return s.holds(s.self, s.originOf(guard, p.stack), p.at.offset)
}

// filter returns the positions at which the solved formula holds.
func (s *solution) filter(guard *limit.Guard, among []Position) []Position {
	var holding []Position
	for _, p := range among {
		if s.holdsAt(guard, p) {
			holding = append(holding, p)
		}
	}
	return holding
}
