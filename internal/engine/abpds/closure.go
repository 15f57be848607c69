package abpds

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

type operator uint8

const (
	opTrue operator = iota
	opFalse
	opStandard // a proposition that depends on the control state alone
	opRegular  // a proposition that depends on the stack too
	opHang
	opAnd
	opOr
	opNext
	opWeakNext // the dual of an abstract next: ⊥ satisfies its operand
	opUntil
	opRelease
)

// A formula is in positive normal form, and without variables.
type formula struct {
	op                  operator
	negated             bool // of a proposition, or hang()
	universal, abstract bool // of a temporal operator
	sub                 []*formula
	states              map[pds.State]bool // of opStandard: where the proposition holds
	automaton           multiAutomaton     // of opRegular: M_e, or M_¬e if negated

	id    int
	text  string // with the labels of its operands
	label string // the text if that is short, or else φ and a number
}

// A closure is Cl(φ): the subformulas of a formula, each once, operands first.
type closure struct {
	guard       *limit.Guard
	model       *pds.Model
	steps       *steps
	asPublished bool

	all          []*formula
	abbreviated  []*formula // those whose label is not their text
	byKey        map[string]*formula
	translations map[translation]*formula
	domains      [(logic.InState | logic.InCall) + 1][]string
}

// A translation is a node of the user's formula, as it stands in one place.
type translation struct {
	node     *logic.Formula
	negated  bool
	bindings *logic.Bindings
}

func newClosure(guard *limit.Guard, m *pds.Model, steps *steps, asPublished bool) *closure {
	return &closure{
		guard: guard, model: m, steps: steps, asPublished: asPublished,
		byKey: map[string]*formula{}, translations: map[translation]*formula{},
	}
}

// normalise returns f, or its negation, in positive normal form.
func (c *closure) normalise(f *logic.Formula, negated bool, bindings *logic.Bindings) *formula {
	c.guard.Spend(16)
	t := translation{f, negated, bindings}
	if c.translations[t] == nil {
		c.translations[t] = c.translate(f, negated, bindings)
	}
	return c.translations[t]
}

func (c *closure) translate(f *logic.Formula, negated bool, bindings *logic.Bindings) *formula {
	same := func(i int) *formula { return c.normalise(f.Sub[i], negated, bindings) }
	opposite := func(i int) *formula { return c.normalise(f.Sub[i], !negated, bindings) }
	and, or, until, release := opAnd, opOr, opUntil, opRelease
	if negated {
		and, or, until, release = or, and, release, until
	}
	temporal := func(op operator, sub ...*formula) *formula {
		return c.compound(&formula{op: op, universal: f.Universal != negated, abstract: f.Abstract, sub: sub})
	}
	connective := or
	if f.Op == logic.And || f.Op == logic.Forall {
		connective = and
	}
	var operands []*formula
	switch f.Op {
	case logic.Not:
		return opposite(0)
	case logic.And, logic.Or:
		for i := range f.Sub {
			operands = append(operands, same(i))
		}
		return c.junction(connective, operands...)
	case logic.Exists, logic.Forall:
		return c.junction(connective, c.instances(f, negated, bindings)...)
	case logic.Implies:
		return c.junction(or, opposite(0), same(1))
	case logic.Iff:
		return c.junction(or, c.junction(and, same(0), same(1)), c.junction(and, opposite(0), opposite(1)))
	case logic.Next:
		if negated && f.Abstract {
			return temporal(opWeakNext, same(0))
		}
		return temporal(opNext, same(0))
	case logic.Finally:
		return temporal(until, c.constant(!negated), same(0))
	case logic.Globally:
		return temporal(release, c.constant(negated), same(0))
	case logic.Until:
		return temporal(until, same(0), same(1))
	case logic.Release:
		return temporal(release, same(0), same(1))
	case logic.Weak: // φ W ψ is ψ R (φ | ψ)
		return temporal(release, same(1), c.junction(or, same(0), same(1)))
	}
	return c.atom(f, negated, bindings)
}

// maxCombinations bounds the values of nested variables together. Each
// combination is a subformula, with a copy of every control state.
const maxCombinations = 1_000_000

// instances returns the body of a quantifier for each constant, as the paper's ⋁ over D does.
func (c *closure) instances(f *logic.Formula, negated bool, bindings *logic.Bindings) []*formula {
	uses := logic.UsesOf(f)
	if c.domains[uses] == nil {
		c.domains[uses] = c.model.Domain(uses)
	}
	constants := c.domains[uses]
	combinations := len(constants)
	for outer := bindings; outer != nil; outer = outer.Outer {
		if combinations *= len(constants); combinations > maxCombinations {
			limit.Exceeded("the quantified variables have more than %d combinations of values, which is the limit of the abpds engine", maxCombinations)
		}
	}
	instances := make([]*formula, len(constants))
	for i, value := range constants {
		instances[i] = c.normalise(f.Sub[0], negated, bindings.With(f.Name, value))
	}
	return instances
}

func (c *closure) constant(value bool) *formula {
	if value {
		return c.intern("true", &formula{op: opTrue, text: "true"})
	}
	return c.intern("false", &formula{op: opFalse, text: "false"})
}

// junction returns a conjunction or disjunction of any number of operands.
func (c *closure) junction(op operator, operands ...*formula) *formula {
	slices.SortFunc(operands, func(a, b *formula) int { return a.id - b.id })
	operands = slices.Compact(operands)
	switch {
	case len(operands) == 0:
		return c.constant(op == opAnd)
	case len(operands) == 1 && !(c.asPublished && operands[0].unpublished()):
		// As published, a junction fails on the empty stack, where such an operand may hold.
		return operands[0]
	}
	return c.compound(&formula{op: op, sub: operands})
}

// unpublished reports whether the paper has no rule at all for the formula's operator.
func (f *formula) unpublished() bool {
	return f.op == opTrue || f.op == opFalse || f.op == opHang || f.op == opWeakNext
}

func (c *closure) compound(f *formula) *formula {
	key := fmt.Appendln(nil, f.op, f.universal, f.abstract)
	for _, sub := range f.sub {
		key = fmt.Appendln(key, sub.id)
	}
	f.text = f.spell()
	return c.intern(string(key), f)
}

// longestLabel is how many characters of a formula a state's name spells out.
const longestLabel = 40

// intern returns the formula that has a key, and adds f as that one if there is none.
func (c *closure) intern(key string, f *formula) *formula {
	if known := c.byKey[key]; known != nil {
		return known
	}
	f.id, f.label = len(c.all), f.text
	if utf8.RuneCountInString(f.text) > longestLabel {
		c.abbreviated = append(c.abbreviated, f)
		f.label = fmt.Sprint("φ", len(c.abbreviated))
	}
	c.byKey[key], c.all = f, limit.Append(c.guard, c.all, f)
	return f
}

// spell writes a compound formula in the native language.
func (f *formula) spell() string {
	operands := make([]string, len(f.sub))
	for i, sub := range f.sub {
		if operands[i] = sub.label; (sub.op == opAnd || sub.op == opOr) && sub.label == sub.text {
			operands[i] = "(" + sub.label + ")"
		}
	}
	quantifier, dual, mode := "E", "A", ""
	if f.universal {
		quantifier, dual = dual, quantifier
	}
	if f.abstract {
		mode = "^a"
	}
	switch {
	case f.op == opAnd:
		return strings.Join(operands, " & ")
	case f.op == opOr:
		return strings.Join(operands, " | ")
	case f.op == opNext:
		return quantifier + "X" + mode + " " + operands[0]
	case f.op == opWeakNext:
		return "!" + dual + "X^a " + strings.TrimPrefix("!"+operands[0], "!!")
	case f.op == opUntil && f.sub[0].op == opTrue:
		return quantifier + "F" + mode + " " + operands[1]
	case f.op == opUntil:
		return quantifier + "[" + operands[0] + " U" + mode + " " + operands[1] + "]"
	case f.sub[0].op == opFalse:
		return quantifier + "G" + mode + " " + operands[1]
	}
	return quantifier + "[" + operands[0] + " R" + mode + " " + operands[1] + "]"
}
