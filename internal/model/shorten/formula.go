package shorten

import (
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// shortestName is how far Formula shortens a name, in cells.
const shortestName = 14

// Formula fits printable text into some cells. It shortens the longest names
// first, so that the operators around them stay in sight.
func Formula(text string, cells int) string { return new(Distinct).Formula(text, cells) }

// A Distinct shortens several texts, and numbers the names that would come out alike.
type Distinct struct {
	wholes map[string][]string // by short form
}

// Formula is the function Formula, with a memory.
func (d *Distinct) Formula(text string, cells int) string {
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
		words[i] = d.name(word, longest)
	}
	return Middle(strings.Join(words, ""), cells)
}

// mostAlike bounds the names that are numbered for one short form.
const mostAlike = 99

func (d *Distinct) name(whole string, cells int) string {
	short := Name(whole, cells)
	if short == whole {
		return whole
	}
	number := slices.Index(d.wholes[short], whole)
	if number < 0 {
		if d.wholes == nil {
			d.wholes = map[string][]string{}
		}
		if number = len(d.wholes[short]); number == mostAlike {
			return short
		}
		d.wholes[short] = append(d.wholes[short], whole)
	}
	if number == 0 {
		return short
	}
	mark := "#" + strconv.Itoa(number+1)
	return Name(whole, cells-len(mark)) + mark
}

// splitNames cuts text into its names, quoted or not, and the single characters between them.
func splitNames(text string) []string {
	var words []string
	for text != "" {
		end := strings.IndexFunc(text, func(r rune) bool { return !logic.IsNameRune(r) })
		switch {
		case end < 0:
			end = len(text)
		case text[0] == '"':
			end = strings.IndexByte(text[1:], '"') + 2
		case end == 0:
			_, end = utf8.DecodeRuneInString(text)
		}
		words, text = append(words, text[:end]), text[end:]
	}
	return words
}
