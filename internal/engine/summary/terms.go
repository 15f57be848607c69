package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
)

// A termOp is one of the few operators to which all the others reduce.
type termOp uint8

const (
	opTrue   termOp = iota
	opAtom          // atom
	opBottom        // ⊥ is an abstract successor
	opEnd           // a maximal path may end here
	opNot
	opAnd
	opIff
	opExists   // variable
	opNext     // EX
	opUntil    // E[subs[0] U subs[1]], with the switches below
	opRuns     // E{subs[0]}
	opFairPath // a weak until under fairness: subs[0] by a finite path, or subs[1] by a fair run; subs[2] is its goal
)

// A term is a formula in the engine's own operators. Equal terms are one object.
type term struct {
	op       termOp
	mode     mode
	weak     bool // a maximal path within subs[0] will do as well
	release  bool // subs[0] must hold at the goal too
	linear   bool // it is about one run: a next or an until in braces, or a Boolean operator over one
	roams    bool // it is linear, with a caller operator or a global until in it
	caller   bool // it looks along the callers
	atom     *logic.Formula
	variable string
	bounds   *logic.Range // of the variable
	uses     logic.Uses
	subs     []*term
	shortcut *term // if set, an equal term that is decided in its place

	id       int
	free     []string // its free variables, sorted
	temporal int      // how deep its temporal operators and quantifiers nest
}

// isReachability reports whether the term is EF subs[1].
func (t *term) isReachability() bool {
	return t.op == opUntil && t.mode == global && !t.weak && t.subs[0].op == opTrue
}

type termTable struct {
	graph     *Graph
	fair      bool // the checker has fairness statements
	byKey     map[string]*term
	byFormula map[*logic.Formula]*term
}

func newTermTable(g *Graph, fair bool) *termTable {
	return &termTable{graph: g, fair: fair, byKey: map[string]*term{}, byFormula: map[*logic.Formula]*term{}}
}

func (tt *termTable) intern(t term) *term {
	key := fmt.Appendf(nil, "%d %d %t %t %t %t %q %v %d", t.op, t.mode, t.weak, t.release, t.linear, t.caller, t.variable, t.bounds, t.uses)
	for _, sub := range t.subs {
		key = strconv.AppendInt(append(key, ' '), int64(sub.id), 36)
	}
	if t.atom != nil {
		key = append(key, t.atom.String()...)
	}
	if known := tt.byKey[string(key)]; known != nil {
		return known
	}
	if t.atom != nil {
		t.free = appendVariables(nil, t.atom.Args, t.atom.Pattern)
	}
	for _, sub := range t.subs {
		t.free = append(t.free, sub.free...)
		t.temporal = max(t.temporal, sub.temporal)
		t.linear = t.linear || sub.linear && t.op != opRuns
		t.roams = t.roams || sub.roams && t.op != opRuns
	}
	t.roams = t.roams || t.caller || t.linear && t.op == opUntil && t.mode == global
	if t.op >= opExists {
		t.temporal++
	}
	if t.op == opExists {
		t.free = slices.DeleteFunc(t.free, func(name string) bool { return name == t.variable })
	}
	slices.Sort(t.free)
	t.free, t.id = slices.Compact(t.free), len(tt.byKey)
	tt.byKey[string(key)] = &t
	return &t
}

func appendVariables(names []string, terms []logic.Term, pattern *logic.Pattern) []string {
	for _, t := range terms {
		if t.Variable {
			names = append(names, t.Name)
		}
	}
	if pattern != nil {
		names = appendVariables(names, pattern.Terms, nil)
		for _, sub := range pattern.Sub {
			names = appendVariables(names, nil, sub)
		}
	}
	return names
}

func (tt *termTable) truth() *term { return tt.intern(term{op: opTrue}) }

func (tt *termTable) not(t *term) *term {
	if t.op == opNot {
		return t.subs[0]
	}
	return tt.intern(term{op: opNot, subs: []*term{t}})
}

// and puts the cheap operands first, since they narrow the work on the others.
func (tt *termTable) and(subs ...*term) *term {
	if len(subs) == 1 {
		return subs[0]
	}
	slices.SortStableFunc(subs, func(a, b *term) int {
		return cmp.Or(cmp.Compare(a.temporal, b.temporal), cmp.Compare(len(a.free), len(b.free)))
	})
	return tt.intern(term{op: opAnd, subs: subs})
}

// conjunction flattens one level, so that (a & b) & c narrows like a & b & c.
func (tt *termTable) conjunction(subs []*term) *term {
	const widest = 16 // copying wider operands could be quadratic
	var flat []*term
	for _, sub := range subs {
		if sub.op == opAnd && len(sub.subs) <= widest {
			flat = append(flat, sub.subs...)
		} else {
			flat = append(flat, sub)
		}
	}
	return tt.and(tt.joinAtoms(flat)...)
}

// joinAtoms turns !a & !b into !(a | b) with one atom, which costs one pass over the graph however wide it is.
func (tt *termTable) joinAtoms(conjuncts []*term) []*term {
	var atoms []*logic.Formula
	var others []*term
	for _, t := range conjuncts {
		if t.op == opNot && t.subs[0].op == opAtom && len(t.free) == 0 && isUnion(t.subs[0].atom) {
			atoms = append(atoms, t.subs[0].atom)
		} else {
			others = append(others, t)
		}
	}
	if len(atoms) < 2 {
		return conjuncts
	}
	return append(others, tt.not(tt.intern(term{op: opAtom, atom: &logic.Formula{Op: logic.Or, Sub: atoms}})))
}

func (tt *termTable) compile(guard *limit.Guard, f *logic.Formula) *term {
	t := tt.byFormula[f]
	if t == nil {
		guard.Spend(16)
		subs := make([]*term, len(f.Sub))
		for i, sub := range f.Sub {
			subs[i] = tt.compile(guard, sub)
		}
		t = tt.translate(f, subs)
		tt.byFormula[f] = t
	}
	return t
}

func (tt *termTable) translate(f *logic.Formula, subs []*term) *term {
	if f.Op.Linear() {
		return tt.linearOperator(f, subs)
	}
	switch f.Op {
	case logic.True:
		return tt.truth()
	case logic.False:
		return tt.not(tt.truth())
	case logic.Not:
		return tt.not(subs[0])
	case logic.And:
		return tt.conjunction(subs)
	case logic.Or:
		for i, sub := range subs {
			subs[i] = tt.not(sub)
		}
		return tt.not(tt.conjunction(subs))
	case logic.Implies:
		return tt.not(tt.conjunction([]*term{subs[0], tt.not(subs[1])}))
	case logic.Iff:
		return tt.intern(term{op: opIff, subs: subs})
	case logic.Exists:
		return tt.exists(f, subs[0])
	case logic.Forall:
		return tt.not(tt.exists(f, tt.not(subs[0])))
	case logic.Next:
		return tt.next(f, subs[0])
	case logic.Finally:
		return tt.until(f, tt.truth(), subs[0], false)
	case logic.Globally:
		return tt.until(f, subs[0], tt.not(tt.truth()), true)
	case logic.Until, logic.Weak:
		return tt.until(f, subs[0], subs[1], f.Op == logic.Weak)
	case logic.Release:
		m := modeOf(f.Abstract)
		if f.Universal {
			return tt.not(tt.intern(term{op: opUntil, mode: m, subs: []*term{tt.not(subs[0]), tt.not(subs[1])}}))
		}
		return tt.somePath(term{op: opUntil, mode: m, weak: true, release: true, subs: []*term{subs[1], subs[0]}})
	case logic.Runs:
		if f.Universal {
			return tt.not(tt.someRun(tt.not(subs[0])))
		}
		return tt.someRun(subs[0])
	}
	return tt.intern(term{op: opAtom, atom: topForm(f)})
}

func (tt *termTable) exists(quantifier *logic.Formula, body *term) *term {
	return tt.intern(term{op: opExists, variable: quantifier.Name, bounds: quantifier.Range, uses: logic.UsesOf(quantifier), subs: []*term{body}})
}

func (tt *termTable) next(f *logic.Formula, operand *term) *term {
	some := func(t *term) *term { return tt.intern(term{op: opNext, mode: modeOf(f.Abstract), subs: []*term{t}}) }
	switch {
	case !f.Universal:
		return some(operand)
	case f.Abstract:
		return tt.and(tt.not(tt.intern(term{op: opBottom})), tt.not(some(tt.not(operand))))
	}
	return tt.not(some(tt.not(operand)))
}

func (tt *termTable) until(f *logic.Formula, keep, goal *term, weak bool) *term {
	m := modeOf(f.Abstract)
	if !f.Universal {
		return tt.somePath(term{op: opUntil, mode: m, weak: weak, subs: []*term{keep, goal}})
	}
	// A path refutes it if it avoids the goal up to and including a position without keep.
	return tt.not(tt.somePath(term{op: opUntil, mode: m, weak: !weak, release: true, subs: []*term{tt.not(goal), tt.not(keep)}}))
}

// topForm rewrites stack(a _*) as top(a), which needs no automaton.
func topForm(f *logic.Formula) *logic.Formula {
	if f.Op != logic.Stack || f.Pattern.Op != logic.Sequence || len(f.Pattern.Sub) != 2 {
		return f
	}
	first, rest := f.Pattern.Sub[0], f.Pattern.Sub[1]
	if first.Op == logic.OneOf && rest.Op == logic.Star && rest.Sub[0].Op == logic.NoneOf && len(rest.Sub[0].Terms) == 0 {
		return &logic.Formula{Op: logic.Top, Args: first.Terms}
	}
	return f
}
