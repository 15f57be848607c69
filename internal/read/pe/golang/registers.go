package golang

import (
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

// This file has the roles of the registers, from "Go internal ABI specification" in Go's source.

// Registers has those for arguments and for results, in order, where Program.InRegisters is set.
var Registers = [...]cpu.Reg{x86.AX, x86.BX, x86.CX, x86.DI, x86.SI, x86.R8, x86.R9, x86.R10, x86.R11}

const (
	// Closure has the function value that is being called.
	Closure = x86.DX
	// ZeroVector is the vector register that always holds zero, where Program.InRegisters is set.
	ZeroVector = 15
)

// Volatile has all registers but the stack's and, on x86-64, the frame's and the goroutine's.
func (p *Program) Volatile() cpu.RegSet {
	if p.image.WordSize == 4 {
		return 0xff &^ (1 << x86.SP)
	}
	return ^cpu.RegSet(1<<x86.SP | 1<<x86.BP | 1<<x86.R14)
}
