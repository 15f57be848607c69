// Package shorten fits text into a number of terminal cells.
package shorten

import (
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/source"
)

// Middle returns printable text as it is if it fits, and otherwise its two
// ends around "…": long names tend to differ at the end.
func Middle(text string, cells int) string {
	cells = max(cells, 1)
	if len(text) <= cells || source.Width(text) <= cells {
		return text
	}
	room := cells - 1
	head, used := 0, 0
	for {
		_, size := utf8.DecodeRuneInString(text[head:])
		width := source.Width(text[head : head+size])
		if used+width > room/2 {
			break
		}
		head, used = head+size, used+width
	}
	tail := len(text)
	for {
		_, size := utf8.DecodeLastRuneInString(text[:tail])
		width := source.Width(text[tail-size : tail])
		if used+width > room {
			break
		}
		tail, used = tail-size, used+width
	}
	return text[:head] + "…" + text[tail:]
}
