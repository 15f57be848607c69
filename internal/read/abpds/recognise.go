package abpds

// No word of the format is reserved. The functions here tell, on a copy of the
// lexer, what a word stands for in its place.

import (
	"context"

	"slices"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

// Recognise reports whether a text is meant as an alternating system: it has an
// accepting statement, or a rule that is not that of a model, before anything
// that only a model has. A text with neither can be read as both.
func Recognise(file *source.File) (found bool) {
	err := native.Scan(context.Background(), file, func(l *native.Lexer) { found = startsSystem(*l) })
	return err == nil && found
}

func startsSystem(l native.Lexer) bool {
	for {
		switch {
		case skipConfig(&l):
			if !l.Accept(native.Arrow) {
				return false
			}
			if isConstant(l) || l.Kind == native.OpenParen || skipConfig(&l) && (l.Kind == native.And || l.Kind == native.Or) {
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

func startsConfig(l native.Lexer) bool { return l.Kind == native.Name && l.Peek().Kind == native.Less }

// skipConfig steps over p<a b>, and reports whether that is what stood there.
func skipConfig(l *native.Lexer) bool {
	if !startsConfig(*l) {
		return false
	}
	l.Next()
	l.Next()
	for l.Accept(native.Name) || l.Accept(native.Wildcard) {
	}
	return l.Accept(native.Greater)
}

// startsInit tells an init statement from a state named init that a rule follows.
func startsInit(l native.Lexer) bool {
	return l.IsWord("init") && l.Accept(native.Name) && skipConfig(&l) && l.Kind < native.Arrow
}

func isConstant(l native.Lexer) bool {
	return (l.IsWord("true") || l.IsWord("false")) && !startsConfig(l)
}

func isModelKeyword(t *native.Token) bool {
	return slices.ContainsFunc([]string{"check", "prop", "def", "automaton", "undeclared"}, t.IsWord)
}
