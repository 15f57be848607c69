package explicit

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/program"
)

// A plan says how to run a program for one view. It is safe for concurrent use.
type plan struct {
	*Generator
	*liveness
	view  view
	late  map[*program.Var]bool // the variables that are chosen late
	ranks *ranking
	code  []atomic.Pointer[code] // by Point.ID
}

func (g *Generator) newPlan(guard *limit.Guard, v view) *plan {
	live := g.analyse(guard, v)
	p := &plan{Generator: g, liveness: live, view: v, ranks: g.newRanking(live, v.exact, 0), code: make([]atomic.Pointer[code], len(g.Points))}
	if p.late = p.findLate(guard); p.late != nil {
		exact, late := v.exact, classSet(0)
		for variable := range p.late {
			if late |= p.ranks.classOf[variable]; !p.triesOrders(variable) {
				exact |= p.ranks.classOf[variable]
			}
		}
		p.ranks = g.newRanking(live, exact, late)
	}
	return p
}

// A planCache keeps the latest plans, as a check explores its program several times: in part, and in full.
type planCache struct {
	mutex sync.Mutex
	plans []*plan // the latest first
}

func (g *Generator) planFor(guard *limit.Guard, v view) *plan {
	const kept = 3
	cache, key := &g.cache, v.String()
	cache.mutex.Lock()
	defer cache.mutex.Unlock()
	if i := slices.IndexFunc(cache.plans, func(p *plan) bool { return p.view.String() == key }); i >= 0 {
		return cache.plans[i]
	}
	p := g.newPlan(guard, v)
	cache.plans = append([]*plan{p}, cache.plans[:min(len(cache.plans), kept-1)]...)
	return p
}
