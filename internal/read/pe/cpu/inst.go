package cpu

import "github.com/bcaret/bcaret/internal/read/pe/image"

// An Op is a kind of instruction. A is its first operand and B its second.
type Op uint8

const (
	Invalid Op = iota // no instruction
	Halt              // control does not go on: int3, ud2, a fast fail
	Nop
	Other // leaves something unknown in A, if there is one, and in Clobbers

	Move   // also between vector registers and memory, and with an extension
	MoveIf // cmov
	Exchange
	Address    // lea
	Interleave // the low parts of the vectors A and B, each of B.Size bytes, side by side in A
	Add        // also inc
	Subtract   // also dec
	Multiply   // A = B times Factor; also shl
	And
	Or
	Xor
	Compare
	Test
	SetIf      // setcc
	CopyString // movs, of A.Size bytes a step
	FillString // stos

	Push
	Pop
	PushAll
	PopAll
	Enter
	Leave

	Jump
	Branch
	Call
	Return // A is the bytes to drop besides the return address
)

// Transfers reports whether the instruction ends a straight run.
func (op Op) Transfers() bool { return op <= Halt || op >= Jump }

// GoesOn reports whether control can reach the next instruction.
func (op Op) GoesOn() bool { return !op.Transfers() || op == Branch || op == Call }

// A Reg is a general register, of any width.
type Reg int8

// The registers that have a role. A processor gives its own these numbers.
const (
	NoReg        Reg = -1
	Result       Reg = 0 // also what FillString stores
	Counter      Reg = 1 // of CopyString and FillString; also a method's object
	Scratch      Reg = 2
	StackPointer Reg = 4
	FramePointer Reg = 5
	Source       Reg = 6 // of CopyString
	Destination  Reg = 7 // of CopyString and FillString
)

// Registers bounds their numbers.
const Registers = 16

// A RegSet has a bit for each Reg.
type RegSet uint16

// Has reports whether r is in the set.
func (s RegSet) Has(r Reg) bool { return s&(1<<r) != 0 }

// A Form says what an operand is.
type Form uint8

const (
	Absent    Form = iota
	Register       // Reg
	Immediate      // Number
	Memory         // at Reg + Index*Scale + Number
	Vector         // at byte Number of the vector registers, VectorSize bytes each
	Opaque         // anything else, such as a segment register, or a number of over 32 bits, whose low half is Number
	Thread         // as Memory, but in the thread's environment block: behind fs: on x86, and gs: on x86-64
)

// VectorSize is the size of the widest vector register.
const VectorSize = 64

// An Operand is a place or a number.
type Operand struct {
	Number  int32
	Form    Form
	Size    uint8 // in bytes
	Reg     Reg
	Index   Reg
	Scale   uint8
	InImage bool // Number is an image.RVA
}

// Is reports whether the operand is a register, or a part of it.
func (o Operand) Is(r Reg) bool { return o.Form == Register && o.Reg == r }

// Target returns the address that an immediate operand stands for.
func (o Operand) Target() (image.RVA, bool) {
	return image.RVA(o.Number), o.Form == Immediate && o.InImage
}

// A Condition is what a Branch, MoveIf or SetIf asks of an unsigned comparison.
type Condition uint8

const (
	OtherCondition Condition = iota
	Above
	AboveOrEqual
	Below
	BelowOrEqual
	Equal
	NotEqual
)

// A Merge is a copy of Size bytes, if any, between vector registers, which comes before an
// instruction's Op. It turns an instruction with three operands into one with two.
type Merge struct{ To, From, Size uint8 }

// An Inst is an instruction.
type Inst struct {
	A, B      Operand
	Factor    int32
	High      int32 // the upper half of a number that is moved to 8 bytes
	Clobbers  RegSet
	Op        Op
	Len       uint8
	Condition Condition
	Merge     Merge
	Unread    bool // the decoder knows only its length and what it may write
	Repeats   bool // has a rep prefix
	Odd       bool // no compiler emits it for a program, so it may well be data
}
