package summary

import (
	"strconv"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// A cache keeps the results of recent subformulas. When its young generation is
// full it drops the old one, so what is in use survives and memory stays bounded.
type cache struct {
	young, old map[cacheKey]*solution
	bytes      int
	budget     int
}

type cacheKey struct {
	term    *term
	values  string // of the term's free variables
	labeled bool   // the solution wraps a labeling
}

const (
	checkBudget   = 4 << 20
	explainBudget = 64 << 20 // a trace asks for the same subformulas at every step
	// leastEntries keeps the subformulas of one check on a model too large for the budget.
	leastEntries = 16
)

func keyOf(t *term, env *logic.Bindings, labeled bool) cacheKey {
	var values []byte
	for _, name := range t.free {
		value, _ := env.Resolve(logic.Term{Name: name, Variable: true})
		values = append(append(strconv.AppendInt(values, int64(len(value)), 10), ':'), value...)
	}
	return cacheKey{t, string(values), labeled}
}

func (c *cache) get(key cacheKey, compute func() *solution) *solution {
	s := c.young[key]
	if s != nil {
		return s
	}
	if s = c.old[key]; s == nil {
		s = compute()
	}
	if c.young == nil || c.bytes > c.budget && len(c.young) >= leastEntries {
		c.young, c.old, c.bytes = map[cacheKey]*solution{}, c.young, 0
	}
	c.young[key] = s
	c.bytes += s.bytes()
	return s
}

// bytes estimates the memory that a solution does not share with the graph.
func (s *solution) bytes() int {
	bytes := 512 + s.size/2
	if s.unfolding != s.graph.base {
		bytes += 4*s.size + 12*len(s.callees) + 12*len(s.instances)
	}
	if s.ownPops {
		bytes += 8 * len(s.self.pops.words)
	}
	return bytes
}
