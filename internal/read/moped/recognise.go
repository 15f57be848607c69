package moped

import (
	"regexp"
	"strings"

	"github.com/bcaret/bcaret/internal/read/format"
)

var (
	comment          = regexp.MustCompile(`(?m)[#%{}].*$`)
	declarationStart = regexp.MustCompile(`^(global\s+(bool|int)\s+[\pL_]|local(\s+[\pL_][\pL\w.]*)?\s*\([\pL\w.\s,]*(\)\s*(bool|int)\s|$)|define\s+[\pL_][\pL\w.]*(\s+[\pL\w]|\s*\())`)
	ruleStart        = regexp.MustCompile(`^\(\s*[\pL\w.]+\s*<[^<>]*>\s*\)\s*((?i:atoms)\s|[\pL\w.]+\s*<[^-])`)
)

// Recognise reports whether the start of a text is surely Moped's: after its comments
// comes a declaration, or an initial configuration and a statement.
func Recognise(opening string) bool {
	if !strings.ContainsAny(opening[:min(1, len(opening))], "gld({}") {
		return false
	}
	code := strings.TrimSpace(strings.Map(format.PlainBlank, comment.ReplaceAllString(opening, "")))
	return declarationStart.MatchString(code) || ruleStart.MatchString(code)
}
