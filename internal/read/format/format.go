// Package format reads the models of other tools: Moped and PuMoC, RSMCheck,
// and PDAAAL. docs/formats.md says what each becomes.
//
// The readers stream: they hold the model, and only a window of the text.
// Inside them a mistake unwinds as a reached limit does, by limit.Stop.
package format

import (
	"unicode"
	"unsafe"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/input"
)

// A Format names a kind of model file.
type Format string

const (
	Moped    Format = "moped"
	RSMCheck Format = "rsmcheck"
	PDAAAL   Format = "pdaaal"
)

// A Result is what a file holds.
type Result struct {
	Format   Format
	Model    *pds.Model
	Warnings []input.Warning

	// Ask, of a PDAAAL instance, returns the file's own question. That is about
	// some initial configuration, not all, so Ask first puts a setup state before
	// them if there are several. The question is about Model.Init as it then stands.
	Ask func() logic.Check
}

// ruleBytes is about the memory that one rule takes in a model.
const ruleBytes = int(unsafe.Sizeof(pds.Rule{}) + unsafe.Sizeof(pds.Any))

// makeRoom grows a model for more rules. If the whole text is known to be so
// many times what was read, it grows at once to the size that this suggests.
func makeRoom(model *pds.Model, more int, times float64, guard *limit.Guard) {
	have := len(model.Rules)
	if have+more <= cap(model.Rules) {
		return
	}
	if have+more > 1000 { // fewer say too little
		more = max(more, int(1.05*times*float64(have+more))-have)
	}
	more = max(more, have)
	guard.Reserve((have + more) * ruleBytes)
	model.Grow(more, more+more/4)
}

// appendWithin is append, if the longer list fits under the memory ceiling.
func appendWithin[T any](guard *limit.Guard, list []T, item T) []T {
	if len(list) == cap(list) {
		guard.Reserve(3 * len(list) * int(unsafe.Sizeof(item)) / 2)
	}
	return append(list, item)
}

// IsBlank reports whether r is white space, or one of the invisible characters that come with pasted text.
func IsBlank(r rune) bool {
	return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u2060' || r == '\u200e' || r == '\u200f'
}

// isQuote reports whether r is a double quote, straight or as a word processor sets it.
func isQuote(r rune) bool { return r == '"' || r == '“' || r == '”' || r == '„' }

// unusedName returns name, with as many primes as it takes to be none of taken.
func unusedName(name string, taken func(string) bool) string {
	for taken(name) {
		name += "'"
	}
	return name
}

// fresh adds a name that is like the given one, and not yet in names.
func fresh[ID ~int32](names *pds.Names[ID], name string) ID {
	return names.Intern(unusedName(name, names.Has))
}
