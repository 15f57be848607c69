package native

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// An expr is a formula as written. Only Bind can tell what a name means, so
// logic.Prop stands here for any name, and its arguments are exprs, in sub.
type expr struct {
	op               logic.Op
	universal        bool
	abstract, caller bool
	quoted           bool // the name was in quotes
	variable         bool // of logic.Prop: $name, which can only be an argument
	loosePremise     bool // of logic.Implies
	name             string
	terms            []logic.Term
	pattern          *logic.Pattern
	value            *Expression // of logic.Test
	bounds           *bounds     // of a quantifier; may be nil
	sub              []*expr
	pos              source.Pos
}

// asTerm returns a lone word, number or variable as a term.
func (e *expr) asTerm() (_ logic.Term, ok bool) {
	if e.op == logic.Test {
		return e.value.asInteger()
	}
	ok = e.op == logic.True || e.op == logic.False || e.op == logic.Prop && len(e.sub) == 0
	return logic.Term{Name: e.name, Variable: e.variable, Pos: e.pos}, ok
}

// A parser reads formulas by recursive descent.
type parser struct {
	Lexer
	depth       int // of operators
	parentheses int // their depth, counted apart so that whatever Print writes can be read back
	setting     setting
	places      int // in the pattern being read

	alreadyRead *expr // the next tight operand, if it had to be read to see what it is

	operandParens map[int]bool // the answers of opensOperand, by offset

	appliedOperator bool // it has read something like G(a) as a proposition
}

// A setting is what the text around a formula makes of the words X, F, G, U, W and R.
type setting uint8

const (
	branching   setting = iota
	beforeUntil         // the left operand of a branching U, W or R
	inBraces            // they speak of the run
	inFairness          // as branching, but for its messages
)

func (p *parser) untilDue() bool { return p.setting == beforeUntil || p.setting == inBraces }

// within reads a part to which the setting outside means nothing.
func (p *parser) within(inside setting, read func(*parser) *expr) *expr {
	outside := p.setting
	p.setting = inside
	e := read(p)
	p.setting = outside
	return e
}

var (
	unaryOps   = map[string]logic.Op{"X": logic.Next, "F": logic.Finally, "G": logic.Globally}
	unaryWords = map[logic.Op]string{logic.Next: "X", logic.Finally: "F", logic.Globally: "G"}
	untilOps   = map[string]logic.Op{"U": logic.Until, "W": logic.Weak, "R": logic.Release}
	atomOps    = map[string]logic.Op{
		"state": logic.State, "top": logic.Top, "stack": logic.Stack,
		"call": logic.Call, "ret": logic.Ret, "hang": logic.Hang,
	}
)

// isUnaryWord reports whether word is EX, AG or one of their like.
func isUnaryWord(word string) bool {
	return len(word) == 2 && (word[0] == 'E' || word[0] == 'A') && unaryOps[word[1:]].Temporal()
}

// loneFormula reads all that is left as one check.
func (p *parser) loneFormula(name string) check {
	if startsStatement(p.Lexer) {
		p.Failf("expected a formula alone, but a statement starts here")
	}
	return p.checkBody(name, func(p *parser) {
		if p.Kind != End {
			p.unexpectedAfterFormula("an operator such as & or ->, or the end of the formula")
		}
	})
}

func (p *parser) checkBody(name string, end func(*parser)) check {
	start := p.Lexer
	body, ifOperators := p.wholeFormula(end)
	return check{Check: logic.Check{Name: name, Text: p.TextSince(start), Pos: start.Pos()}, body: body, ifOperators: ifOperators}
}

func (p *parser) unexpectedAfterFormula(wanted string) {
	switch {
	case isUntil(&p.Token):
		p.Failf("%s needs E or A, and brackets around its operands: E[a %[1]s b], or E{…} around a formula about one run", p.Text)
	case p.Kind == Caret:
		p.Failf("^a, ^c and ^g belong right after a temporal operator, as in EF^a")
	case p.Kind == Equals && p.dialect != nil:
		p.Failf(storeInTest)
	case p.Kind == OpenBrace:
		p.Failf("braces come right after a lone A or E, as in A{G F a}; to group, use parentheses")
	}
	p.Expected(wanted)
}

// descend counts a level of nesting. The caller restores p.depth.
func (p *parser) descend() {
	p.depth++
	p.refuseDeep(p.depth)
}

// openParenthesis steps over "(" and counts it. The caller restores p.parentheses.
func (p *parser) openParenthesis() {
	p.parentheses++
	p.refuseDeep(p.parentheses)
	p.Next()
}

func (p *parser) refuseDeep(depth int) {
	if depth > MaxNesting {
		p.Failf("the formula is nested more than %d levels deep, which is the limit", MaxNesting)
	}
}

func (p *parser) formula() *expr {
	depth := p.depth
	left := p.implication()
	for p.Accept(Iff) {
		p.descend()
		left = &expr{op: logic.Iff, sub: []*expr{left, p.implication()}, pos: left.pos}
	}
	p.depth = depth
	return left
}

func (p *parser) implication() *expr {
	bracketed := p.Kind == OpenParen || p.alreadyRead != nil
	left := p.chain(logic.Or, Or, "or", (*parser).conjunction)
	if !p.Accept(Implies) && !p.Accept(Arrow) {
		return left
	}
	p.descend()
	right := p.implication()
	p.depth--
	return &expr{op: logic.Implies, sub: []*expr{left, right}, pos: left.pos, loosePremise: !bracketed && isLoosePremise(left)}
}

func (p *parser) conjunction() *expr { return p.chain(logic.And, And, "and", (*parser).untilChain) }

func (p *parser) chain(op logic.Op, sign Kind, word string, operand func(*parser) *expr) *expr {
	goesOn := func() bool { return p.Kind == sign || p.IsWord(word) && !startsRule(p.Lexer) }
	first := operand(p)
	if !goesOn() {
		return first
	}
	e := &expr{op: op, sub: []*expr{first}, pos: first.pos}
	for goesOn() {
		p.Next()
		e.sub = append(e.sub, operand(p))
	}
	return e
}

// tight reads a formula that has no infix operator outside brackets and quantifiers.
func (p *parser) tight() *expr {
	if e := p.alreadyRead; e != nil {
		p.alreadyRead = nil
		return e
	}
	if p.startsComparison() {
		return p.comparison()
	}
	if open := p.Pos(); p.Kind == OpenParen {
		p.openParenthesis()
		inside := p.setting
		if inside == beforeUntil {
			inside = branching
		}
		e := p.within(inside, (*parser).formula)
		p.parentheses--
		p.close(CloseParen, open)
		return e
	}
	p.descend()
	e := p.prefixed()
	p.depth--
	return e
}

func (p *parser) prefixed() *expr {
	pos := p.Pos()
	switch {
	case p.Kind == Not || p.IsWord("not") && startsOperand(p.Peek(), p.untilDue()):
		p.Next()
		return &expr{op: logic.Not, sub: []*expr{p.tight()}, pos: pos}
	case p.Kind == Exists || p.IsWord("exists") && p.startsVariables():
		return p.quantified(logic.Exists)
	case p.Kind == Forall || p.IsWord("forall") && p.startsVariables():
		return p.quantified(logic.Forall)
	case p.Kind == Name && !p.Quoted && isUnaryWord(p.Text) && startsOperand(p.Peek(), p.untilDue()):
		e := &expr{op: unaryOps[p.Text[1:]], universal: p.Text[0] == 'A', pos: pos}
		p.Next()
		return p.unary(e)
	case (p.IsWord("E") || p.IsWord("A")) && startsPath(p.Lexer, p.untilDue()):
		return p.path()
	case p.setting == inBraces && startsUnary(p.Lexer):
		return p.linearUnary()
	case p.setting == inBraces && isUntil(&p.Token):
		p.Failf("%s lacks its left operand; in a formula about a run, a proposition of that name needs quotes", p.Text)
	case p.Kind != Name && startsUnary(p.Lexer):
		p.refuseUnquantified(p.Lexer)
	}
	return p.atom()
}

// refuseUnquantified fails at an X, F or G that stands outside braces.
func (p *parser) refuseUnquantified(at Lexer) {
	pos := at.Pos()
	if p.setting == inFairness {
		fail(pos, temporalInFairness)
	}
	fail(pos, "%s", misspeltOperator(unaryWords[skipUnary(&at)]))
}

// close steps over the bracket that matches the one at open.
func (p *parser) close(kind Kind, open source.Pos) {
	opening, closing := "`(`", "`)`"
	switch kind {
	case CloseBracket:
		opening, closing = "`[`", "`]`"
	case CloseBrace:
		opening, closing = "`{`", "`}`"
	}
	switch {
	case p.Accept(kind):
	case p.Kind == End || startsStatement(p.Lexer):
		p.failAt(open.Offset, "this %s is never closed", opening)
	default:
		p.unexpectedAfterFormula("an operator or " + closing)
	}
}

// startsVariables also takes "d:" for a variable, so that the message can ask for its "$".
func (p *parser) startsVariables() bool {
	next := p.Peek()
	after := next.Peek()
	return next.Kind == Variable || next.Kind == Name && (after.Kind == Colon || p.dialect != nil && after.IsWord("in"))
}

func (p *parser) quantified(op logic.Op) *expr {
	pos, depth := p.Pos(), p.depth
	p.Next()
	var quantifiers []*expr
	unbounded := 0 // the first of those that the next `in` applies to
	for len(quantifiers) == 0 || p.Accept(Comma) {
		if len(quantifiers) > 0 {
			p.descend()
		}
		quantifiers = append(quantifiers, &expr{op: op, name: p.Expect(Variable, "a variable such as $d"), pos: pos})
		if p.IsWord("in") {
			if p.dialect == nil {
				p.Failf("only a model with variables has ranges; here a variable ranges over the model's names, so leave out the `in`")
			}
			p.Next()
			for r := p.bounds(); unbounded < len(quantifiers); unbounded++ {
				quantifiers[unbounded].bounds = r
			}
		}
	}
	p.Expect(Colon, "`:` after the variables")
	body := p.formula()
	for _, quantifier := range slices.Backward(quantifiers) {
		quantifier.sub, body = []*expr{body}, quantifier
	}
	p.depth = depth
	return body
}
