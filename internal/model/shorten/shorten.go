// Package shorten fits text into a number of terminal cells.
package shorten

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/model/source"
)

const ellipsis = "…"

func fits(text string, cells int) bool { return len(text) <= cells || source.Width(text) <= cells }

// Middle returns printable text as it is if it fits, and otherwise its two ends around "…".
func Middle(text string, cells int) string {
	cells = max(cells, 1)
	if fits(text, cells) {
		return text
	}
	return ends(text, cells, cells/2)
}

// ends returns the two ends of a text that does not fit, of which the last gets some of the cells.
func ends(text string, cells, lastCells int) string {
	tail, used := len(text), 1
	for {
		_, size := utf8.DecodeLastRuneInString(text[:tail])
		width := source.Width(text[tail-size : tail])
		if used+width > lastCells+1 {
			break
		}
		tail, used = tail-size, used+width
	}
	head := 0
	for {
		_, size := utf8.DecodeRuneInString(text[head:])
		if used += source.Width(text[head : head+size]); used > cells {
			break
		}
		head += size
	}
	return text[:head] + ellipsis + text[tail:]
}

// serialCells is how much of its end a name keeps: generated names differ there, by a line or a serial number.
const serialCells = 10

// Name fits a printable name into some cells. A qualified name such as
// org_apache_fop_Fop__render_V__12 first loses its packages, so that class and method stay in sight.
func Name(name string, cells int) string {
	cells = max(cells, 1)
	if fits(name, cells) {
		return name
	}
	if first, end := packagesIn(name); end-first > len(ellipsis) {
		if first > cells/2 {
			first = min(first, strings.IndexFunc(name, isSeparator)+1)
		}
		if first <= cells/2 {
			name = name[:first] + ellipsis + name[end:]
		}
	}
	if fits(name, cells) {
		return name
	}
	return ends(name, cells, min(serialCells, cells/5))
}

func isSeparator(r rune) bool { return r == '_' || r == '.' || r == '/' }

// packagesIn returns the bounds of the words before a name's first capitalised
// one, without the first word or what ends in a double separator: those say what sort of name it is.
func packagesIn(name string) (first, end int) {
	var previous rune
	for i, r := range name {
		switch {
		case isSeparator(r) && (first == 0 || r == previous):
			first = i + 1
		case isSeparator(previous) && unicode.IsUpper(r):
			return first, i
		}
		previous = r
	}
	return 0, 0
}
