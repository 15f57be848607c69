package testkit

// This file reads a formula in braces on single runs, word for word as docs/semantics.md defines it.

import (
	"iter"
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A Run is maximal. Its last Round rules repeat forever; if Round is 0, it ends stuck.
type Run struct {
	Model *pds.Model
	Start pds.Config
	Rules []pds.RuleID
	Round int
}

// RunOf unfolds a path.
func RunOf(m *pds.Model, path *trace.Path) Run {
	run := Run{Model: m, Start: path.Start, Round: int(trace.Length(path.Loop))}
	var unfold func([]trace.Move)
	unfold = func(moves []trace.Move) {
		for _, move := range moves {
			if move.Run != nil {
				unfold(move.Run.Moves)
			} else {
				run.Rules = append(run.Rules, move.Rule)
			}
		}
	}
	unfold(slices.Concat(path.Prefix, path.Loop))
	return run
}

// ShortRuns yields the runs that end, or close a loop, within so many steps.
// With growing, a loop may leave more on the stack than it found.
func ShortRuns(m *pds.Model, stuck pds.Stuck, start pds.Config, steps int, growing bool) iter.Seq[Run] {
	return func(yield func(Run) bool) {
		var walk func(configs []pds.Config, rules []pds.RuleID) bool
		walk = func(configs []pds.Config, rules []pds.RuleID) bool {
			here := configs[len(rules)]
			next := enabled(m, stuck, here)
			if len(next) == 0 {
				return yield(Run{m, start, rules, 0})
			}
			lowest := len(here.Stack)
			for i, c := range slices.Backward(configs[:len(rules)]) {
				// A round that reads nothing under its first top symbol can be taken again from the same head.
				lowest = min(lowest, len(c.Stack))
				repeats := keyOf(c) == keyOf(here) && len(c.Stack) == lowest ||
					growing && len(c.Stack) == lowest && lowest > 0 && c.State == here.State && c.Stack[0] == here.Stack[0]
				if repeats && !yield(Run{m, start, rules, len(rules) - i}) {
					return false
				}
			}
			return len(rules) == steps || !slices.ContainsFunc(next, func(rule pds.RuleID) bool {
				return !walk(append(slices.Clip(configs), follow(m, here, rule)), append(slices.Clip(rules), rule))
			})
		}
		walk([]pds.Config{start}, nil)
	}
}

// A Reading decides formulas at the positions of a run.
type Reading struct {
	Run
	inConfig func(*logic.Formula, pds.Config) bool
	configs  []pds.Config
	known    map[readingKey]bool
}

type readingKey struct {
	formula  *logic.Formula
	position int
}

// settledRounds is after how many rounds the truth of a test's formulas surely repeats.
const settledRounds = 6

// Read prepares a run. inConfig decides the formulas that are not about the run.
func (run Run) Read(inConfig func(*logic.Formula, pds.Config) bool) *Reading {
	return &Reading{Run: run, inConfig: inConfig, configs: []pds.Config{run.Start}, known: map[readingKey]bool{}}
}

func (r *Reading) isLast(i int) bool { return r.Round == 0 && i == len(r.Rules) }

// settled is a position from which each round is like the one before.
func (r *Reading) settled() int { return len(r.Rules) + settledRounds*r.Round }

func (r *Reading) rule(i int) pds.RuleID {
	for i >= len(r.Rules) {
		i -= r.Round
	}
	return r.Rules[i]
}

// Config returns the configuration at a position.
func (r *Reading) Config(i int) pds.Config {
	for last := len(r.configs) - 1; last < i; last++ {
		r.configs = append(r.configs, follow(r.Model, r.configs[last], r.rule(last)))
	}
	return r.configs[i]
}

func (r *Reading) height(i int) int { return len(r.Config(i).Stack) }

func (r *Reading) successor(f *logic.Formula, i int) (_ int, ok bool) {
	switch {
	case f.Caller:
		for j, lowest := i-1, r.height(i); j >= 0; j-- {
			if kindOf(r.Model, r.rule(j)) == pds.Call && lowest > r.height(j) {
				return j, true
			}
			lowest = min(lowest, r.height(j))
		}
		return 0, false
	case r.isLast(i):
		return 0, false
	case !f.Abstract || kindOf(r.Model, r.rule(i)) == pds.Int:
		return i + 1, true
	case kindOf(r.Model, r.rule(i)) == pds.Call:
		for j := i + 1; j <= max(i, len(r.Rules))+r.Round; j++ {
			if r.height(j) == r.height(i) {
				return j, true
			}
		}
	}
	return 0, false
}

// Holds reports whether a formula that may stand in braces holds at a position.
func (r *Reading) Holds(f *logic.Formula, i int) bool {
	for i > r.settled() {
		i -= r.Round
	}
	holds, ok := r.known[readingKey{f, i}]
	if !ok {
		holds = r.evaluate(f, i)
		r.known[readingKey{f, i}] = holds
	}
	return holds
}

func (r *Reading) evaluate(f *logic.Formula, i int) bool {
	sub := func(k int) func(int) bool { return func(i int) bool { return r.Holds(f.Sub[k], i) } }
	not := func(holds func(int) bool) func(int) bool { return func(i int) bool { return !holds(i) } }
	always := func(int) bool { return true }
	switch f.Op {
	case logic.Not:
		return !sub(0)(i)
	case logic.And:
		return !slices.ContainsFunc(f.Sub, func(g *logic.Formula) bool { return !r.Holds(g, i) })
	case logic.Or:
		return slices.ContainsFunc(f.Sub, func(g *logic.Formula) bool { return r.Holds(g, i) })
	case logic.Implies:
		return !sub(0)(i) || sub(1)(i)
	case logic.Iff:
		return sub(0)(i) == sub(1)(i)
	case logic.LinearNext:
		j, ok := r.successor(f, i)
		return ok && sub(0)(j)
	case logic.LinearFinally:
		return r.until(f, i, always, sub(0))
	case logic.LinearGlobally:
		return !r.until(f, i, always, not(sub(0)))
	case logic.LinearUntil:
		return r.until(f, i, sub(0), sub(1))
	case logic.LinearWeak:
		return r.until(f, i, sub(0), sub(1)) || !r.until(f, i, always, not(sub(0)))
	case logic.LinearRelease:
		return !r.until(f, i, not(sub(0)), not(sub(1)))
	}
	return r.inConfig(f, r.Config(i))
}

func (r *Reading) until(f *logic.Formula, i int, keep, goal func(int) bool) bool {
	for ok := true; ok && i <= r.settled()+2*r.Round; i, ok = r.successor(f, i) {
		if goal(i) || !keep(i) {
			return goal(i)
		}
	}
	return false
}

// IsFair reports whether the run meets some fairness statements.
func (r *Reading) IsFair(fairness []logic.Fairness) bool {
	isOften := func(f *logic.Formula) bool {
		for i := range r.Round {
			if r.Holds(f, r.settled()-i) {
				return true
			}
		}
		return false
	}
	return r.Round == 0 || !slices.ContainsFunc(fairness, func(f logic.Fairness) bool {
		return (f.Premise == nil || isOften(f.Premise)) && !isOften(f.Often)
	})
}
