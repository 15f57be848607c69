package boolean

import (
	"regexp"
	"strings"

	"github.com/bcaret/bcaret/internal/read/format"
)

var (
	comment          = regexp.MustCompile(`//.*|(?s:/\*.*?\*/)`)
	declarationStart = regexp.MustCompile(`^((thread_local\s+)?decl\s+[\pL_${]|(dfs\s+)?(void\s|bool\s|bool\s*<\s*\d+\s*>)\s*[\pL\w$#-]+\s*\([^()]*(\)\s*begin\b|$))`)
)

// Recognise reports whether the start of a text is that of a Boolean program.
func Recognise(opening string) bool {
	if !strings.ContainsAny(opening[:min(1, len(opening))], "dvbt/") {
		return false
	}
	return declarationStart.MatchString(strings.TrimSpace(strings.Map(format.PlainBlank, comment.ReplaceAllString(opening, " "))))
}
