package summary

import (
	"sync"
	"sync/atomic"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// Two more values that a node's symbol can have, besides pds.Any.
const (
	bottom            = pds.Bottom // under every stack
	jump   pds.Symbol = -3         // below the entry of a site that only crosses into another region
)

type (
	// A node is an exit, a head or a site. The graph counts as the unfolding
	// with one instance of each region, so a node is also an item of that one.
	node = item
	// An offset is a node's place in its region. Exit number j has offset j.
	offset int32
	// A regionID is also the region's instance in the graph's own unfolding.
	regionID = instanceID
)

// A region is a connected set of nodes that can be popped in the same states.
// It has its exits first, sorted by state, then its heads, then its sites.
type region struct {
	first             node
	heads, sites, end offset // where its heads begin, its sites begin, and it ends
	firstSite         int32
	coarse            bool // each of its nodes can be popped at only some of its exits: see Graph.ownExits
}

// maskWords is the length of a set of the region's exits.
func (r *region) maskWords() int { return wordsFor(int(r.heads)) }

// A Graph is the reachable part of a model. It is safe for concurrent use.
//
// A head has an edge for each enabled rule. A site stands for the word
// "entry, symbol": it runs the entry's frame, and its edge number j leads to
// where the run goes on if that frame is popped at exit j.
type Graph struct {
	model *pds.Model
	rules *ruleIndex // nil if the model's steps are generated
	stuck pds.Stuck

	partial, someRoots bool // a budget has left out some heads; some initial configurations
	fanOut             int  // and the steps of a generated head past so many

	regions []region // the first holds the initial configurations, and has no exits
	labels  []head   // for each node; of a site: the entry's state, and the symbol below the entry
	edges   edgeTable
	kinds   []pds.Kind // beside edges.values
	entries []offset   // for each site, in the callee's region
	roots   []offset
	base    *unfolding
	blind   bitset[node] // the heads that serve for every top symbol

	firstRules []pds.RuleID          // for each node, if the model's steps are generated
	ownExits   map[regionID]*maskRow // of the coarse regions; nil if there is none

	// What follows is derived when a check first needs it.
	stepsInto   [2]lazy[table[node, offset]]
	returnsInto lazy[table[node, returnEdge]]
	byState     lazy[table[pds.State, node]]
	bySymbol    lazy[table[pds.Symbol, node]]
	initial     lazy[[]Position]
	features    lazy[features]
	hanging     lazy[bitset[node]]
	calls       lazy[map[string][]node]
	exitMasks   lazy[*masks]
	stepPops    [2]lazy[*masks]
	freePops    [2]lazy[*masks]
	freeRuns    [2]lazy[*popRuns]
	domains     [(logic.InState | logic.InCall) + 1]lazy[*pds.Names[constant]]
	ownReturns  lazy[table[int32, offset]]
	units       lazy[[]uint64]
	matches     sync.Map // from the text of a test to what matchesOf returns
}

// An edgeTable is a table in which nodes can share a row.
type edgeTable struct {
	spans  []span
	values []offset
}

type span struct{ first, limit int32 }

func (t *edgeTable) row(n node) []offset { return t.values[t.spans[n].first:t.spans[n].limit] }

// A mode selects the global or the abstract successors.
type mode uint8

const (
	global mode = iota
	abstract
)

func modeOf(isAbstract bool) mode {
	if isAbstract {
		return abstract
	}
	return global
}

func (g *Graph) nodeAt(r regionID, s offset) node { return g.regions[r].first + node(s) }

func (g *Graph) kindsOf(n node) []pds.Kind {
	return g.kinds[g.edges.spans[n].first:g.edges.spans[n].limit]
}

// rulesOf returns the rule of each edge of a head.
func (g *Graph) rulesOf(n node) (rules []pds.RuleID) {
	if g.rules == nil {
		for i := range pds.RuleID(len(g.edges.row(n))) {
			rules = append(rules, g.firstRules[n]+i)
		}
		return rules
	}
	if rules = g.rules.appendEnabled(nil, g.labels[n]); len(rules) == 0 && g.stuck == pds.StuckLoops {
		return []pds.RuleID{pds.StuckLoop}
	}
	return rules
}

// successors returns where edge number i of a head leads: under the abstract
// mode nowhere for a return, and to the return points for a call.
func (g *Graph) successors(guard *limit.Guard, r *region, n node, i int, m mode) []offset {
	edge := int(g.edges.spans[n].first) + i
	switch {
	case m == global || g.kinds[edge] == pds.Int:
		return g.edges.values[edge : edge+1]
	case g.kinds[edge] == pds.Call:
		return g.returnPoints(guard, r, g.edges.values[edge])
	}
	return nil
}

// leadsToBottom reports whether ⊥ is the abstract successor by edge number i of a
// head. In a partial graph, a callee may return by steps that were not explored.
func (g *Graph) leadsToBottom(r *region, n node, i int) bool {
	kind := g.kindsOf(n)[i]
	return kind == pds.Ret || kind == pds.Call && !g.partial && len(g.edges.row(r.first+node(g.edges.row(n)[i]))) == 0
}

// predecessors returns, for each node, the heads that have it as a successor.
func (g *Graph) predecessors(guard *limit.Guard, m mode) *table[node, offset] {
	return g.stepsInto[m].get(func() table[node, offset] {
		return newTable(guard, len(g.labels), func(b *tableBuilder[node, offset]) {
			for i := range g.regions {
				r := &g.regions[i]
				guard.Spend(int(r.end))
				for from := r.heads; from < r.sites; from++ {
					n := r.first + node(from)
					for edge, to := range g.edges.row(n) {
						if m == global { // the common case, made quick
							b.add(r.first+node(to), from)
							continue
						}
						for _, to := range g.successors(guard, r, n, edge, m) {
							b.add(r.first+node(to), from)
						}
					}
				}
			}
		})
	})
}

// A lazy value is computed once. Unlike with sync.Once, a computation that a
// limit cuts short is tried again by the next check.
type lazy[T any] struct {
	mutex sync.Mutex
	value atomic.Pointer[T]
}

func (l *lazy[T]) isKnown() bool { return l.value.Load() != nil }

func (l *lazy[T]) get(compute func() T) *T {
	if value := l.value.Load(); value != nil {
		return value
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.value.Load() == nil {
		value := compute()
		l.value.Store(&value)
	}
	return l.value.Load()
}
