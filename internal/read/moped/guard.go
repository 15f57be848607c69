package moped

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/relation"
	"github.com/bcaret/bcaret/internal/read/format"
)

// The limits on one guard.
const (
	maxNesting  = 500
	maxOperands = 1 << 20 // once its quantifiers are written out
)

// A resolver returns the variable that a name with so many primes means, and its copy.
type resolver func(name string, primes, at int) (*program.Var, int)

// A guardState is what the parser knows within one guard.
type guardState struct {
	resolve    resolver
	quantified []quantified
	depth      int
	operands   int
}

type quantified struct {
	name  string
	value int64
}

// An operand is a condition or an integer term.
type operand struct {
	*relation.Expr
	isTerm bool
	at     int
}

// condition reads a guard, without its parentheses.
func (p *parser) condition(resolve resolver) *relation.Expr {
	p.resolve, p.operands = resolve, 0
	return p.asCondition(p.equivalence())
}

// constant reads a term without variables.
func (p *parser) constant() int64 {
	outer := p.resolve
	p.resolve = func(name string, _, at int) (*program.Var, int) {
		p.fail(at, "%s is no constant; declare it with define, or give it with -D", format.Quote(name))
		return nil, 0
	}
	term := p.sum()
	p.resolve = outer
	value, ok := p.asTerm(term).Value()
	if !ok {
		p.fail(term.at, "this constant divides by zero, or is too large")
	}
	return value
}

func (p *parser) asCondition(o operand) *relation.Expr {
	if o.isTerm {
		p.fail(o.at, `expected a condition, found an integer; integers are compared with "=", and truth values with "=="`)
	}
	return o.Expr
}

func (p *parser) asTerm(o operand) *relation.Expr {
	if !o.isTerm {
		p.fail(o.at, `expected an integer, found a truth value; truth values are compared with "==" and "^"`)
	}
	return o.Expr
}

// The operators follow, from the loosest to the tightest. All group to the left.

func (p *parser) equivalence() operand {
	left, depth := p.exclusion(), p.depth
	for p.accept("==") || p.accept("<=>") {
		p.enter()
		left.Expr = relation.Iff(p.asCondition(left), p.asCondition(p.exclusion()))
	}
	p.depth = depth
	return left
}

func (p *parser) exclusion() operand {
	left, depth := p.disjunction(), p.depth
	for p.accept("^") {
		p.enter()
		left.Expr = relation.Not(relation.Iff(p.asCondition(left), p.asCondition(p.disjunction())))
	}
	p.depth = depth
	return left
}

func (p *parser) disjunction() operand { return p.junction("|", p.conjunction, relation.Or) }
func (p *parser) conjunction() operand { return p.junction("&", p.negation, relation.And) }

func (p *parser) junction(sign string, part func() operand, join func(...*relation.Expr) *relation.Expr) operand {
	first := part()
	if !p.accept(sign) {
		return first
	}
	parts := []*relation.Expr{p.asCondition(first), p.asCondition(part())}
	for p.accept(sign) {
		parts = append(parts, p.asCondition(part()))
	}
	p.guard.Spend(len(parts))
	return operand{Expr: join(parts...), at: first.at}
}

func (p *parser) negation() operand {
	p.skip()
	at := p.pos
	p.enter()
	defer p.leave()
	switch {
	case p.accept("!"):
		return operand{Expr: relation.Not(p.asCondition(p.negation())), at: at}
	case p.startsQuantifier("A"):
		return operand{Expr: relation.And(p.instances()...), at: at}
	case p.startsQuantifier("E"):
		return operand{Expr: relation.Or(p.instances()...), at: at}
	}
	return p.comparison()
}

func (p *parser) enter() {
	if p.depth++; p.depth > maxNesting {
		p.fail(p.pos, "this is nested more than %d deep", maxNesting)
	}
}

func (p *parser) leave() { p.depth-- }

// startsQuantifier passes A or E, if a name follows it.
func (p *parser) startsQuantifier(letter string) bool {
	start := p.cursor
	if p.keyword(letter) {
		if after := p.cursor; p.identifier() != "" {
			p.cursor = after
			return true
		}
	}
	p.cursor = start
	return false
}

// instances reads `i (low, high) body`, and the body anew for each value. It reaches as far to the right as it can.
func (p *parser) instances() (bodies []*relation.Expr) {
	name := p.identifier()
	p.expect('(', `"(" and the range of the quantifier, as in A i (0,3)`)
	low := p.constant()
	p.expect(',', `","`)
	high := p.constant()
	p.expect(')', `")"`)
	start, index := p.cursor, len(p.quantified)
	for value := low; value <= max(low, high); value++ {
		p.guard.Spend(p.pos - start.pos)
		p.cursor, p.quantified = start, append(p.quantified[:index], quantified{name, value})
		bodies = append(bodies, p.asCondition(p.equivalence()))
	}
	if p.quantified = p.quantified[:index]; high < low {
		return nil
	}
	return bodies
}

var comparisons = []struct {
	sign     string
	op       relation.Op
	mirrored bool
}{
	{"=", relation.Equal, false}, {"!=", relation.NotEqual, false},
	{"<=", relation.LessEqual, false}, {"<", relation.Less, false},
	{">=", relation.LessEqual, true}, {">", relation.Less, true},
}

func (p *parser) comparison() operand {
	left := p.sum()
	if p.startsWith("==") || p.startsWith("<=>") {
		return left
	}
	for _, c := range comparisons {
		if p.accept(c.sign) {
			x, y := p.asTerm(left), p.asTerm(p.sum())
			if c.mirrored {
				x, y = y, x
			}
			return operand{Expr: relation.Compare(c.op, x, y), at: left.at}
		}
	}
	return left
}

// arithmetic has the levels of the operators on integers. Unlike in C, the shift is the tightest.
var arithmetic = [][]struct {
	sign string
	op   relation.Op
}{
	{{"+", relation.Add}, {"-", relation.Subtract}},
	{{"*", relation.Multiply}, {"/", relation.Divide}},
	{{"<<", relation.Shift}},
}

func (p *parser) sum() operand { return p.term(0) }

func (p *parser) term(level int) operand {
	if level == len(arithmetic) {
		return p.primary()
	}
	left := p.term(level + 1)
	for more := true; more; {
		more = false
		for _, operator := range arithmetic[level] {
			if p.accept(operator.sign) {
				left.Expr, more = relation.Calculate(operator.op, p.asTerm(left), p.asTerm(p.term(level+1))), true
			}
		}
	}
	return left
}

func (p *parser) primary() operand {
	p.skip()
	at := p.pos
	p.guard.Reserve(1024)
	if p.operands++; p.operands > maxOperands {
		p.fail(at, "this guard passes the limit of %d operands, once its quantifiers are written out", maxOperands)
	}
	p.enter()
	defer p.leave()
	switch b := p.peek(); {
	case b == '(':
		p.pos++
		inner := p.equivalence()
		p.expect(')', `an operator or ")"`)
		return inner
	case isDigit(b):
		return operand{relation.Number(p.number()), true, at}
	}
	name, _ := p.needIdentifier(`a variable, a number or "("`)
	for _, q := range slices.Backward(p.quantified) {
		if q.name == name {
			return operand{relation.Number(q.value), true, at}
		}
	}
	if value, ok := p.constants[name]; ok {
		p.mentioned[name] = true
		return operand{relation.Number(value), true, at}
	}
	return p.use(name, at)
}

// use reads the primes and the index of a variable.
func (p *parser) use(name string, at int) operand {
	primes := 0
	for p.accept("'") || p.accept("’") {
		primes++
	}
	variable, copyIndex := p.resolve(name, primes, at)
	var value *relation.Expr
	switch isArray, hasIndex := variable.Type.Kind == program.Array, p.accept("["); {
	case isArray && hasIndex:
		value = p.Element(variable, copyIndex, p.asTerm(p.sum()))
		p.expect(']', `"]"`)
	case isArray:
		p.fail(at, "%s is an array, and needs an index", format.Quote(name))
	case hasIndex:
		p.fail(at, "%s is no array", format.Quote(name))
	default:
		value = p.Load(variable, copyIndex)
	}
	if variable.Type.Scalar().Kind == program.Bool {
		return operand{relation.IsSet(value), false, at}
	}
	return operand{value, true, at}
}

func (p *parser) number() int64 {
	at := p.pos
	for isDigit(p.peek()) {
		p.pos++
	}
	value, err := strconv.ParseInt(string(p.text[at:p.pos]), 10, 32)
	if err != nil {
		p.fail(at, "this number passes the limit of %d", math.MaxInt32)
	}
	return value
}

// inRule resolves the names in the guard of a rule. The symbols are the one that it reads, then those that it pushes.
func (p *parser) inRule(name string, primes, at int) (*program.Var, int) {
	symbol := ""
	if primes == 0 {
		symbol = p.model.Symbols.Name(p.top)
	} else if primes <= len(p.word) {
		symbol = p.model.Symbols.Name(p.word[primes-1])
	}
	if local := p.local(p.blockOf[symbol], name); local != nil {
		return local, primes
	}
	global := p.globals.byName[name]
	spelt := format.Quote(name + strings.Repeat("'", primes))
	switch {
	case global != nil && primes <= 1:
		return global, primes
	case global != nil:
		p.fail(at, "%s has too many primes: a global has one after the step", spelt)
	case symbol == "":
		p.fail(at, "%s is no global, and this rule pushes no symbol of which it could be a local", spelt)
	}
	p.fail(at, "%s is neither a global nor a local of the stack symbol %s", spelt, format.Quote(symbol))
	return nil, 0
}

// atStart resolves the names in a guard of the initial configuration: that of its state, or of the last symbol read.
func (p *parser) atStart(name string, primes, at int) (*program.Var, int) {
	if primes > 0 {
		p.fail(at, "a guard of the initial configuration has no primes")
	}
	if len(p.word) == 0 {
		if p.globals.byName[name] == nil {
			p.fail(at, "%s is no global; a guard on locals stands after the stack symbol", format.Quote(name))
		}
		return p.globals.byName[name], 1
	}
	symbol := p.model.Symbols.Name(p.word[len(p.word)-1])
	if p.local(p.blockOf[symbol], name) == nil {
		p.fail(at, "%s is no local of %s; a guard on globals stands after the control state", format.Quote(name), format.Quote(symbol))
	}
	return p.local(p.blockOf[symbol], name), len(p.word)
}
