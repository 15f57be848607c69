package delphi

import (
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

// Simplify replaces an instruction by what it comes to, where it calls the runtime or belongs to a frame for exceptions.
func (p *Program) Simplify(at image.RVA, inst *cpu.Inst) {
	variable := cpu.Operand{Form: cpu.Memory, Reg: x86.AX, Index: cpu.NoReg, Size: 4}
	simple := *inst
	switch code := p.image.From(at); inst.Op {
	case cpu.Call:
		switch p.callee(at) {
		case Clears:
			simple = cpu.Inst{Op: cpu.Move, A: variable, B: cpu.Operand{Form: cpu.Immediate, Size: 4}}
		case Assigns:
			simple = cpu.Inst{Op: cpu.Move, A: variable, B: cpu.Operand{Form: cpu.Register, Reg: x86.DX, Size: 4}}
		case Keeps, EndsExcept:
			simple = cpu.Inst{Op: cpu.Nop}
		case Raises:
			simple = cpu.Inst{Op: cpu.Halt}
		}
	case cpu.Jump:
		if target, direct := inst.A.Target(); direct && p.RoutineAt(target) == Raises {
			simple = cpu.Inst{Op: cpu.Halt}
		}
	case cpu.Xor:
		// An exception is taken to come at the start of its try block.
		if matches(code, "?? ?? 55 68 ?? ?? ?? ?? 64 ff ?? 64 89") {
			if body, ok := p.exceptBlock(at + 4); ok {
				simple = cpu.Inst{Op: cpu.Branch, A: cpu.Operand{Form: cpu.Immediate, Size: 4, InImage: true, Number: int32(body)}, Clobbers: 1 << inst.A.Reg}
			}
		}
	case cpu.Push:
		if matches(code, "68 ?? ?? ?? ?? 64 ff") { // a handler is no procedure
			simple.A = cpu.Operand{Form: cpu.Opaque, Size: 4}
		}
	case cpu.Add:
		// A constructor has a frame only if it also allocates, so its stack would have two heights.
		if matches(code, "83 c4 f0 e8") && p.callee(at+3) == StartsObject || matches(p.image.From(at-7), endOfConstructor) {
			simple = cpu.Inst{Op: cpu.Nop}
		}
	case cpu.Pop:
		if matches(code, endOfConstructor) {
			simple = cpu.Inst{Op: cpu.Nop}
		}
	}
	simple.Len = inst.Len
	*inst = simple
}

// endOfConstructor is pop fs:[0]; add esp, 12.
const endOfConstructor = "64 8f 05 00 00 00 00 83 c4 0c"

// callee returns the routine that an instruction calls.
func (p *Program) callee(at image.RVA) Routine {
	if target, ok := p.target(at, "e8"); ok {
		return p.RoutineAt(target)
	}
	return None
}

// target returns where an instruction of five bytes leads, if it has an opcode.
func (p *Program) target(at image.RVA, opcode string) (image.RVA, bool) {
	distance, ok := p.image.Uint(at+1, 4)
	return at + 5 + image.RVA(distance), ok && matches(p.image.From(at), opcode)
}

// exceptBlock returns the code that runs after an exception, given the place of its handler's address.
// A handler jumps to the runtime. What follows it is a jump back to a finally block, a table of classes, or that code.
func (p *Program) exceptBlock(pointer image.RVA) (image.RVA, bool) {
	const mostClasses = 32
	address, _ := p.image.Uint(pointer, 4)
	handler, ok := p.image.RVA(address)
	if _, jumps := p.target(handler, "e9"); !ok || !jumps {
		return 0, false
	}
	body := handler + 5
	if classes, _ := p.image.Uint(body, 4); classes > 0 && classes <= mostClasses {
		address, _ = p.image.Uint(body+8, 4)
		return p.image.RVA(address)
	}
	next := x86.Decode(p.image, body)
	target, _ := next.A.Target()
	return body, next.Op != cpu.Jump || target > handler
}
