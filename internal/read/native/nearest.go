package native

import (
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// Shorten keeps a message readable, whatever it cites.
func Shorten(text string) string {
	const most = 300 // the names of Java methods come close
	if utf8.RuneCountInString(text) <= most {
		return text
	}
	return fmt.Sprintf("%.*s…", most, text)
}

// Cite spells a name for a message.
func Cite(name string) string { return "`" + Shorten(logic.Quote(name)) + "`" }

func unknownState(m *pds.Model, name string) string {
	if m.Symbols.Has(name) {
		return Cite(name) + " is a stack symbol, not a control state"
	}
	return "the model has no control state " + Cite(name) + NearestIn(&m.States, name)
}

func unknownSymbol(m *pds.Model, name string) string {
	if name == "." {
		return "the model has no stack symbol `.`; the wildcard is `_`"
	}
	if m.States.Has(name) {
		return Cite(name) + " is a control state, not a stack symbol"
	}
	return "the model has no stack symbol " + Cite(name) + NearestIn(&m.Symbols, name)
}

// NearestIn is DidYouMean for the names of a table.
func NearestIn[ID ~int32](table *pds.Names[ID], name string) string {
	return DidYouMean(name, namesOf(table))
}

func namesOf[ID ~int32](table *pds.Names[ID]) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, name := range table.All() {
			if !yield(name) {
				return
			}
		}
	}
}

// DidYouMean returns the end of a message about a name: the nearest known one, if any is near.
func DidYouMean(name string, known ...iter.Seq[string]) string {
	near, found := Nearest(name, known...)
	switch {
	case !found:
		return ""
	case looks(name) == looks(near):
		return "; " + Cite(near) + " looks the same, but " + onlyLooksAlike
	}
	return "; did you mean " + Cite(near) + "?"
}

// Nearest returns the known name that the fewest edits turn name into,
// whatever the case; of equally near ones, the first in the alphabet.
func Nearest(name string, known ...iter.Seq[string]) (best string, found bool) {
	const mostEdits = 3
	lower := strings.ToLower(name)
	fewest := min(mostEdits, 1+utf8.RuneCountInString(name)/4)
	for _, names := range known {
		for candidate := range names {
			edits := distance(lower, strings.ToLower(candidate), fewest)
			if edits < fewest || edits == fewest && (!found || candidate < best) {
				best, found, fewest = candidate, true, edits
			}
		}
	}
	return best, found
}

// distance counts the characters to insert, drop, change or swap between a and
// b, or returns more than most. It takes linear time, as names can be long and many.
func distance(a, b string, most int) int {
	var fromA, fromB rune
	var sizeA, sizeB int
	for {
		fromA, sizeA = utf8.DecodeRuneInString(a)
		fromB, sizeB = utf8.DecodeRuneInString(b)
		if a == "" || b == "" {
			return utf8.RuneCountInString(a) + utf8.RuneCountInString(b)
		}
		if fromA != fromB {
			break
		}
		a, b = a[sizeA:], b[sizeB:]
	}
	if most == 0 {
		return 1
	}
	restA, restB := a[sizeA:], b[sizeB:]
	rest := min(distance(restA, restB, most-1), distance(restA, b, most-1), distance(a, restB, most-1))
	if strings.HasPrefix(restA, b[:sizeB]) && strings.HasPrefix(restB, a[:sizeA]) {
		rest = min(rest, distance(restA[sizeB:], restB[sizeA:], most-1))
	}
	return 1 + rest
}
