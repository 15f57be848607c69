package pe

import (
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// A constant is a value or a text that formulas can name, as it stays after the analysis.
type constant struct {
	name     string
	number   uint32
	isNumber bool
	api      *winapi.API // whose result or output it is
	opened   *constant   // the name that a handle was opened with
	listed   bool        // for constantsOf

	// Of a text:
	pieces      []piece
	forPatterns string      // in lower case, with a gap for each unknown part
	sources     []*constant // the results and outputs of APIs that went into it
}

// A piece is a known or an unknown part of a text.
type piece struct {
	spelling string // for an unknown part, its name
	display  string // for an unknown part, what people are shown; empty for a known one
}

func (k *constant) setText(pieces []piece) {
	var line strings.Builder
	for _, p := range pieces {
		if p.display == "" {
			line.WriteString(strings.ToLower(p.spelling))
		} else {
			line.WriteString(gap)
		}
	}
	k.pieces, k.forPatterns = pieces, line.String()
}

// isName reports whether a text says enough to be taken for the same as another with its spelling.
// One with a part from who knows where must have a few letters that are known.
func (k *constant) isName() bool {
	const fewestLetters = 6
	if k.pieces != nil && strings.Trim(k.forPatterns, `\/.:*" `) == "" {
		return false
	}
	nameless := slices.ContainsFunc(k.pieces, func(p piece) bool { return p.spelling == unknownPart })
	return !nameless || len(k.forPatterns)-strings.Count(k.forPatterns, gap) >= fewestLetters
}

func (k *constant) isResultOf(api string) bool {
	return k.api != nil && slices.Contains(k.api.Names, api)
}

func (k *constant) comesFrom(api string) bool {
	return k.isResultOf(api) || slices.ContainsFunc(k.sources, func(source *constant) bool { return source.isResultOf(api) })
}

func (k *constant) parts() (names []string) {
	for _, source := range k.sources {
		names = append(names, source.name)
	}
	return names
}

// words splits a text as a command line, in lower case. An unknown part lies within a word.
func (k *constant) words() []string {
	var line strings.Builder
	for _, p := range k.pieces {
		if p.display == "" {
			line.WriteString(strings.ToLower(p.spelling))
		} else {
			line.WriteString(gap + strings.NewReplacer(" ", "_", ",", "_", `"`, "_").Replace(p.spelling) + gap)
		}
	}
	return strings.FieldsFunc(line.String(), func(r rune) bool { return strings.ContainsRune(" \t\r\n\"',&|<>", r) })
}

// display spells a text for people.
func (k *constant) display() string {
	var text strings.Builder
	for _, p := range k.pieces {
		if p.display == "" {
			text.WriteString(p.spelling)
		} else {
			text.WriteString("‹" + p.display + "›")
		}
	}
	return text.String()
}

// isOpaque reports whether nothing is known of a text, not even the API that it comes from.
func (k *constant) isOpaque() bool {
	return len(k.pieces) == 1 && k.pieces[0].display == unknownPart
}

const unknownPart = "…"
