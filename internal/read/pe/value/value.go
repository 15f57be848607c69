// Package value has what the analysis knows of a machine word: a small set of
// terms, each an origin plus an offset.
package value

import (
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// A Value is one term, Base plus Offset, or a set of terms; see Table.Terms.
// The zero value is Unknown. Equal sets are equal Values.
type Value struct {
	Base   Base // negative for a set
	Offset int32
}

// A Base is an Origin's number in a Table.
type Base int32

// The bases that every table has.
const (
	unknownBase Base = iota
	IntegerBase
	ImageBase
	VectorBase
	ByteBase
	HalfBase
)

// Unknown may be anything, and equals nothing.
var Unknown Value

// Int returns an integer. Only its low 32 bits are followed.
func Int(n int32) Value { return Value{IntegerBase, n} }

// At returns an address in the image.
func At(at image.RVA) Value { return Value{ImageBase, int32(at)} }

// IsSet reports whether v has several terms.
func (v Value) IsSet() bool { return v.Base < 0 }

// Int returns the integer that v is, if it is one for sure.
func (v Value) Int() (int32, bool) { return v.Offset, v.Base == IntegerBase }

// Number is Int, also for a constant of another width.
func (v Value) Number() (int32, bool) {
	return v.Offset, v.Base == IntegerBase || v.Base == ByteBase || v.Base == HalfBase
}

// RVA returns the address in the image that v is, if it is one for sure.
func (v Value) RVA() (image.RVA, bool) { return image.RVA(v.Offset), v.Base == ImageBase }

// Plus adds to a term.
func (v Value) Plus(n int32) Value {
	if v.Base == unknownBase {
		return Unknown
	}
	return Value{v.Base, v.Offset + n}
}

// Key orders terms by base, then by offset.
func (v Value) Key() int64 { return int64(v.Base)<<32 + int64(v.Offset) }

// A Kind is a kind of Origin. Where a set must shrink, the earlier kinds stay.
type Kind uint8

const (
	Nothing  Kind = iota // of Unknown
	Result               // what API returned at Site; see Table.Via and Table.Alias for Of
	Output               // word Word of what API wrote through argument Index at Site; Of likewise
	Import               // the address of API
	Lookup               // what GetProcAddress returned at Site for the text Of, which depends on the caller
	Register             // what register Index held when the procedure was entered
	Argument             // parameter Index of the procedure at Site, where a run starts with it
	Literal              // a known text
	Joined               // several texts in a row
	Derived              // what the Derivation Index makes of the text Of
	Object               // any object of the class that has the number Site
	Fresh                // new memory or an unknown result, from the call at Site; Of tells several apart
	Content              // what the address Of held when the procedure was entered
	Shared               // anything that the program ever stores in the global Of
	Frame                // the stack pointer when the procedure at Site was entered
	Stack                // the stack pointer after the instruction at Site aligned it or moved it by an unknown amount
	Image                // the start of the image
	Element              // Of plus an unknown index
	Inside               // the place in the text behind Of that API found at Site: its end, or else the last character Index
	Distance             // from the base Site to Of
	Outcome              // a truth value, from a test of Of
	Integer              // zero
	Byte                 // zero, in memory that was written as one byte
	Half                 // likewise, as two
	Long                 // a constant of 64 bits; Site has its upper half
	Vectors              // the vector registers, as if they lay in memory
	Behind               // the cell that has the text behind the pointer Of
	Thread               // the thread's environment block, or with an Index the process's
)

// An Origin says where a value comes from. Its Kind says which fields count.
type Origin struct {
	API   *winapi.API
	Of    Value // a term
	Site  image.RVA
	Kind  Kind
	Index uint8
	Word  uint8
}

const (
	// FirstField is the Word of an Output that is the first of the fields which an API fills.
	FirstField = 128
	// Length is the Word of a Result that counts the characters of a text.
	Length = 1
	// Executable is the Word of a Result that is memory in which code can run.
	Executable = 2
)
