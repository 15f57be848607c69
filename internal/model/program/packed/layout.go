// Package packed keeps values as bit fields in words, and computes on them.
//
// A Layout places variables and compiles expressions, a Machine holds the words
// that those run on, and a Table numbers words. A cell is stored as its distance
// from the low end of its type, so a mask is all it takes to drop it.
package packed

import (
	"math/bits"

	"github.com/bcaret/bcaret/internal/model/program"
)

// A Field is the place of one cell. It lies within one word.
type Field struct {
	Low   int64  // the value that zero stands for
	Mask  uint64 // its bits in the word
	Word  int32
	id    int32 // counts the fields of a layout
	Shift uint8
}

// Get returns the value of the cell.
func (f *Field) Get(words []uint64) int64 { return int64(words[f.Word]&f.Mask>>(f.Shift&63)) + f.Low }

// Set stores a value, which must fit the cell's type.
func (f *Field) Set(words []uint64, value int64) {
	words[f.Word] = words[f.Word]&^f.Mask | uint64(value-f.Low)<<(f.Shift&63)
}

// An Offset counts bits from the start of a machine's words.
type Offset int

// Words returns how many words hold all bits before the offset.
func (o Offset) Words() int { return int(o+63) / 64 }

// Aligned returns the first offset from o on that starts a word.
func (o Offset) Aligned() Offset { return Offset(o.Words() * 64) }

// A Layout gives variables their fields. Variables that are never in use
// together may share bits. The zero value is empty. Once all are placed,
// it is safe for concurrent use, and so is all that it compiles.
type Layout struct {
	fields map[*program.Var][]Field
	count  int32
	end    Offset
}

// Add puts the cells of a variable from an offset on, and returns where they end.
func (l *Layout) Add(v *program.Var, at Offset) Offset { return l.AddWithSpare(v, at, 0) }

// AddWithSpare is Add, with room in each cell for so many values past those of its type.
func (l *Layout) AddWithSpare(v *program.Var, at Offset, spare int64) Offset {
	scalar := v.Type.Scalar()
	width := Offset(bits.Len64(uint64(scalar.High - scalar.Low + spare)))
	fields := make([]Field, v.Type.Cells())
	for i := range fields {
		if at%64+width > 64 {
			at = at.Aligned()
		}
		fields[i] = Field{Low: scalar.Low, id: l.count}
		if width > 0 {
			fields[i].Word, fields[i].Shift, fields[i].Mask = int32(at/64), uint8(at%64), (1<<width-1)<<(at%64)
		}
		l.count++
		at += width
	}
	if l.fields == nil {
		l.fields = map[*program.Var][]Field{}
	}
	l.fields[v], l.end = fields, max(l.end, at)
	return at
}

// Fields returns the field of each cell of a variable that has been placed.
func (l *Layout) Fields(v *program.Var) []Field { return l.fields[v] }

// A Machine is what compiled expressions run on. It serves one goroutine.
type Machine struct {
	Words  []uint64 // what Load reads
	Before []uint64 // what Old reads
	Args   []int64  // what Arg reads
	// Fault is set by an index out of bounds or a division by zero, after which
	// the result means nothing. It is for the caller to clear.
	Fault bool

	overflow bool
	unknowns []Unknown // during a search
	open     []int32   // by the id of a field: its index in unknowns, plus one
	fields   int32
}

// NewMachine returns a machine with room for all variables, and for at least so many words.
func (l *Layout) NewMachine(words int) *Machine {
	words = max(words, l.end.Words(), 1)
	return &Machine{Words: make([]uint64, words), Before: make([]uint64, words), fields: l.count}
}
