package syntax

import (
	"iter"
	"strings"
	"unicode/utf8"
)

// nearest returns the known name that the fewest typing slips turn name into,
// whatever the case; of equally near ones, the first in the alphabet.
func nearest(name string, known ...iter.Seq[string]) (best string, found bool) {
	const mostSlips = 3
	lower := strings.ToLower(name)
	fewest := min(mostSlips, 1+utf8.RuneCountInString(name)/4)
	for _, names := range known {
		for candidate := range names {
			slips := distance(lower, strings.ToLower(candidate), fewest)
			if slips < fewest || slips == fewest && (!found || candidate < best) {
				best, found, fewest = candidate, true, slips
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
