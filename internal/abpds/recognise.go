package abpds

// No word of the format is reserved. The functions here tell, on a copy of the
// lexer, what a word stands for in its place.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/limit"
	"github.com/bcaret/bcaret/internal/source"
	"github.com/bcaret/bcaret/internal/syntax"
)

// Recognise reports whether a text is meant as an alternating system: it has an
// accepting statement, or a rule that is not that of a model, before anything
// that only a model has. A text with neither can be read as both.
func Recognise(file *source.File) bool {
	var mistake error // which ends the search
	defer limit.Catch(&mistake)
	for l := syntax.NewLexer(file); ; {
		switch {
		case skipConfig(&l):
			if !l.Accept(syntax.Arrow) {
				return false
			}
			if isConstant(l) || l.Kind == syntax.OpenParen || skipConfig(&l) && (l.Kind == syntax.And || l.Kind == syntax.Or) {
				return true
			}
		case l.IsWord("init"):
			l.Next()
			skipConfig(&l)
		default:
			return l.IsWord("accepting")
		}
	}
}

func startsConfig(l syntax.Lexer) bool { return l.Kind == syntax.Name && l.Peek().Kind == syntax.Less }

// skipConfig steps over p<a b>, and reports whether that is what stood there.
func skipConfig(l *syntax.Lexer) bool {
	if !startsConfig(*l) {
		return false
	}
	l.Next()
	l.Next()
	for l.Accept(syntax.Name) || l.Accept(syntax.Wildcard) {
	}
	return l.Accept(syntax.Greater)
}

// startsInit tells an init statement from a state named init that a rule follows.
func startsInit(l syntax.Lexer) bool {
	return l.IsWord("init") && l.Accept(syntax.Name) && skipConfig(&l) && l.Kind < syntax.Arrow
}

func isConstant(l syntax.Lexer) bool {
	return (l.IsWord("true") || l.IsWord("false")) && !startsConfig(l)
}

func isModelKeyword(t *syntax.Token) bool {
	return slices.ContainsFunc([]string{"check", "prop", "def", "automaton", "undeclared"}, t.IsWord)
}
