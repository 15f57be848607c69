package testkit

import (
	"encoding/binary"
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
)

// An Oracle decides formulas by brute force, straight from docs/semantics.md,
// on the explicit graph of all reachable configurations. It shares no
// algorithm with the engines, and is written to be plainly right, not fast.
type Oracle struct {
	model  *pds.Model
	points []*point
	byKey  map[string]*point
	init   []*point
}

// A point is a reachable configuration.
type point struct {
	pds.Config
	index            int
	rules            []pds.RuleID // the enabled ones
	global, abstract []*point     // global[i] follows by rules[i]
	bottom           bool         // ⊥ is an abstract successor
	hangs            bool
}

// Past these bounds, the oracle takes a model for infinite.
const (
	maxConfigs = 1500
	maxHeight  = 24
)

// NewOracle explores a model from some configurations. It is not ok if too many are reachable.
func NewOracle(m *pds.Model, init []pds.Config, stuck pds.Stuck) (_ *Oracle, ok bool) {
	o := &Oracle{model: m, byKey: map[string]*point{}}
	for _, c := range init {
		o.init = append(o.init, o.intern(c))
	}
	for i := 0; i < len(o.points); i++ {
		if len(o.points) > maxConfigs || len(o.points[i].Stack) > maxHeight {
			return nil, false
		}
		o.addGlobalSuccessors(o.points[i], stuck)
	}
	for _, p := range o.points {
		o.addAbstractSuccessors(p)
	}
	return o, true
}

// Configs returns the reachable configurations, the initial ones first.
func (o *Oracle) Configs() (configs []pds.Config) {
	for _, p := range o.points {
		configs = append(configs, p.Config)
	}
	return configs
}

func keyOf(c pds.Config) string {
	key := binary.AppendVarint(make([]byte, 0, 2*maxHeight), int64(c.State))
	for _, symbol := range c.Stack {
		key = binary.AppendVarint(key, int64(symbol))
	}
	return string(key)
}

func (o *Oracle) intern(c pds.Config) *point {
	key := keyOf(c)
	if o.byKey[key] == nil {
		o.byKey[key] = &point{Config: c, index: len(o.points)}
		o.points = append(o.points, o.byKey[key])
	}
	return o.byKey[key]
}

func (o *Oracle) addGlobalSuccessors(p *point, stuck pds.Stuck) {
	p.rules = enabled(o.model, stuck, p.Config)
	for _, rule := range p.rules {
		p.global = append(p.global, o.intern(follow(o.model, p.Config, rule)))
	}
}

func enabled(m *pds.Model, stuck pds.Stuck, c pds.Config) (rules []pds.RuleID) {
	for id, rule := range m.Rules {
		if len(c.Stack) > 0 && rule.From == c.State && (rule.Top == pds.Any || rule.Top == c.Stack[0]) {
			rules = append(rules, pds.RuleID(id))
		}
	}
	if len(rules) == 0 && stuck == pds.StuckLoops {
		return []pds.RuleID{pds.StuckLoop}
	}
	return rules
}

func follow(m *pds.Model, c pds.Config, rule pds.RuleID) pds.Config {
	if rule == pds.StuckLoop {
		return c
	}
	return pds.Config{State: m.Rules[rule].To, Stack: slices.Concat(m.PushOn(rule, c.Stack[0]), c.Stack[1:])}
}

func kindOf(m *pds.Model, rule pds.RuleID) pds.Kind {
	if rule == pds.StuckLoop {
		return pds.Int
	}
	return m.Rules[rule].Kind
}

func (o *Oracle) addAbstractSuccessors(p *point) {
	for i, rule := range p.rules {
		switch kindOf(o.model, rule) {
		case pds.Int:
			p.abstract = append(p.abstract, p.global[i])
		case pds.Ret:
			p.bottom = true
		case pds.Call:
			returns, hangs := runsOfCallee(p.global[i], len(p.Stack))
			p.abstract = append(p.abstract, returns...)
			p.bottom = p.bottom || len(returns) == 0
			p.hangs = p.hangs || hangs
		}
	}
}

// runsOfCallee returns where the runs from entry first get back to a stack
// height, and whether one never does: it is stuck above, or goes round a circle.
func runsOfCallee(entry *point, height int) (returns []*point, hangs bool) {
	seen, onPath := map[*point]bool{}, map[*point]bool{}
	var visit func(*point)
	visit = func(p *point) {
		if seen[p] {
			hangs = hangs || onPath[p]
			return
		}
		if seen[p] = true; len(p.Stack) == height {
			returns = append(returns, p)
			return
		}
		hangs = hangs || len(p.global) == 0
		onPath[p] = true
		for _, next := range p.global {
			visit(next)
		}
		onPath[p] = false
	}
	visit(entry)
	return returns, hangs
}
