// Package x86 decodes the instructions of x86 and x86-64 into those of package cpu.
package x86

import (
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// The registers, by their numbers in an instruction. The roles in package cpu have the same.
const (
	AX cpu.Reg = iota
	CX
	DX
	BX
	SP
	BP
	SI
	DI
	R8
	R9
	R10
	R11
	R12
	R13
	R14
)

// A Processor is x86 if its words have 4 bytes, and x86-64 if they have 8.
type Processor struct{ WordSize int32 }

func (p Processor) Name() string {
	if p.WordSize == 4 {
		return "x86"
	}
	return "x86-64"
}

func (Processor) Decode(m *image.Image, at image.RVA) cpu.Inst { return Decode(m, at) }

func (p Processor) Convention() cpu.Convention {
	c := cpu.Convention{Volatile: 1<<AX | 1<<CX | 1<<DX, Prologues: prologues}
	if p.WordSize == 8 {
		c.Arguments, c.Volatile = []cpu.Reg{CX, DX, R8, R9}, c.Volatile|1<<R8|1<<R9|1<<R10|1<<R11
	}
	return c
}

var prologues = [][]byte{
	{0x55, 0x8b, 0xec}, {0x55, 0x89, 0xe5}, // push ebp; mov ebp, esp
	{0x8b, 0xff, 0x55},                                 // mov edi, edi; push ebp
	{0x55, 0x48, 0x89, 0xe5}, {0x55, 0x48, 0x8b, 0xec}, // push rbp; mov rbp, rsp
}
