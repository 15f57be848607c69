package golang

import (
	"strings"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

// Simplify replaces what the compiler adds to a function by what it comes to: the growth of
// the stack, the collector's write barrier, the calls that copy and clear memory, and panics.
func (p *Program) Simplify(at image.RVA, inst *cpu.Inst) {
	target, direct := inst.A.Target()
	if !direct || inst.Op != cpu.Call && inst.Op != cpu.Branch || p.Around(at) == nil {
		return
	}
	simple := *inst
	switch callee := p.Around(target); {
	case callee == nil:
	case inst.Op == cpu.Branch:
		if inst.Condition != cpu.OtherCondition && target > at && p.growsStack(target, callee) {
			simple = cpu.Inst{Op: cpu.Nop}
		}
	case isWriteBarrier(callee.Name):
		simple = p.writeBarrier(callee.Name)
	case callee.Name == "runtime.duffcopy", callee.Name == "runtime.duffzero":
		simple = p.duff(callee, target)
	case neverReturns(callee.Name):
		simple = cpu.Inst{Op: cpu.Halt}
	}
	simple.Len = inst.Len
	*inst = simple
}

// growsStack reports whether some code saves the arguments and calls for a larger stack, after which the function starts again.
func (p *Program) growsStack(at image.RVA, in *Function) bool {
	const longest = 320 // two moves for each register
	for in.End-at < longest && at < in.End {
		inst := x86.Decode(p.image, at)
		if inst.Op != cpu.Nop && (inst.Op != cpu.Move || inst.A.Form != cpu.Memory) {
			target, _ := inst.A.Target()
			callee := p.Around(target)
			return inst.Op == cpu.Call && callee != nil && strings.HasPrefix(callee.Name, "runtime.morestack")
		}
		at += image.RVA(inst.Len)
	}
	return false
}

func isWriteBarrier(name string) bool {
	return strings.HasPrefix(strings.TrimPrefix(name, "runtime."), "gcWriteBarrier")
}

// Before Go 1.21 the barrier makes the store itself, of the register that its name ends with.
var storedRegisters = map[string]cpu.Reg{"": x86.AX, "CX": x86.CX, "DX": x86.DX, "BX": x86.BX, "BP": x86.BP, "SI": x86.SI, "R8": x86.R8, "R9": x86.R9}

func (p *Program) writeBarrier(name string) cpu.Inst {
	word := uint8(p.image.WordSize)
	if reg, ok := storedRegisters[strings.TrimPrefix(name, "runtime.gcWriteBarrier")]; ok {
		return cpu.Inst{Op: cpu.Move, A: through(x86.DI, word), B: cpu.Operand{Form: cpu.Register, Reg: reg, Size: word}}
	}
	// Since then it returns a place in the collector's buffer.
	if word == 4 {
		return cpu.Inst{Op: cpu.Other, Clobbers: 1 << x86.DI}
	}
	return cpu.Inst{Op: cpu.Other, Clobbers: 1 << x86.R11}
}

func through(reg cpu.Reg, size uint8) cpu.Operand {
	return cpu.Operand{Form: cpu.Memory, Reg: reg, Index: cpu.NoReg, Size: size}
}

// duff stands for a call into the middle of a long row of moves (Duff's device).
func (p *Program) duff(f *Function, at image.RVA) cpu.Inst {
	const most = 248
	inst := cpu.Inst{Op: cpu.Other, Clobbers: 1 << x86.DI}
	var size int32
	var first *cpu.Operand
	for at < f.End && size < most {
		step := x86.Decode(p.image, at)
		if step.Op.Transfers() {
			break
		}
		if step.A.Form == cpu.Memory && (step.Op == cpu.Move || step.Op == cpu.FillString) {
			size += int32(step.A.Size)
			if first == nil {
				first = &step.A
			}
		}
		at += image.RVA(step.Len)
	}
	if first == nil {
		return inst
	}
	inst.A = *first
	inst.A.Size = uint8(min(size, most))
	if f.Name == "runtime.duffcopy" {
		inst.Op, inst.B, inst.Clobbers = cpu.Move, through(x86.SI, inst.A.Size), 1<<x86.DI|1<<x86.SI
	}
	return inst
}

func neverReturns(name string) bool {
	name, ok := strings.CutPrefix(name, "runtime.")
	if !ok || strings.HasPrefix(name, "panicCheck") {
		return false
	}
	return strings.HasPrefix(name, "panic") || strings.HasPrefix(name, "goPanic") || name == "gopanic" || name == "throw" || name == "Goexit" || name == "block"
}
