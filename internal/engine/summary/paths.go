package summary

import (
	"context"
	"iter"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// This file shows the paths of an until to a search outside the package, such as that for a lightest run.

// Paths are those along which an until can hold: a lightest.Graph.
type Paths struct {
	u          *unfolding
	keep, goal bitset[item]
}

// A Node of Paths stands for configurations that agree on the until's operands.
type Node struct{ at address }

// Paths returns those of E[φ U ψ].
func (c *Checker) Paths(ctx context.Context, until *logic.Formula) (_ *Paths, err error) {
	defer limit.Catch(&err)
	c.begin(ctx, explainBudget)
	operand := func(f *logic.Formula) labeling { return c.labelEverywhere(c.terms.compile(c.guard, f), nil) }
	u, keep, goal := align(c.guard, operand(until.Sub[0]), operand(until.Sub[1]))
	return &Paths{u, keep, goal}, nil
}

// Starts are beside Graph.Initial.
func (p *Paths) Starts() (starts []Node) {
	for _, root := range p.u.graph.roots {
		starts = append(starts, Node{address{0, root}})
	}
	return starts
}

// IsGoal reports whether ψ holds.
func (p *Paths) IsGoal(n Node) bool { return p.goal.has(p.u.item(n.at)) }

// IsComplete reports whether a budget has left all steps of a node in the graph, and all initial configurations.
func (p *Paths) IsComplete(n Node) bool {
	g, at := p.u.graph, p.u.node(n.at)
	if !g.partial || p.IsExit(n) || p.isSite(n) {
		return true
	}
	return !g.someRoots && g.base.heads.has(at) && (g.rules != nil || len(g.edges.row(at)) < g.fanOut)
}

// Steps yields those of a head at which φ holds.
func (p *Paths) Steps(n Node) iter.Seq2[pds.RuleID, Node] {
	return func(yield func(pds.RuleID, Node) bool) {
		if !p.keep.has(p.u.item(n.at)) {
			return
		}
		g, at := p.u.graph, p.u.node(n.at)
		for i, rule := range g.rulesOf(at) {
			if rule != pds.StuckLoop && !yield(rule, Node{address{n.at.in, g.edges.row(at)[i]}}) {
				return
			}
		}
	}
}

func (p *Paths) isSite(n Node) bool { return n.at.offset >= p.u.regionOf(n.at.in).sites }

// IsExit reports whether a node ends its frame.
func (p *Paths) IsExit(n Node) bool { return n.at.offset < p.u.regionOf(n.at.in).heads }

// Entry returns the node that a site starts with.
func (p *Paths) Entry(n Node) (_ Node, ok bool) {
	if !p.isSite(n) {
		return Node{}, false
	}
	return Node{p.u.entry(n.at)}, true
}

// Resume follows the edge of a site for an exit.
func (p *Paths) Resume(site, exit Node) Node {
	return Node{address{site.at.in, p.u.graph.edges.row(p.u.node(site.at))[exit.at.offset]}}
}

// Popped returns the state of an exit, if the site's frame is one symbol.
func (p *Paths) Popped(site, exit Node) (_ pds.State, ok bool) {
	labels := p.u.graph.labels
	return labels[p.u.node(exit.at)].state, labels[p.u.node(site.at)].top != jump && isOneSymbol(p.u, p.u.entry(site.at))
}
