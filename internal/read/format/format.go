// Package format has what the front ends for other tools' files share: what
// they hand over, and their ways with names and memory. docs/formats.md says
// what each format becomes.
package format

import (
	"context"
	"fmt"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

// A Format names a kind of model file.
type Format string

const (
	Moped    Format = "moped"
	RSMCheck Format = "rsmcheck"
	Boolean  Format = "boolean"
	PDAAAL   Format = "pdaaal"
)

// A Result is what a file holds.
type Result struct {
	Format   Format
	Model    *pds.Model
	Warnings []source.Warning

	// Question is the file's own check, for a user who gives none.
	Question *logic.Check
	// NoStart says that the initial configurations are in another file, which was not named.
	NoStart *source.Error

	// Dialect is the language of formulas about a model with variables.
	Dialect *native.Dialect
	// Query is set if Moped can read the model.
	Query Query
}

// A Query reads what Moped takes on its command line, as the check that holds if Moped's answer is YES.
type Query func(context.Context, *source.File) (logic.Check, error)

// RuleBytes is about the memory that one rule takes in a model.
const RuleBytes = int(unsafe.Sizeof(pds.Rule{}) + unsafe.Sizeof(pds.Any))

// MakeRoom grows a model for more rules. If the whole text is known to be so
// many times what was read, it grows at once to the size that this suggests.
func MakeRoom(model *pds.Model, more int, times float64, guard *limit.Guard) {
	have := len(model.Rules)
	if have+more <= cap(model.Rules) {
		return
	}
	if have+more > 1000 { // fewer say too little
		more = max(more, int(1.05*times*float64(have+more))-have)
	}
	more = max(more, have)
	guard.Reserve((have + more) * RuleBytes)
	model.Grow(more, more+more/4)
}

// AppendWithin is append, if the longer list fits under the memory ceiling.
func AppendWithin[T any](guard *limit.Guard, list []T, item T) []T {
	if len(list) == cap(list) {
		guard.Reserve(3 * len(list) * int(unsafe.Sizeof(item)) / 2)
	}
	return append(list, item)
}

// IsBlank reports whether r is white space, or one of the invisible characters that come with pasted text.
func IsBlank(r rune) bool {
	return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u2060' || r == '\u200e' || r == '\u200f'
}

// PlainBlank returns a space for any blank but a line break, and another character as it is.
func PlainBlank(r rune) rune {
	if r != '\n' && IsBlank(r) {
		return ' '
	}
	return r
}

// IsQuote reports whether r is a double quote, straight or as a word processor sets it.
func IsQuote(r rune) bool { return r == '"' || r == '“' || r == '”' || r == '„' }

// UnusedName returns name, with as many primes as it takes to be none of taken.
func UnusedName(name string, taken func(string) bool) string {
	for taken(name) {
		name += "'"
	}
	return name
}

// Fresh adds a name that is like the given one, and not yet in names.
func Fresh[ID ~int32](names *pds.Names[ID], name string) ID {
	return names.Intern(UnusedName(name, names.Has))
}

// Quote puts a name from the file into a message, cut to a length that can be read.
func Quote(name string) string {
	const most = 120
	if utf8.RuneCountInString(name) > most {
		return fmt.Sprintf(`"%.*s…"`, most, name)
	}
	return `"` + name + `"`
}
