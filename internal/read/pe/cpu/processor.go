// Package cpu has the few kinds of instructions that the analysis tells apart, and
// notes where they jump and what they call. A Processor translates its own into them.
package cpu

import "github.com/bcaret/bcaret/internal/read/pe/image"

// A Processor is an instruction set, with its way to call procedures on Windows.
type Processor interface {
	Name() string
	// Decode returns the instruction at an address. Where there is none, its Op is Invalid and its Len 1.
	Decode(m *image.Image, at image.RVA) Inst
	Convention() Convention
}

// A Convention says how procedures call each other.
type Convention struct {
	Arguments []Reg    // for the first arguments; the others lie on the stack, after room for these
	Volatile  RegSet   // what a call may change
	Prologues [][]byte // code with which only a procedure starts
}
