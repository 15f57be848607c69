package findings

import (
	"regexp"
	"strings"

	"github.com/bcaret/bcaret/internal/model/source"
)

var colours = regexp.MustCompile("\x1b\\[[0-9;]*m")

// fit breaks the lines of a text that are wider than a terminal, unless its width is 0.
// It breaks only at spaces, so that a long value stays whole and can be searched for.
func fit(text string, width int) string {
	if width == 0 {
		return text
	}
	var b strings.Builder
	for line := range strings.Lines(text) {
		content := strings.TrimLeft(line, " ")
		indent := len(line) - len(content)
		hang := indent + 4
		b.WriteString(line[:indent])
		used := indent
		for i, word := range strings.Split(strings.TrimSuffix(content, "\n"), " ") {
			cells := source.Width(colours.ReplaceAllString(word, ""))
			if i > 0 && used > hang && used+1+cells > width {
				b.WriteString("\n" + strings.Repeat(" ", hang))
				used = hang
			} else if i > 0 {
				b.WriteString(" ")
				used++
			}
			b.WriteString(word)
			used += cells
		}
		b.WriteString("\n")
	}
	return b.String()
}
