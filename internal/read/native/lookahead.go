package native

// No word is reserved, so whether one is a keyword depends on what follows it.
// The functions here decide that on a copy of the lexer.

// startsRule reports whether l stands on the p of p<….
func startsRule(l Lexer) bool { return l.Kind == Name && l.Peek().Kind == Less }

// startsStatement reports whether l stands on the start of a statement, and so
// past the end of any formula.
func startsStatement(l Lexer) bool {
	first := l.Token
	if !l.Accept(Name) {
		return false
	}
	switch {
	case l.Kind == Less:
		return true
	case first.IsWord("undeclared"):
		return l.IsWord("false")
	case first.IsWord("check"):
		return l.Accept(Name) && l.Kind == Colon
	case first.IsWord("automaton"):
		return l.Accept(Name) && l.Kind == OpenBrace
	case first.IsWord("prop") || first.IsWord("def"):
		return l.Accept(Name) && (l.Kind != OpenParen || skipTerms(&l)) && l.Kind == Equals
	case first.IsWord("init") && l.Accept(Name) && l.Accept(Less):
		// With an arrow, this is a proposition named init, and then a rule.
		for l.Accept(Name) || l.Accept(Wildcard) {
		}
		return !l.Accept(Greater) || l.Kind < Arrow
	}
	return false
}

// skipTerms steps over (a, $b, …), and reports whether that is what stood there.
func skipTerms(l *Lexer) bool {
	if !l.Accept(OpenParen) {
		return false
	}
	for (l.Accept(Name) || l.Accept(Variable)) && l.Accept(Comma) {
	}
	return l.Accept(CloseParen)
}

func isUntil(t *Token) bool { return t.IsWord("U") || t.IsWord("W") || t.IsWord("R") }

// startsOperand reports whether a formula starts at l, given that one could
// also end just before it. A word such as "or" is an operator if an operand
// follows it, and else an operand; U, W and R are such words where one is due.
func startsOperand(l Lexer, untilDue bool) bool {
	for answer := true; ; answer = !answer {
		switch l.Kind {
		case Not, OpenParen, Exists, Forall, Variable:
			return answer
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
	if l.Next(); l.Kind == OpenBracket {
		return true
	}
	if after := l; skipTerms(&after) {
		// A(x) is a proposition, unless it goes on as E (a) U b.
		return isUntil(&after.Token) && !startsRule(after) && !(untilDue && touching)
	}
	return startsOperand(l, untilDue)
}

// startsEnclosedUnary reports whether the bracket at l, which follows E or A, goes on as in A(G φ).
func startsEnclosedUnary(l Lexer) bool {
	if l.Next(); !l.IsWord(l.Text) || !unaryOps[l.Text].Temporal() {
		return false
	}
	l.Next()
	if after := l; skipTerms(&after) {
		// In E[F(x) U b], F is a proposition.
		return after.Kind == CloseParen || after.Kind == CloseBracket
	}
	return !isUntil(&l.Token) && startsOperand(l, true)
}
