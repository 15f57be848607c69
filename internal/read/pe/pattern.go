package pe

import "strings"

// Pattern returns the test of the atom like, for a text as it is shown to people.
func Pattern(pattern string) func(text string) bool {
	compiled := compilePattern(pattern)
	return func(text string) bool { return compiled.MatchString(strings.ToLower(text)) }
}
