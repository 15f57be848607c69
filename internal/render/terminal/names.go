package terminal

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

const (
	// longName is the length in bytes beyond which a name is shown only where it says something new.
	longName = 32
	// A word is shown up to wordSymbols symbols, or to the first that takes it past wordBytes.
	wordSymbols, wordBytes = 6, 48
	// shownValues is how many values a line lists.
	shownValues = 12
)

// spellAfter spells a name that follows another. Generated names, such as the
// points of one Java method, are long and differ only in their last words.
func spellAfter(previous, name string) string {
	if len(name) <= longName {
		return trace.Spell(name)
	}
	shared := 0
	for shared < min(len(previous), len(name)) && previous[shared] == name[shared] {
		shared++
	}
	lastWord := wordStart(name, len(name))
	cut := min(wordStart(name, shared), wordStart(name, max(0, lastWord-1)))
	if len(name)-cut > min(cut, longName) {
		return trace.Spell(name)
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
func spellWord(previous, separator string, symbols []string) string {
	var text strings.Builder
	for i, symbol := range symbols {
		if i > 0 {
			text.WriteString(separator)
		}
		if i == wordSymbols || text.Len() > wordBytes {
			text.WriteString("… " + trace.Count(len(symbols)-i).String() + " more")
			break
		}
		text.WriteString(spellAfter(previous, symbol))
		previous = symbol
	}
	return text.String()
}

// spellConfig spells a configuration, with only the top of a deep stack. Listing is nil for a model without variables.
func spellConfig(c trace.Config, listing *trace.Listing) string {
	switch {
	case listing == nil || !listing.Program:
		return trace.Spell(c.State) + "<" + spellWord("", " ", c.Stack) + ">"
	case len(c.Frames) == 0:
		return "the end of the program"
	}
	place := "line " + strconv.Itoa(c.Frames[0].Line) + " in " + trace.Spell(c.Stack[0])
	if len(c.Stack) > 1 {
		place += " (called from " + spellWord(c.Stack[0], ", ", c.Stack[1:]) + ")"
	}
	return place
}

// spellStart spells where evidence starts, with the values there.
func spellStart(e *trace.Evidence) string {
	text := spellConfig(e.Start, e.Listing)
	known := slices.DeleteFunc(trace.Gather(e.Start.Values()), func(v trace.Value) bool { return v.Value == trace.NotKnown })
	if len(known) > 0 {
		text += " with " + spellFew(trace.SpellValues(known))
	}
	return text
}

// at returns the word that goes before a configuration.
func at(e *trace.Evidence) string {
	if e.IsOfProgram() {
		return "at "
	}
	return "in "
}

// spellFew lists the first of some values.
func spellFew(values []string) string {
	if len(values) > shownValues+1 {
		values = append(values[:shownValues:shownValues], "and "+trace.Count(len(values)-shownValues).String()+" more")
	}
	return strings.Join(values, ", ")
}
