package pe

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// gap stands for an unknown part in the text that a pattern is tried on.
const gap = "\x00"

// A pattern matches a whole text, in any case: * is any run of characters and
// unknown parts, ? one known character, and | lies between alternatives.
type pattern []string

func parsePattern(text string) pattern { return strings.Split(strings.ToLower(text), "|") }

// matches takes a text in lower case.
func (p pattern) matches(text string) bool {
	return slices.ContainsFunc(p, func(alternative string) bool { return globMatches(alternative, text) })
}

// globMatches needs to go back only to the last star.
func globMatches(glob, text string) bool {
	// Most texts fail on a pattern's end.
	if !strings.HasSuffix(text, glob[strings.LastIndexAny(glob, "*?")+1:]) {
		return false
	}
	g, t, afterStar, starEnd := 0, 0, -1, 0
	for t < len(text) {
		switch {
		case g < len(glob) && glob[g] == '*':
			g++
			afterStar, starEnd = g, t
		case g < len(glob) && glob[g] == '?' && text[t] != gap[0]:
			_, size := utf8.DecodeRuneInString(text[t:])
			g, t = g+1, t+size
		case g < len(glob) && glob[g] == text[t]:
			g, t = g+1, t+1
		case afterStar >= 0:
			_, size := utf8.DecodeRuneInString(text[starEnd:])
			starEnd += size
			g, t = afterStar, starEnd
		default:
			return false
		}
	}
	return strings.Trim(glob[g:], "*") == ""
}
