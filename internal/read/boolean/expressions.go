package boolean

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/read/format"
)

// The limits on a program's text. SATABS nests parentheses as deep as a constraint is long.
const (
	maxNesting  = 10_000
	maxOperands = 100_000 // of one expression
)

// Expressions never change, so all share these.
var (
	anyValue   = program.AnyOf(program.Boolean)
	trueValue  = program.Truth(true)
	falseValue = program.Truth(false)
)

func anyValues(count int) []*program.Expr { return slices.Repeat([]*program.Expr{anyValue}, count) }

// An expressionState is what the parser knows within one expression.
type expressionState struct {
	depth, operands int
	constraining    bool // a name means the old value, and with a prime the new one
	lastOpen        int  // the "(" that was closed last
}

func (p *parser) enter() {
	if p.depth++; p.depth > maxNesting {
		p.fail(p.next, "this is nested more than %d deep", maxNesting)
	}
}

func (p *parser) leave() { p.depth-- }

// condition reads what a statement tests. Moped wants it in parentheses.
func (p *parser) condition() *program.Expr {
	first := p.next
	if p.peek() == openParen && (p.peekSecond() == star || p.peekSecond() == question) && p.tokens[first+2].kind == closeParen {
		if after := p.tokens[first+3].kind; after < andSign || after > impliesSign {
			p.next += 3
			return anyValue
		}
	}
	condition := p.value()
	if p.lastOpen != first || p.tokens[p.next-1].kind != closeParen {
		p.only |= satabsDialect
	}
	return condition
}

func (p *parser) constraint() *program.Expr {
	p.constraining = true
	defer func() { p.constraining = false }()
	return p.value()
}

func (p *parser) values() (values []*program.Expr) {
	for more := true; more; more = p.accept(comma) {
		values = append(values, p.value())
	}
	return values
}

// value reads a whole expression.
func (p *parser) value() *program.Expr {
	p.operands = 0
	return p.expression()
}

func (p *parser) expression() *program.Expr {
	first := p.next
	var used operatorCounts
	e := p.binary(1, &used)
	if p.firstMixed == 0 && used.dependOnDialect() {
		p.firstMixed = first
	}
	return e
}

// operatorCounts counts the operators between one pair of parentheses.
type operatorCounts [impliesSign + 1]int32

func (c *operatorCounts) dependOnDialect() bool {
	compares := c[equalSign]+c[notEqualSign] > 0
	return compares && c[andSign]+c[orSign]+c[impliesSign] > 0 || c[xorSign] > 0 && c[orSign] > 0 || c[impliesSign] > 1
}

// levels say how tightly each operator binds. At SATABS's level 1 they group to the right, and otherwise to the left.
var levels = [...][impliesSign + 1]int{
	mopedDialect:  {impliesSign: 1, orSign: 2, xorSign: 3, andSign: 4, equalSign: 5, notEqualSign: 5},
	satabsDialect: {impliesSign: 1, equalSign: 1, notEqualSign: 1, xorSign: 2, orSign: 3, andSign: 4},
}

// binary reads operands and the operators of at least a level between them, by precedence climbing.
func (p *parser) binary(least int, used *operatorCounts) *program.Expr {
	p.enter()
	defer p.leave()
	left := p.operand()
	for sign := p.peek(); sign <= impliesSign && levels[p.dialect][sign] >= least; sign = p.peek() {
		p.next++
		used[sign]++
		level := levels[p.dialect][sign]
		if p.dialect == mopedDialect || level > 1 {
			level++
		}
		left = combine(sign, left, p.binary(level, used))
	}
	return left
}

func combine(sign kind, x, y *program.Expr) *program.Expr {
	switch sign {
	case andSign:
		return program.Binary(program.And, x, y)
	case orSign:
		return program.Binary(program.Or, x, y)
	case impliesSign:
		return program.Binary(program.Or, program.Unary(program.Not, x), y)
	case equalSign:
		return program.Binary(program.Equal, x, y)
	}
	return program.Binary(program.NotEqual, x, y)
}

func (p *parser) operand() *program.Expr {
	p.guard.Reserve(128)
	if p.operands++; p.operands > maxOperands {
		p.fail(p.next, "this expression passes the limit of %d operands", maxOperands)
	}
	negations := 0
	for p.accept(notSign) {
		negations++
	}
	if negations > 1 {
		p.only |= satabsDialect
	}
	if negations%2 == 1 {
		return program.Unary(program.Not, p.primary())
	}
	return p.primary()
}

func (p *parser) primary() *program.Expr {
	at := p.next
	switch {
	case p.accept(openParen):
		inner := p.expression()
		p.expect(closeParen, `an operator or ")"`)
		p.lastOpen = at
		return inner
	case p.accept(star):
		p.only |= satabsDialect
		return anyValue
	case p.accept(question):
		return anyValue
	case p.accept(schooseWord):
		return p.choice()
	case p.accept(prime):
		if !p.constraining {
			p.fail(at, "a prime means the value after a step, and stands only after constrain")
		}
		return p.variable()
	}
	switch text := p.textOf(at); {
	case text == "T" || text == "1":
		p.next++
		return trueValue
	case text == "F" || text == "0":
		p.next++
		return falseValue
	case p.peek() != name:
		p.expected(`a variable, T, F, 0, 1, "*" or "("`)
	}
	use := p.variable()
	if p.constraining {
		return &program.Expr{Op: program.Old, Type: use.Type, Var: use.Var}
	}
	return use
}

// choice reads [a, b], which is true if a is, else false if b is, and else either.
func (p *parser) choice() *program.Expr {
	p.expect(openBracket, `"["`)
	surelyTrue := p.expression()
	p.expect(comma, `an operator or ","`)
	surelyFalse := p.expression()
	p.expect(closeBracket, `an operator or "]"`)
	if surelyTrue == falseValue && surelyFalse == falseValue {
		return anyValue
	}
	return combine(orSign, surelyTrue, combine(andSign, program.Unary(program.Not, surelyFalse), anyValue))
}

func (p *parser) variable() *program.Expr {
	at := p.next
	text := p.expect(name, "the name of a variable")
	use := p.lookUp(text)
	if use == nil {
		p.fail(at, "the variable %s is not declared", format.Quote(text))
	}
	return use
}

// lookUp returns the use of a local or else of a global, or nil.
func (p *parser) lookUp(name string) *program.Expr {
	if use := p.locals[name]; use != nil {
		return use
	}
	return p.globals[name]
}
