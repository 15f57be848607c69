// Package shorten fits text into a number of terminal cells.
package shorten

import (
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/logic"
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

// shortestName is how far Formula shortens a name, in cells.
const shortestName = 14

// Formula fits printable text into some cells. It shortens the longest names
// first, so that the operators around them stay in sight.
func Formula(text string, cells int) string {
	if len(text) <= cells {
		return text
	}
	words := splitNames(text)
	widths := make([]int, len(words))
	for i, word := range words {
		widths[i] = source.Width(word)
	}
	longest := shortestName + sort.Search(max(cells-shortestName, 0), func(extra int) bool {
		total := 0
		for _, width := range widths {
			total += min(width, shortestName+extra+1)
		}
		return total > cells
	})
	for i, word := range words {
		words[i] = Middle(word, longest)
	}
	return Middle(strings.Join(words, ""), cells)
}

// splitNames cuts text into its names and the single characters between them.
func splitNames(text string) []string {
	var words []string
	for text != "" {
		end := strings.IndexFunc(text, func(r rune) bool { return !logic.IsNameRune(r) })
		switch end {
		case -1:
			end = len(text)
		case 0:
			_, end = utf8.DecodeRuneInString(text)
		}
		words, text = append(words, text[:end]), text[end:]
	}
	return words
}
