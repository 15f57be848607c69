package trace

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/model/source"
)

const (
	// longName is the length in bytes beyond which a name is shown only where it says something new.
	longName = 32
	// A word is shown up to wordSymbols symbols, or to the first that takes it past wordBytes.
	wordSymbols, wordBytes = 6, 48
)

// spellAfter spells a name that follows another. Generated names, such as the
// points of one Java method, are long and differ only in their last words.
func spellAfter(previous, name string) string {
	if len(name) <= longName {
		return Spell(name)
	}
	shared := 0
	for shared < min(len(previous), len(name)) && previous[shared] == name[shared] {
		shared++
	}
	lastWord := wordStart(name, len(name))
	cut := min(wordStart(name, shared), wordStart(name, max(0, lastWord-1)))
	if len(name)-cut > min(cut, longName) {
		return Spell(name)
	}
	return "…" + source.Printable(name[cut:])
}

// wordStart returns where the word starts that goes up to an offset.
func wordStart(name string, offset int) int {
	return 1 + strings.LastIndexFunc(name[:offset], func(r rune) bool {
		return r < utf8.RuneSelf && !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
}

// spellWord spells the first symbols of a word that follows a name.
func spellWord(previous string, symbols []string) string {
	var text strings.Builder
	for i, symbol := range symbols {
		if i > 0 {
			text.WriteByte(' ')
		}
		if i == wordSymbols || text.Len() > wordBytes {
			text.WriteString("… " + Count(len(symbols)-i).String() + " more")
			break
		}
		text.WriteString(spellAfter(previous, symbol))
		previous = symbol
	}
	return text.String()
}

// String spells the configuration, with only the top of a deep stack.
func (c Config) String() string { return Spell(c.State) + "<" + spellWord("", c.Stack) + ">" }
