package explain_test

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/dev/testkit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A judge holds evidence against the semantics: it must show what it claims.
type judge struct {
	*reader
	// truth is nil for a model too large to ask at each step; then only the steps are checked.
	truth func(*logic.Formula, *logic.Bindings, pds.Config) bool
	seen  map[string]int // the sorts of evidence that it has met
}

// newJudge decides formulas by brute force if it can, and otherwise by the engine, started anew in each configuration.
func newJudge(m *pds.Model, stuck pds.Stuck, seen map[string]int) *judge {
	j := &judge{reader: newReader(m, stuck), seen: seen}
	if oracle, finite := testkit.NewOracle(m, m.Init, stuck); finite {
		j.truth = oracle.HoldsAt
		return j
	}
	graphs := map[string]*summary.Graph{}
	j.truth = func(f *logic.Formula, env *logic.Bindings, c pds.Config) bool {
		key := fmt.Sprint(c)
		if graphs[key] == nil {
			graphs[key] = must(summary.Build(context.Background(), m, []pds.Config{c}, stuck))
		}
		return must(graphs[key].NewChecker().HoldsAt(context.Background(), f, env, graphs[key].Initial()[0]))
	}
	return j
}

func (j *judge) resolve(c config) (resolved pds.Config) {
	resolved.State, _ = j.model.States.Lookup(c.State)
	for _, name := range c.Stack {
		symbol, _ := j.model.Symbols.Lookup(name)
		resolved.Stack = append(resolved.Stack, symbol)
	}
	return resolved
}

func node(op logic.Op, subs ...*logic.Formula) *logic.Formula {
	return &logic.Formula{Op: op, Sub: subs}
}

// A hearing is the judging of one piece of evidence.
type hearing struct {
	*judge
	document
	env *logic.Bindings
	// core is the formula without the negations and bound quantifiers in front, and holds is its verdict.
	core  *logic.Formula
	holds bool
	path  []config
}

func (h *hearing) is(f *logic.Formula, holds bool, c config) bool {
	return h.truth == nil || h.truth(f, h.env, h.resolve(c)) == holds
}

func (j *judge) hear(d document, f *logic.Formula) {
	h := &hearing{judge: j, document: d, core: f, holds: d.Verdict == "holds", path: j.configs(d)}
	for variable, value := range d.Bindings {
		require(slices.Contains(j.model.Domain(logic.InState|logic.InCall), value), "%s is no constant", value)
		h.env = h.env.With(strings.TrimPrefix(variable, "$"), value)
	}
	require(d.Formula == f.String() && h.is(f, h.holds, d.Start), "it is false that %s %s in %v", f, d.Verdict, d.Start)
	require(d.Omitted == omittedIn(d.Steps) || d.Cut && d.Omitted > omittedIn(d.Steps), "omitted is miscounted")
	require(d.Omitted == 0 || strings.Contains(d.Note, "left out"), "steps are left out in silence")
	for op := f.Op; op == logic.Not || op == logic.Exists && h.holds || op == logic.Forall && !h.holds; op = h.core.Op {
		if op == logic.Not {
			h.holds = !h.holds
		} else {
			require(d.Bindings["$"+h.core.Name] != "", "$%s has no value", h.core.Name)
			j.seen["value"]++
		}
		h.core = h.core.Sub[0]
	}
	require(h.is(h.core, h.holds, d.Start), "the values %v do not decide %s", d.Bindings, f)

	switch op := h.core.Op; {
	case op.Temporal() && h.core.Universal != h.holds:
		h.temporal()
	case op == logic.Hang && h.holds:
		h.hang()
	default:
		h.pathless()
	}
	for _, reason := range slices.Concat(d.Because, d.Later) {
		i := slices.IndexFunc(h.core.Sub, func(sub *logic.Formula) bool { return sub.String() == reason.Formula })
		require(i >= 0, "%s is no operand of %s", reason.Formula, h.core)
		j.hear(reason, h.core.Sub[i])
	}
	for _, reason := range d.Because {
		require(reason.Start.equals(h.path[reason.After]), "%s does not start after %d steps", reason.Formula, reason.After)
	}
}

// gives reports whether a reason after so many steps says so of an operand.
func (h *hearing) gives(operand *logic.Formula, holds bool, after int) bool {
	return slices.ContainsFunc(h.Because, func(d document) bool {
		return d.Formula == operand.String() && (d.Verdict == "holds") == holds && d.After == after
	})
}

func (h *hearing) pathless() {
	f := h.core
	require(len(h.Steps) == 0 && h.End == "", "%s cannot have a path", f)
	given := func(holds bool) (count int) {
		for i, sub := range f.Sub {
			if h.gives(sub, holds != (f.Op == logic.Implies && i == 0), 0) {
				count++
			}
		}
		return count
	}
	switch f.Op {
	case logic.And, logic.Or, logic.Implies:
		needsAll := (f.Op == logic.And) == h.holds
		require(given(h.holds) == len(f.Sub) || !needsAll && given(h.holds) > 0, "the reasons do not decide %s", f)
	case logic.Iff:
		require(given(true)+given(false) == 2, "the reasons do not decide %s", f)
	default:
		require((h.Note != "") == (len(f.Sub) > 0) && !strings.Contains(h.Note, "\n"), "%s has the note %q", f, h.Note)
	}
}

func (h *hearing) hang() {
	h.seen["hang"]++
	require(h.Steps[0].Kind == "call" && (h.Cut || h.Loop != nil || h.End == "stuck" && h.enabled(h.path[len(h.Steps)]) == nil), "the path does not hang")
	for _, c := range h.path[1:] {
		require(len(c.Stack) > len(h.Start.Stack), "the call that hangs returns")
	}
}

// temporal checks the path of an E that holds, or of an A that fails.
func (h *hearing) temporal() {
	f, last := h.core, h.path[len(h.path)-1]
	for _, s := range h.Steps {
		if f.Abstract {
			require(s.Kind == "int" || s.Kind == "over", "an abstract path has a %s step", s.Kind)
		} else {
			require(s.Kind != "over" || s.Omitted > 0, "a global path steps over a call that it lists")
		}
	}
	h.ending(last)
	if f.Op == logic.Next {
		require(h.End == "goal" && len(h.Steps) == 1 && h.gives(f.Sub[0], h.holds, 1) ||
			f.Universal && len(h.Steps) == 0 && (h.End == "returned" || h.End == "no-return"), "the path does not show %s", f)
		return
	}

	// Every operator is keep U goal, or if weak keep W goal. What refutes that is !goal W (!keep & !goal), or if weak the same with U.
	keep, goal, weak := node(logic.True), f.Sub[len(f.Sub)-1], f.Op != logic.Finally && f.Op != logic.Until
	switch f.Op {
	case logic.Globally:
		keep, goal = goal, node(logic.False)
	case logic.Until, logic.Weak:
		keep = f.Sub[0]
	case logic.Release:
		keep, goal = goal, node(logic.And, f.Sub...)
	}
	if !h.holds {
		keep, goal, weak = node(logic.Not, goal), node(logic.And, node(logic.Not, keep), node(logic.Not, goal)), !weak
	}
	for i, c := range h.path {
		require(h.End == "goal" && i == len(h.Steps) || h.is(keep, true, c), "%s fails after %d steps", keep, i)
	}
	if h.End != "goal" {
		require(weak || h.Cut, "the path for %s has no goal", f)
		return
	}
	require(h.is(goal, true, last), "%s fails at the end", goal)
	require(slices.ContainsFunc(f.Sub, func(sub *logic.Formula) bool { return h.gives(sub, h.holds, len(h.Steps)) }), "no reason is given at the goal")
	if length := len(h.Steps); length > 0 && (f.Abstract || h.Omitted == 0) {
		sooner := goal
		for range length - 1 {
			next := &logic.Formula{Op: logic.Next, Abstract: f.Abstract, Sub: []*logic.Formula{sooner}}
			sooner = node(logic.Or, goal, node(logic.And, keep, next))
		}
		require(h.is(sooner, false, h.Start), "a path of less than %d steps shows %s", length, f)
	}
}

// ending checks why the path stops, if it does.
func (h *hearing) ending(last config) {
	sort := h.End
	has := func(kind string) bool {
		return slices.ContainsFunc(h.enabled(last), func(s step) bool { return s.Kind == kind })
	}
	switch h.End {
	case "goal":
	case "stuck":
		require(h.enabled(last) == nil && h.stuck == pds.StuckEnds, "%v is not stuck", last)
	case "returned":
		require(h.core.Abstract && has("ret"), "%v does not return", last)
	case "no-return":
		goesOn := &logic.Formula{Op: logic.Next, Universal: true, Abstract: true, Sub: []*logic.Formula{node(logic.True)}}
		require(h.core.Abstract && has("call") && h.is(goesOn, false, last), "%v has no call that cannot return", last)
	default:
		require(h.End == "" && (h.Loop != nil) != h.Cut, "the path neither ends nor loops")
		if sort = "cut"; !h.Cut {
			sort = map[bool]string{false: "loop", true: "growing loop"}[len(last.Stack) > len(h.path[*h.Loop].Stack)]
		}
	}
	if h.seen[sort]++; omittedIn(h.Steps) > 0 {
		h.seen["folded"]++
	}
}
