package native

// This file recognises names that were meant as operators.

import (
	"fmt"
	"regexp"
	"strings"
)

// operatorWord matches the words that can start a formula or join two.
var operatorWord = regexp.MustCompile(`^([EA][XFG]|not|and|or|exists|forall)$`)

// gluedOperators matches AGEF and its like.
var gluedOperators = regexp.MustCompile(`^([EA][XFG]){2,}$`)

// nearOperator matches ag, EFa, EF_a and their like.
var nearOperator = regexp.MustCompile(`^((?i)[EA][XFG])(_?[aᵃ])?$`)

// leadingOperators matches the EX of EXa, and the AGEF of AGEFa.
var leadingOperators = regexp.MustCompile(`^([EA][XFG])+`)

// unglued returns "EX a" for the unknown name EXa, if a is known; else "".
func (n *names) unglued(e *expr) string {
	operators := leadingOperators.FindString(e.name)
	rest, m := e.name[len(operators):], n.model
	known := m.States.Has(rest) || m.Symbols.Has(rest) || len(m.PropsNamed(rest)) > 0 || n.defs[rest] != nil ||
		n.dialect.kind(rest) != NotDeclared || rest == "true" || rest == "false"
	if operators == "" || e.quoted || !known {
		return ""
	}
	var spaced strings.Builder
	for i := 0; i < len(operators); i += 2 {
		spaced.WriteString(operators[i:i+2] + " ")
	}
	return Shorten(spaced.String() + rest)
}

// misspeltOperator says how to write a word that is nearly an operator; "" if it is not.
func misspeltOperator(word string) string {
	switch {
	case unaryOps[word].Temporal():
		return fmt.Sprintf("%s needs a path quantifier: A%[1]s for every path, or E%[1]s for some path. "+
			"A formula about one run goes in braces, whole: A{G F a}, not AG F a", word)
	case gluedOperators.MatchString(word):
		return fmt.Sprintf("temporal operators need a space between them, as in `%s %s`", word[:2], word[2:4])
	case nearOperator.MatchString(word):
		meant := strings.ToUpper(word[:2])
		if len(word) > 2 {
			meant += "^a"
		}
		return fmt.Sprintf("`%s` is no operator; did you mean `%s`?", word, meant)
	}
	return ""
}
