package program

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

var (
	// A model of rules starts with none of these words and a name. The last three are mistakes, for which Read has a hint.
	openingWords = []string{"const", "type", "var", "proc", "func", "function", "fn"}

	procedureHead = regexp.MustCompile(`(?m)(^|[;}])\s*proc\s+[\pL\pN_]+\s*\(`)
)

// Recognise reports whether a text is meant as a program, even one with mistakes.
// A model of rules that can be read is never one.
func Recognise(file *source.File) bool {
	var declares, hasRules bool
	// What is no token ends the look, and leaves the rest of the question to the text as a whole.
	_ = tokens.Scan(context.Background(), file, func(l *native.Lexer) {
		if declares = slices.ContainsFunc(openingWords, l.IsWord) && l.Peek().Kind == native.Name; declares {
			return
		}
		for ; l.Kind != native.End && !hasRules; l.Next() {
			if declares = startsProcedure(*l); declares {
				return
			}
			hasRules = endsLeftSide(*l)
		}
	})
	isNamedSo := strings.HasSuffix(strings.TrimSuffix(strings.ToLower(file.Name), ".gz"), ".prog")
	if hasRules || !declares && !isNamedSo && !procedureHead.MatchString(file.Text) {
		return false
	}
	doc, err := native.Parse(file)
	if err == nil {
		_, err = doc.Model()
	}
	return err != nil
}

func startsProcedure(l native.Lexer) bool {
	return l.IsWord("proc") && l.Accept(native.Name) && l.Accept(native.Name) && l.Kind == native.OpenParen
}

// endsLeftSide reports whether l stands on the ">" of a rule's p<a>, before its arrow.
func endsLeftSide(l native.Lexer) bool {
	return l.Accept(native.Greater) && (l.Kind == native.Arrow || l.Accept(native.Minus) && l.Accept(native.Name) && l.Kind == native.Implies)
}
