// Package abpds is the paper's engine. It reduces a model and a formula to an
// alternating Büchi pushdown system, and solves that with the procedure of Song
// and Touili (CONCUR 2011). The worst case is exponential in the number of
// control states times the size of the formula.
//
// The reduction: closure.go and atoms.go put a formula in positive normal form,
// alpha.go has the rules α1–α18, beta.go the rules β1–β4, repairs.go the places
// where we depart from them, and reduce.go assembles the system.
//
// The solver: reach.go finds the heads that matter, solve.go computes their
// transitions, and language.go reads the automaton that those make.
//
// As a second opinion, the package uses no algorithm of the summary engine.
package abpds

import (
	"context"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/alternating"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// The engine speaks of an alternating system's parts by these names, and of a model's by those of package pds.
type (
	System = alternating.System
	State  = alternating.State
	Symbol = alternating.Symbol
	Config = alternating.Config
	Body   = alternating.Body
	Rule   = alternating.Rule
)

// Any is the wildcard.
const Any = alternating.Any

// Options choose among the readings of a formula.
type Options struct {
	Stuck       pds.Stuck
	AsPublished bool // leave the repairs out
}

// Holds reports whether a closed formula holds in every configuration of init.
// Its error is a *limit.Error, or the context's cause.
func Holds(ctx context.Context, m *pds.Model, init []pds.Config, f *logic.Formula, options Options) (bool, error) {
	system, err := Reduce(ctx, m, init, f, options)
	if err != nil {
		return false, err
	}
	return Accepts(ctx, system)
}

// Accepts reports whether the system accepts every initial configuration.
// Its error is a *limit.Error, or the context's cause.
func Accepts(ctx context.Context, s *System) (accepted bool, err error) {
	defer limit.Catch(&err)
	guard := limit.NewGuard(ctx)
	reach := newReach(guard, bodies(guard, s))
	reach.from(s.Init)
	language := solve(guard, s, reach)
	return !slices.ContainsFunc(s.Init, func(c Config) bool { return !language.contains(c) }), nil
}

// A head is what selects a rule.
type head struct {
	state State
	top   Symbol
}

// bodies returns the transition function: for a head, its rules joined, with wildcards filled in.
func bodies(guard *limit.Guard, s *System) func(head) Body {
	written := map[head]Body{}
	for _, rule := range s.Rules {
		guard.Tick()
		h := head{rule.From, rule.Top}
		if earlier, ok := written[h]; ok {
			written[h] = append(earlier, rule.Body...)
		} else {
			written[h] = slices.Clip(rule.Body)
		}
	}
	return func(h head) Body {
		body := slices.Clip(written[h])
		for _, targets := range written[head{h.state, Any}] {
			filled := make([]Config, len(targets))
			for i, target := range targets {
				guard.Spend(1 + len(target.Stack))
				filled[i] = Config{State: target.State, Stack: slices.Clone(target.Stack)}
				for j, symbol := range target.Stack {
					if symbol == Any {
						filled[i].Stack[j] = h.top
					}
				}
			}
			body = append(body, filled)
		}
		return body
	}
}
