// Package format reads the models of other tools: Moped and PuMoC, RSMCheck,
// and PDAAAL. docs/formats.md says what each becomes.
//
// The readers stream: they hold the model, and only a window of the text.
// Inside them a mistake unwinds as a reached limit does, by limit.Stop.
package format

import (
	"unicode"
	"unsafe"

	"github.com/bcaret/bcaret/internal/input"
	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/pds"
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

	// Question is what a PDAAAL instance asks. It is a formula about
	// Model.Init as it stands, setup states included.
	Question *logic.Check
}

// ruleBytes is about the memory that one rule takes in a model.
const ruleBytes = int(unsafe.Sizeof(pds.Rule{}) + unsafe.Sizeof(pds.Any))

// IsBlank reports whether r is white space, or one of the invisible characters that come with pasted text.
func IsBlank(r rune) bool {
	return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u2060' || r == '\u200e' || r == '\u200f'
}

// isQuote reports whether r is a double quote, straight or as a word processor sets it.
func isQuote(r rune) bool { return r == '"' || r == '“' || r == '”' || r == '„' }
