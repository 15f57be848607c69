package pe

import "strings"

// Pattern returns the test of the atom like, for a text as it is shown to people.
func Pattern(pattern string) func(text string) bool {
	parsed := parsePattern(pattern)
	return func(text string) bool { return parsed.matches(strings.ToLower(text)) }
}
