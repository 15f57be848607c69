package verify

import (
	"context"
	"slices"
	"sync"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A graphCache lets concurrent runs on a model share their explorations. Of those
// that no run holds, it keeps the last for each way to be stuck.
type graphCache struct {
	mu      sync.Mutex
	entries []*sharedGraph
}

type sharedGraph struct {
	*exploration
	graphKey
	ceiling int64 // under which it is explored
	holders int
}

// A graphKey is equal for the checks that one graph can serve.
type graphKey struct {
	stuck pds.Stuck
	reads string // see pds.Generator
}

// exploring returns how to explore the model for some formulas.
func (m *Model) exploring(options Options, formulas ...*logic.Formula) summary.Options {
	return summary.Options{Stuck: options.Stuck, Formulas: append(logic.FormulasOf(m.Fairness), formulas...)}
}

func (m *Model) keyOf(how summary.Options) graphKey {
	if m.Model == nil || m.Generator == nil {
		return graphKey{stuck: how.Stuck}
	}
	return graphKey{how.Stuck, m.Generator.Reads(how.Formulas)}
}

// hold joins an exploration, or starts one. The last holder to let go ends it.
func (m *Model) hold(ctx context.Context, options Options, how summary.Options) (_ *exploration, letGo func()) {
	o := m.origin(options)
	start := func() *exploration { return explore(ctx, o.rules, o.init, how, options.Explored) }
	if len(options.From) > 0 {
		own := start()
		return own, own.cancel
	}
	key, cache := m.keyOf(how), &m.graphs
	cache.mu.Lock()
	defer cache.mu.Unlock()
	i := slices.IndexFunc(cache.entries, func(g *sharedGraph) bool {
		return g.graphKey == key && (g.succeeded() || !g.failed() && g.ceiling == limit.Ceiling(ctx))
	})
	if i < 0 {
		cache.dropIdle(key.stuck)
		i, cache.entries = len(cache.entries), append(cache.entries, &sharedGraph{exploration: start(), graphKey: key, ceiling: limit.Ceiling(ctx)})
	}
	shared := cache.entries[i]
	shared.holders++
	return shared.exploration, func() { cache.release(shared) }
}

func (c *graphCache) release(shared *sharedGraph) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case shared.holders > 1:
	case shared.succeeded():
		c.dropIdle(shared.stuck)
	default:
		shared.cancel()
		c.entries = slices.DeleteFunc(c.entries, func(g *sharedGraph) bool { return g == shared })
	}
	shared.holders--
}

func (c *graphCache) dropIdle(stuck pds.Stuck) {
	c.entries = slices.DeleteFunc(c.entries, func(g *sharedGraph) bool { return g.holders == 0 && g.stuck == stuck })
}
