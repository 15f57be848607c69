package pe

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// The atoms that every model of a program declares.
const (
	eaxAtom    = "eax"
	argAtom    = "arg"
	outAtom    = "out"
	branchAtom = "branch"
)

// The atoms that Program.ModelFor computes for the formulas that use them.
const (
	textAtom      = "text"
	namesAtom     = "names"
	partAtom      = "part"
	likeAtom      = "like"
	flagsAtom     = "flags"
	equalsAtom    = "equals"
	fromAtom      = "from"
	reachesAtom   = "reaches"
	takesAtom     = "takes"
	givesAtom     = "gives"
	recursiveAtom = "recursive"
	sequelAtom    = "sequel"
	againstAtom   = "against"
	originAtom    = "origin"
	matchesAtom   = "matches"
)

// A parameter is what an atom takes, in the words of an error message.
type parameter string

const (
	aPlace   parameter = "an argument's number"
	aValue   parameter = "a value"
	aPattern parameter = "a pattern"
	aNumber  parameter = "a number"
	anAPI    parameter = "an API"
)

var signatures = map[string][]parameter{
	eaxAtom: {aValue}, argAtom: {aPlace, aValue}, outAtom: {aPlace, aValue}, textAtom: {aPlace, aValue}, branchAtom: {aValue},
	namesAtom: {aPlace, aValue}, partAtom: {aPlace, aValue},
	likeAtom: {aPlace, aPattern}, flagsAtom: {aPlace, aNumber}, equalsAtom: {aPlace, aNumber}, fromAtom: {aPlace, anAPI},
	reachesAtom: {anAPI}, takesAtom: {anAPI, aValue}, givesAtom: {aValue}, recursiveAtom: {}, sequelAtom: {}, againstAtom: {aNumber},
	originAtom: {aValue, anAPI}, matchesAtom: {aValue, aPattern},
}

// Vocabulary returns the propositions that a program can have, and how many arguments each takes. Do not change it.
func Vocabulary() map[string]int { return arities }

var arities = func() map[string]int {
	arities := map[string]int{}
	for name, parameters := range signatures {
		arities[name] = len(parameters)
	}
	return arities
}()

// IsComputed reports whether an atom of the Vocabulary is in a model only after Program.ModelFor.
// A def or a proposition of the user's with such a name goes before the atom.
func IsComputed(name string) bool {
	_, known := signatures[name]
	return known && name != eaxAtom && name != argAtom && name != outAtom && name != branchAtom
}

// TakesValue reports whether argument number i of an atom, from 0, is a value.
func TakesValue(name string, i int) bool {
	return i < len(signatures[name]) && signatures[name][i] == aValue
}

var placeSyntax = regexp.MustCompile(`^[1-9]\d*(\.\w+)?$`)

// CheckAtom returns a *source.Error if a proposition of the Vocabulary has
// arguments with which it could hold in no program, and nil for any other formula.
func CheckAtom(f *logic.Formula) error {
	parameters, ok := signatures[f.Name]
	if f.Op != logic.Prop || !ok {
		return nil
	}
	if len(f.Args) != len(parameters) {
		return f.Pos.Errorf("`%s` takes %s", f.Name, listed(parameters))
	}
	for i, term := range f.Args {
		switch p := parameters[i]; {
		case term.Variable && (p == aValue || p == aPlace):
		case p == aValue:
			if number, ok := parseDigits(term.Name); ok && !isQuoted(term) && IntegerName(number) != term.Name {
				return term.Pos.Errorf("a program's model spells this number %s; in quotes it would be a string", IntegerName(number))
			}
		case term.Variable:
			return term.Pos.Errorf("`%s` needs %s here, not a variable", f.Name, p)
		case p == aPlace && !placeSyntax.MatchString(term.Name):
			return term.Pos.Errorf("arguments are counted 1, 2, 3 and so on")
		case p == aNumber:
			if _, ok := parseNumber(term.Name); !ok {
				return term.Pos.Errorf("`%s` is neither a number nor a constant of Windows that we know of", term.Name)
			}
		}
	}
	return nil
}

func listed(parameters []parameter) string {
	switch {
	case len(parameters) == 0:
		return "no arguments"
	case len(parameters) == 2:
		return string(parameters[0] + " and " + parameters[1])
	case parameters[0] == aValue:
		return "one value"
	}
	return string(parameters[0])
}

func isQuoted(term logic.Term) bool {
	file := term.Pos.File
	return file == nil || strings.HasPrefix(file.Text[term.Pos.Offset:], `"`)
}

// parseNumber reads a number, or constants of the headers with | between them.
func parseNumber(text string) (number uint32, ok bool) {
	for word := range strings.SplitSeq(text, "|") {
		if part, ok := parseDigits(word); ok {
			number |= part
		} else if part, ok := winapi.Value(word); ok {
			number |= uint32(part)
		} else {
			return 0, false
		}
	}
	return number, true
}

// parseDigits returns the low 32 bits of a number in decimal or hexadecimal.
func parseDigits(text string) (uint32, bool) {
	digits, base := text, 10
	if hex, ok := strings.CutPrefix(strings.ToLower(text), "0x"); ok {
		digits, base = hex, 16
	}
	number, err := strconv.ParseUint(digits, base, 64)
	return uint32(number), err == nil
}
