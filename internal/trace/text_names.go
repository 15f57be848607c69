package trace

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/shorten"
	"github.com/bcaret/bcaret/internal/source"
)

const (
	nameCells    = 64  // the widest that a name is shown
	formulaCells = 240 // and a formula
	wordSymbols  = 6   // how many symbols of a stack are shown
	wordCells    = 90  // and how wide they may grow before the rest is dropped
	// A name of more than longName bytes is shown as its end alone, of about
	// nameEnd bytes, where the rest is that of the name before it.
	longName, nameEnd = 32, 8
)

// names spells names for a terminal, and never gives two of them one short form.
type names struct {
	short   map[string]string // by whole name
	uses    map[string]int    // by short form
	leftOut bool
}

func (n *names) name(name string) string { return n.fit(source.Printable(logic.Quote(name))) }

func (n *names) fit(whole string) string {
	if short, known := n.short[whole]; known {
		return short
	}
	short := shorten.Middle(whole, nameCells)
	if short == whole {
		return whole
	}
	if n.short == nil {
		n.short, n.uses = map[string]string{}, map[string]int{}
	}
	if n.uses[short]++; n.uses[short] > 1 {
		short = fmt.Sprintf("%s#%d", short, n.uses[short])
	}
	n.short[whole], n.leftOut = short, true
	return short
}

// nameAfter spells a name that follows another. Generated names, such as the
// points of one Java method, are long and differ only at the end.
func (n *names) nameAfter(previous, name string) string {
	if len(name) <= longName {
		return n.name(name)
	}
	shared := 0
	for shared < min(len(previous), len(name)-nameEnd) && previous[shared] == name[shared] {
		shared++
	}
	cut := strings.LastIndexFunc(name[:shared], func(r rune) bool { return r < utf8.RuneSelf && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if cut < longName/2 || len(name)-cut > longName {
		return n.name(name)
	}
	n.leftOut = true
	return "…" + source.Printable(name[cut:])
}

// word spells the first symbols of a word, the first of which follows a name.
func (n *names) word(previous string, symbols []string) string {
	var text strings.Builder
	for i, symbol := range symbols {
		if i > 0 {
			text.WriteByte(' ')
		}
		if i == wordSymbols || text.Len() > wordCells-min(len(symbol), nameCells) {
			n.leftOut = true
			fmt.Fprintf(&text, "… %s more", Count(len(symbols)-i))
			break
		}
		text.WriteString(n.nameAfter(previous, symbol))
		previous = symbol
	}
	return text.String()
}

func (n *names) config(c Config) string { return n.name(c.State) + "<" + n.word("", c.Stack) + ">" }

// formula shortens the long names in a formula, and then the formula.
func (n *names) formula(formula string) string {
	var text strings.Builder
	for rest := source.Printable(formula); rest != ""; {
		end := strings.IndexFunc(rest, func(r rune) bool { return !logic.IsNameRune(r) })
		if end < 0 {
			end = len(rest)
		} else if end == 0 {
			_, end = utf8.DecodeRuneInString(rest)
		}
		text.WriteString(n.fit(rest[:end]))
		rest = rest[end:]
	}
	short := shorten.Middle(text.String(), formulaCells)
	n.leftOut = n.leftOut || short != text.String()
	return short
}
