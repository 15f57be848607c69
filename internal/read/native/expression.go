package native

// This file reads expressions over variables, for programs and for the comparisons in formulas.

import (
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// A Form is the kind of an expression's root.
type Form uint8

// The comments name the fields of Expression that each Form uses.
const (
	Literal    Form = iota // Text, which starts with a digit
	Named                  // Text
	Quantified             // $Text
	Choice                 // *
	Member                 // Sub[0].Sub[1], both Named
	Indexed                // Sub[0][Sub[1]]
	Applied                // Text(Sub…)
	Prefix                 // Sign Sub[0]
	Infix                  // Sub[0] Sign Sub[1], with the sign in Text too
)

// An Expression is as written: its names mean nothing yet. It is never changed, so trees may share nodes.
type Expression struct {
	Form Form
	Sign Kind
	Text string
	Sub  []*Expression
	Pos  source.Pos // of its first token

	size, depth int // of what lies below it, as a tree
}

// A level says how tightly a sign binds.
type level uint8

const (
	orLevel level = 1 + iota
	andLevel
	comparisonLevel
	sumLevel
	productLevel
	prefixLevel
)

var infixes = map[Kind]struct {
	text  string
	level level
}{
	Or: {"||", orLevel}, And: {"&&", andLevel},
	EqualEqual: {"==", comparisonLevel}, NotEqual: {"!=", comparisonLevel},
	Less: {"<", comparisonLevel}, LessEqual: {"<=", comparisonLevel},
	Greater: {">", comparisonLevel}, GreaterEqual: {">=", comparisonLevel},
	Plus: {"+", sumLevel}, Minus: {"-", sumLevel},
	Star: {"*", productLevel}, Slash: {"/", productLevel}, Percent: {"%", productLevel},
}

// Expression reads a whole expression.
func (l *Lexer) Expression() *Expression { return l.infix(orLevel, 0) }

// Sum reads an expression that has no comparison outside brackets, such as a bound of a range.
func (l *Lexer) Sum() *Expression { return l.infix(sumLevel, 0) }

// Operand reads an expression that has no infix sign outside brackets, such as a[i].
func (l *Lexer) Operand() *Expression { return l.operand(0) }

// infix reads operands with signs of at least this level between them, inside so many brackets and prefixes.
func (l *Lexer) infix(at level, depth int) *Expression {
	if at == prefixLevel {
		return l.operand(depth)
	}
	left := l.infix(at+1, depth)
	if at <= andLevel && infixes[l.Kind].level == at {
		sign, operands := l.Kind, []*Expression{left}
		for l.Accept(sign) {
			operands = append(operands, l.infix(at+1, depth))
		}
		return balanced(sign, operands)
	}
	for infixes[l.Kind].level == at {
		l.refuseForeignSign()
		sign := l.Kind
		l.Next()
		left = compose(Expression{Form: Infix, Sign: sign, Text: infixes[sign].text, Pos: left.Pos}, left, l.infix(at+1, depth))
	}
	return left
}

// balanced groups a chain of && or of ||, so that its length hardly adds to its depth.
func balanced(sign Kind, operands []*Expression) *Expression {
	if len(operands) == 1 {
		return operands[0]
	}
	half := (len(operands) + 1) / 2
	return compose(Expression{Form: Infix, Sign: sign, Text: infixes[sign].text, Pos: operands[0].Pos},
		balanced(sign, operands[:half]), balanced(sign, operands[half:]))
}

// foreignSigns start like one of ours, but belong to other languages.
var foreignSigns = map[string]string{
	"<>": "`<>` is written `!=`",
	"<<": "there are no shifts; multiply by a power of 2",
	">>": "there are no shifts; divide by a power of 2",
	"++": "there is no `++`; write a statement of its own, as in `x = x + 1`",
	"**": "there is no `**`; multiply, as in `x * x`",
}

func (l *Lexer) refuseForeignSign() {
	if hint := foreignSigns[l.text[l.Offset:min(l.Offset+2, len(l.text))]]; hint != "" {
		l.Failf("%s", hint)
	}
}

func (l *Lexer) operand(depth int) *Expression {
	refuseDeepExpression(l.Pos(), depth)
	e := &Expression{Text: l.Text, Pos: l.Pos()}
	switch sign := l.Kind; {
	case l.Accept(Not) || l.Accept(Minus):
		return compose(Expression{Form: Prefix, Sign: sign, Pos: e.Pos}, l.operand(depth+1))
	case l.Accept(Star):
		e.Form = Choice
		return e
	case l.Accept(Number):
		e.Form = Literal
	case l.Accept(Variable):
		e.Form = Quantified
	case l.Accept(OpenParen):
		e = l.infix(orLevel, depth+1)
		l.ExpectAfterExpression(CloseParen, "`)`")
	case l.Kind == Name && !(l.dialect.isProgram() && StartsDeclaration(*l)):
		e = l.namedOperand(depth)
	case l.Kind == OpenBracket:
		l.Failf("an array has no literal; store its cells one by one, as in `a[0], a[1] = 1, 2`")
	case l.Kind == Equals && strings.HasSuffix(l.text[:l.Offset], "="):
		l.Failf("a comparison is written with two signs: `==` or `!=`")
	default:
		l.Expected("a value")
	}
	for l.Accept(OpenBracket) {
		e = compose(Expression{Form: Indexed, Pos: e.Pos}, e, l.infix(orLevel, depth+1))
		l.ExpectAfterExpression(CloseBracket, "`]`")
	}
	return e
}

// namedOperand reads x, f.x or f(…).
func (l *Lexer) namedOperand(depth int) *Expression {
	e := &Expression{Form: Named, Text: l.Text, Pos: l.Pos()}
	l.Next()
	switch {
	case e.Text == "not" && l.Kind == Name && !l.OnNewLine():
		fail(e.Pos, "`not` is written `!` here")
	case l.Accept(Dot):
		member := &Expression{Form: Named, Pos: l.Pos()}
		member.Text = l.Expect(Name, "a name after `.`")
		return compose(Expression{Form: Member, Pos: e.Pos}, e, member)
	case l.Accept(OpenParen):
		var args []*Expression
		for len(args) == 0 && l.Kind != CloseParen || l.Accept(Comma) {
			args = append(args, l.infix(orLevel, depth+1))
		}
		l.ExpectAfterExpression(CloseParen, "`,` or `)`")
		e.Form = Applied
		return compose(*e, args...)
	}
	return e
}

// ExpectAfterExpression is Expect, and knows how other languages would go on with an expression.
func (l *Lexer) ExpectAfterExpression(kind Kind, wanted string) {
	switch {
	case l.Kind == kind:
	case l.Kind == Equals:
		l.Failf(storeInTest)
	case l.IsWord("and"):
		l.Failf("`and` is written `&&` here")
	case l.IsWord("or"):
		l.Failf("`or` is written `||` here")
	case l.Kind == Question:
		l.Failf("there is no `? :`; use an `if` statement")
	case l.Kind == Caret:
		l.Failf("there is no `^`; two truth values differ if `a != b`")
	case l.Kind == Implies:
		l.Failf("an expression has no `%s`; write `!a || b`", l.Text)
	}
	l.Expect(kind, wanted)
}

const storeInTest = "`=` stores a value; to compare, write `==`"

// compose gives a node its operands, and measures it.
func compose(e Expression, sub ...*Expression) *Expression {
	e.Sub, e.size, e.depth = sub, 0, 0
	for _, operand := range sub {
		e.size, e.depth = e.size+operand.size+1, max(e.depth, operand.depth+1)
	}
	refuseDeepExpression(e.Pos, e.depth)
	return &e
}

func refuseDeepExpression(pos source.Pos, depth int) {
	if depth > MaxNesting {
		fail(pos, "the expression is nested more than %d levels deep, which is the limit", MaxNesting)
	}
}

// String spells the expression with the parentheses that it needs.
func (e *Expression) String() string {
	var text strings.Builder
	e.write(&text, orLevel)
	return text.String()
}

func (e *Expression) write(text *strings.Builder, needed level) {
	switch e.Form {
	case Literal, Choice:
		text.WriteString(e.Text)
	case Named:
		text.WriteString(logic.Quote(e.Text))
	case Quantified:
		text.WriteString("$" + logic.Quote(e.Text))
	case Member:
		text.WriteString(e.Sub[0].String() + "." + e.Sub[1].String())
	case Indexed:
		e.Sub[0].write(text, prefixLevel)
		text.WriteString("[")
		e.Sub[1].write(text, orLevel)
		text.WriteString("]")
	case Applied:
		text.WriteString(logic.Quote(e.Text) + "(")
		for i, arg := range e.Sub {
			if i > 0 {
				text.WriteString(", ")
			}
			arg.write(text, orLevel)
		}
		text.WriteString(")")
	case Prefix:
		if e.Sign == Not {
			text.WriteString("!")
		} else {
			text.WriteString("-")
		}
		e.Sub[0].write(text, prefixLevel)
	case Infix:
		sign := infixes[e.Sign]
		if sign.level < needed {
			text.WriteString("(")
			defer text.WriteString(")")
		}
		e.Sub[0].write(text, sign.level)
		text.WriteString(" " + sign.text + " ")
		if sign.level > andLevel {
			sign.level++
		}
		e.Sub[1].write(text, sign.level)
	}
}
