package abpds

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// Reduce returns a system that accepts its initial configurations if and only if
// a closed formula holds in those of init. It has the rules that they can reach.
// Its error is a *limit.Error, or the context's cause.
func Reduce(ctx context.Context, m *pds.Model, init []pds.Config, f *logic.Formula, options Options) (system *System, err error) {
	defer limit.Catch(&err)
	r := newReduction(limit.NewGuard(ctx), m, f, options)
	for _, c := range init {
		r.system.Init = append(r.system.Init, Config{State: r.start(c.State), Stack: append(r.word(c.Stack...), r.word(bottom)...)})
	}
	newReach(r.guard, r.write).from(r.system.Init)
	return r.finish(), nil
}

// A reduction writes the rules of BP_φ, head by head as they are reached.
type reduction struct {
	guard   *limit.Guard
	model   *pds.Model
	steps   *steps
	options Options
	closure *closure
	root    *formula

	system    *System
	states    []stateKey  // by State
	symbols   []symbolKey // by Symbol
	stateIDs  map[stateKey]State
	symbolIDs map[symbolKey]Symbol
	rules     map[State][]Rule
}

func newReduction(guard *limit.Guard, m *pds.Model, f *logic.Formula, options Options) *reduction {
	steps := newSteps(guard, m, options.Stuck)
	closure := newClosure(guard, m, steps, options.AsPublished)
	return &reduction{
		guard: guard, model: m, steps: steps, options: options, closure: closure, root: closure.normalise(f, false, nil),
		system:   &System{Accepting: map[State]bool{}},
		stateIDs: map[stateKey]State{}, symbolIDs: map[symbolKey]Symbol{}, rules: map[State][]Rule{},
	}
}

// start is (p, φ), for the whole formula.
func (r *reduction) start(p pds.State) State {
	return r.state(stateKey{role: checking, p: p, formula: r.root})
}

// write adds the rule for a head, and returns its body.
func (r *reduction) write(h head) Body {
	var body Body
	var number string
	switch k, top := r.states[h.state], r.symbols[h.top]; k.role {
	case checking:
		body, number = position{r, k.p, top.symbol, r.steps.from(k.p, top.symbol)}.rule(k.formula)
	case reading:
		body, number = r.runAutomaton(k.formula, k.node, top.symbol)
	case trapped:
		body, number = r.stayTrapped()
	case ifReturns:
		body, number = r.obligation(k, top.symbol)
	default:
		body, number = r.run(k, top)
	}
	// A false rule is the same as none. It is kept only to show a repair.
	if len(body) > 0 || strings.Contains(number, ", ρ") {
		r.rules[h.state] = limit.Append(r.guard, r.rules[h.state], Rule{From: h.state, Top: h.top, Body: body, Comment: number})
	}
	return body
}

// finish lists the rules by subformula, from the whole formula inward.
func (r *reduction) finish() *System {
	subformula := func(k stateKey) int {
		if k.formula == nil {
			return -1
		}
		return k.formula.id
	}
	states, count := make([]State, 0, len(r.rules)), 0
	for state, rules := range r.rules {
		states, count = append(states, state), count+len(rules)
	}
	slices.SortFunc(states, func(a, b State) int {
		r.guard.Tick()
		x, y := r.states[a], r.states[b]
		return cmp.Or(cmp.Compare(subformula(y), subformula(x)), cmp.Compare(x.role, y.role), cmp.Compare(a, b))
	})
	r.guard.Reserve(48 * count)
	r.system.Rules = make([]Rule, 0, count)
	for _, state := range states {
		r.system.Rules = append(r.system.Rules, r.rules[state]...)
	}
	r.system.Header = r.header()
	return r.system
}

func (r *reduction) header() []string {
	lines := []string{
		"The alternating Büchi pushdown system for " + r.root.label,
		"The state (p, φ) accepts the stacks with which φ holds in p. ♯ is the bottom of the stack.",
		"α1–α18, β1–β4 and Δ are the paper's rules, and ρ1–ρ9 those of docs/paper.md.",
	}
	if r.options.AsPublished {
		lines = append(lines, "As published: the repairs ρ1–ρ5 are left out.")
	}
	for _, f := range slices.Backward(r.closure.abbreviated) {
		lines = append(lines, "  "+f.label+" = "+f.text)
	}
	return lines
}
