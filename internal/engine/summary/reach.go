package summary

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
)

// isStuck reports whether a head has a symbol on top and no rule.
func (g *Graph) isStuck(n node) bool {
	edges := len(g.edges.row(n))
	return g.labels[n].top != bottom && (edges == 0 || edges == 1 && g.stuck == pds.StuckLoops && g.rulesOf(n)[0] == pds.StuckLoop)
}

// StuckHeads returns the reachable heads without a rule, each as a configuration
// with one symbol. That is pds.Any for a state that has no rule at all.
func (g *Graph) StuckHeads() []pds.Config {
	var heads []pds.Config
	for n := range g.base.heads.all() {
		if label := g.labels[n]; g.isStuck(n) {
			heads = append(heads, pds.Config{State: label.state, Stack: []pds.Symbol{label.top}})
		}
	}
	slices.SortFunc(heads, func(a, b pds.Config) int {
		return cmp.Or(cmp.Compare(a.State, b.State), cmp.Compare(a.Stack[0], b.Stack[0]))
	})
	return heads
}

// StuckExample returns a reachable stuck configuration whose stack is not empty, if there is one.
func (g *Graph) StuckExample() (pds.Config, bool) {
	for at := range g.base.addresses(g.base.heads) {
		if g.isStuck(g.base.node(at)) {
			return g.someConfig(at), true
		}
	}
	return pds.Config{}, false
}

// EmptyStackExample returns a reachable configuration whose stack is empty, if there is one.
func (g *Graph) EmptyStackExample() (pds.Config, bool) {
	for n := range g.base.heads.all() {
		if label := g.labels[n]; label.top == bottom {
			return pds.Config{State: label.state}, true
		}
	}
	return pds.Config{}, false
}

// WhyStuck says where a run of a model with variables gets stuck, or is empty if none does.
func (g *Graph) WhyStuck() string {
	for n := range g.base.heads.all() {
		if !g.isStuck(n) {
			continue
		}
		if why := g.model.Expansion.Stuck(g.headAt(n)); why != "" {
			return why
		}
	}
	return ""
}

// someConfig returns a reachable configuration with a given head. It searches
// over nodes, not regions, since an entry need not reach all of its region.
func (g *Graph) someConfig(target address) pds.Config {
	type visit struct {
		at    address
		stack *frame
	}
	u := g.base
	seen := newBitset[node](u.size)
	var queue []visit
	reach := func(at address, stack *frame) {
		if n := u.node(at); !seen.has(n) {
			seen.add(n)
			queue = append(queue, visit{at, stack})
		}
	}
	for _, root := range g.roots {
		reach(address{0, root}, nil)
	}
	for ; queue[0].at != target; queue = queue[1:] {
		v := queue[0]
		isSite := v.at.offset >= g.regions[v.at.in].sites
		if isSite {
			reach(u.entry(v.at), &frame{v.at, v.stack})
		}
		for exit, to := range g.edges.row(u.node(v.at)) {
			if !isSite || g.canTake(v.at, offset(exit)) {
				reach(address{v.at.in, to}, v.stack)
			}
		}
	}
	return Position{g, target, queue[0].stack}.Config()
}

// UnreachableRules returns the rules that no reachable configuration enables.
func (g *Graph) UnreachableRules() []pds.RuleID {
	used := newBitset[pds.RuleID](len(g.model.Rules))
	var enabled, unused []pds.RuleID
	for n := range g.base.heads.all() {
		enabled = g.rules.appendEnabled(enabled[:0], g.labels[n])
		for _, rule := range enabled {
			used.add(rule)
		}
	}
	for rule := range pds.RuleID(len(g.model.Rules)) {
		if !used.has(rule) {
			unused = append(unused, rule)
		}
	}
	return unused
}
