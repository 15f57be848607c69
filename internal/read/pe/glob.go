package pe

import (
	"regexp"
	"strings"
)

// gap stands for an unknown part in the text that a pattern is tried on.
const gap = "\x00"

// compilePattern reads a pattern: * is any run of characters and unknown parts, ? one known
// character, and | lies between alternatives. It matches a whole text, in any case.
func compilePattern(pattern string) *regexp.Regexp {
	expression := strings.NewReplacer(`\*`, `.*`, `\?`, `[^\x00]`, `\|`, `|`, `\\`, `\\`).
		Replace(regexp.QuoteMeta(strings.ToValidUTF8(strings.ToLower(pattern), "\uFFFD")))
	compiled, err := regexp.Compile(`(?s)^(?:` + expression + `)$`)
	if err != nil { // only for its size, which no text comes near
		return regexp.MustCompile(`\z.`)
	}
	return compiled
}
