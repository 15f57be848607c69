package native

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// No word is reserved, so whether one is a keyword depends on what follows it.
// The functions here decide that on a copy of the lexer.

// startsRule reports whether l stands on the p of p<….
func startsRule(l Lexer) bool { return (l.Accept(Name) || l.Accept(Wildcard)) && opensStack(l) }

// opensStack reports whether l stands on a "<" that is not that of the operator <>.
func opensStack(l Lexer) bool { return l.dialect == nil && l.Accept(Less) && l.Kind != Greater }

// startsStatement reports whether l stands on the start of a statement, and so
// past the end of any formula.
func startsStatement(l Lexer) bool {
	first := l.Token
	if l.dialect.isProgram() && StartsDeclaration(l) && !l.IsWord("fair") {
		return true
	}
	if !l.Accept(Name) {
		return startsRule(l)
	}
	switch {
	case l.Kind == Less:
		return opensStack(l)
	case first.IsWord("undeclared"):
		return l.IsWord("false")
	case first.IsWord("check"):
		return l.Accept(Name) && l.Kind == Colon
	case first.IsWord("automaton"):
		return l.Accept(Name) && l.Kind == OpenBrace
	case first.IsWord("prop") || first.IsWord("def"):
		return l.Accept(Name) && (l.Kind != OpenParen || skipTerms(&l)) && l.Kind == Equals
	case first.IsWord("init") && l.dialect == nil && l.Accept(Name) && l.Accept(Less):
		// With an arrow, this is a proposition named init, and then a rule.
		for l.Accept(Name) || l.Accept(Wildcard) {
		}
		return !l.Accept(Greater) || l.Kind < Arrow
	}
	return false
}

// looksLikeStatement is startsStatement for the start of a file, where it also takes a statement with a mistake in it.
func looksLikeStatement(l Lexer) bool {
	first, line := l.Token, l.Pos().Line()
	isKeyword := slices.ContainsFunc(statementWords, first.IsWord) && !first.IsWord("fair")
	switch {
	case startsRule(l), l.dialect.isProgram() && startsStatement(l):
		return true
	case !l.Accept(Name) || first.IsWord("exists") || first.IsWord("forall"):
		return false
	case l.Kind == Colon || l.Kind == Equals && l.dialect == nil:
		return true
	case l.Kind != Name:
		return false
	case isKeyword && l.Pos().Line() == line && !l.IsWord("and") && !l.IsWord("or"):
		return true
	}
	quantifiesRuns := l.IsWord("A") || l.IsWord("E")
	l.Next()
	return l.Kind == Colon || l.Kind == Equals && (l.dialect == nil || isKeyword) || opensStack(l) || l.Kind == OpenBrace && (!quantifiesRuns || isKeyword)
}

// skipTerms steps over (a, $b, …), and reports whether that is what stood there.
func skipTerms(l *Lexer) bool {
	if !l.Accept(OpenParen) {
		return false
	}
	for (l.Accept(Name) || l.Accept(Variable) || l.Accept(Number)) && l.Accept(Comma) {
	}
	return l.Accept(CloseParen)
}

func isUntil(t *Token) bool { return t.IsWord("U") || t.IsWord("W") || t.IsWord("R") }

// mayFollowFormula reports whether t is a keyword that can come right after a formula.
func mayFollowFormula(t *Token) bool { return isUntil(t) || t.IsWord("then") || t.IsWord("fair") }

// skipUnary steps over X, F, G, <> or [], and returns its operator. If none stands there, that is not temporal.
func skipUnary(l *Lexer) (op logic.Op) {
	switch {
	case l.Kind == Name && !l.Quoted:
		op = unaryOps[l.Text]
	case l.Kind == Less && l.Peek().Kind == Greater:
		op = logic.Finally
		l.Next()
	case l.Kind == OpenBracket && l.Peek().Kind == CloseBracket:
		op = logic.Globally
		l.Next()
	}
	if op.Temporal() {
		l.Next()
	}
	return op
}

func startsUnary(l Lexer) bool { return skipUnary(&l).Temporal() }

// startsOperand reports whether a formula starts at l, given that one could
// also end just before it. A word such as "or" is an operator if an operand
// follows it, and else an operand; U, W and R are such words where one is due.
func startsOperand(l Lexer, untilDue bool) bool {
	for answer := true; ; answer = !answer {
		switch l.Kind {
		case Not, OpenParen, Exists, Forall, Variable, Number, Minus:
			return answer
		case Less, OpenBracket:
			return answer == startsUnary(l)
		case Caret:
			return answer // the word before was an operator
		case Name:
			if startsStatement(l) {
				return !answer
			}
			if !l.IsWord("and") && !l.IsWord("or") && !(untilDue && isUntil(&l.Token) && !touchesParen(l)) {
				return answer
			}
		default:
			return !answer
		}
		l.Next()
	}
}

// touchesParen reports whether "(" follows the token without a space.
func touchesParen(l Lexer) bool { return l.end < len(l.text) && l.text[l.end] == '(' }

// startsPath reports whether the E or A at l is a path quantifier.
func startsPath(l Lexer, untilDue bool) bool {
	touching := touchesParen(l)
	if l.Next(); l.Kind == OpenBracket || l.Kind == OpenBrace {
		return true
	}
	if after := l; skipTerms(&after) {
		// A(x) is a proposition, unless it goes on as E (a) U b.
		return isUntil(&after.Token) && !startsRule(after) && !(untilDue && touching) || l.dialect != nil && continuesExpression(after)
	}
	return startsOperand(l, untilDue)
}

// startsEnclosedUnary reports whether the bracket at l, which follows E or A, goes on as in A(G φ).
func startsEnclosedUnary(l Lexer) bool {
	l.Next()
	isWord := l.Kind == Name
	if found := skipUnary(&l).Temporal(); !found || !isWord {
		return found
	}
	if after := l; skipTerms(&after) {
		// In E[F(x) U b], F is a proposition.
		return after.Kind == CloseParen || after.Kind == CloseBracket
	}
	return !isUntil(&l.Token) && startsOperand(l, true)
}
