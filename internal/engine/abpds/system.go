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
	"unsafe"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
)

type (
	// A State is a control state: an id in System.States.
	State int32
	// A Symbol is a stack symbol: an id in System.Symbols.
	Symbol int32
)

// Any is the wildcard. As a rule's Top it matches every symbol, and in that
// rule's targets it stands for the symbol that was matched.
const Any Symbol = -1

// A Config is a control state and a stack, top first.
type Config struct {
	State State
	Stack []Symbol
}

// A Body is a positive Boolean formula in disjunctive normal form: a run picks
// one alternative, and goes on from each of its targets. Without alternatives
// it is false; an alternative without targets is true.
type Body [][]Config

// A Rule rewrites From<Top>. Several rules for one head are joined by "or".
type Rule struct {
	From    State
	Top     Symbol
	Body    Body
	Comment string
}

// A System is an alternating Büchi pushdown system. It accepts a configuration
// that has a run, a tree, in which every infinite branch passes accepting
// states infinitely often and every finite one ends in the body true.
type System struct {
	States    pds.Names[State]
	Symbols   pds.Names[Symbol]
	Accepting map[State]bool
	Init      []Config
	Rules     []Rule
	Header    []string      // lines of comment
	Warning   *source.Error // the first likely slip in the text that it was read from, or nil
}

// Question says in words what Accepts decides.
func (s *System) Question() string {
	if len(s.Init) == 1 {
		return "the system accepts " + shorten.Middle(s.spellConfig(s.Init[0]), longestCitation)
	}
	return "the system accepts every initial configuration"
}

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
	return system.Accepts(ctx)
}

// Accepts reports whether the system accepts every initial configuration.
// Its error is a *limit.Error, or the context's cause.
func (s *System) Accepts(ctx context.Context) (accepted bool, err error) {
	defer limit.Catch(&err)
	guard := limit.NewGuard(ctx)
	reach := newReach(guard, s.bodies(guard))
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
func (s *System) bodies(guard *limit.Guard) func(head) Body {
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
				filled[i] = Config{target.State, slices.Clone(target.Stack)}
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

// push is append for the slices that grow with the work: it asks before it takes more memory.
func push[T any](guard *limit.Guard, list []T, item T) []T {
	if len(list) == cap(list) {
		guard.Reserve(len(list) * int(unsafe.Sizeof(item)) * 5 / 4)
	}
	guard.Tick()
	return append(list, item)
}
