package x86

import (
	"cmp"
	"math"
	"slices"

	asm "golang.org/x/arch/x86/x86asm"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
)

func immediate(number int32) cpu.Operand {
	return cpu.Operand{Form: cpu.Immediate, Number: number, Size: 4}
}

// classify gives an instruction its Op, and bends its operands to that Op's meaning.
func (d *decoder) classify(inst *cpu.Inst) {
	if !d.classifyControl(inst) && !d.classifyData(inst) && !d.classifyVector(inst) {
		d.classifyOther(inst)
	}
}

func (d *decoder) classifyControl(inst *cpu.Inst) bool {
	switch d.raw.Op {
	case asm.JMP:
		inst.Op = cpu.Jump
	case asm.CALL:
		inst.Op = cpu.Call
	case asm.RET:
		inst.Op, inst.A = cpu.Return, immediate(int32(uint16(inst.A.Number)))
	case asm.JA, asm.JAE, asm.JB, asm.JBE, asm.JE, asm.JNE:
		inst.Op, inst.Condition = cpu.Branch, d.condition()
	case asm.JG, asm.JGE, asm.JL, asm.JLE, asm.JO, asm.JNO, asm.JP, asm.JNP, asm.JS, asm.JNS, asm.JCXZ, asm.JECXZ, asm.JRCXZ, asm.XBEGIN:
		inst.Op = cpu.Branch
	case asm.LOOP, asm.LOOPE, asm.LOOPNE:
		inst.Op, inst.Clobbers = cpu.Branch, 1<<CX
	case asm.UD0, asm.UD1, asm.UD2, asm.HLT:
		inst.Op = cpu.Halt
	case asm.INT:
		const breakpoint, fastFail, assertion = 3, 0x29, 0x2c
		if n := inst.A.Number; n == breakpoint || n == fastFail {
			inst.Op = cpu.Halt
		} else {
			inst.Op, inst.A, inst.Clobbers, inst.Odd = cpu.Other, cpu.Operand{}, 1<<AX, n != assertion
		}
	case asm.LRET, asm.IRET, asm.IRETD, asm.IRETQ, asm.LJMP, asm.LCALL, asm.SYSRET, asm.SYSEXIT:
		inst.Op, inst.Odd = cpu.Invalid, true
	default:
		return false
	}
	return true
}

// condition reads the low half of the opcode of a jcc, cmovcc or setcc.
func (d *decoder) condition() cpu.Condition {
	return [16]cpu.Condition{2: cpu.Below, cpu.AboveOrEqual, cpu.Equal, cpu.NotEqual, cpu.BelowOrEqual, cpu.Above}[d.opcode&15]
}

var sameMeaning = [...]cpu.Op{
	asm.MOV: cpu.Move, asm.MOVZX: cpu.Move, asm.MOVSX: cpu.Move, asm.MOVSXD: cpu.Move, asm.MOVNTI: cpu.Move, asm.LEA: cpu.Address,
	asm.ADD: cpu.Add, asm.SUB: cpu.Subtract, asm.AND: cpu.And, asm.OR: cpu.Or, asm.XOR: cpu.Xor, asm.CMP: cpu.Compare, asm.TEST: cpu.Test,
	asm.XCHG: cpu.Exchange, asm.PUSH: cpu.Push, asm.POP: cpu.Pop, asm.PUSHAD: cpu.PushAll, asm.POPAD: cpu.PopAll,
	asm.PUSHFD: cpu.Push, asm.PUSHFQ: cpu.Push, asm.POPFD: cpu.Pop, asm.POPFQ: cpu.Pop, asm.ENTER: cpu.Enter, asm.LEAVE: cpu.Leave,
	asm.NOP: cpu.Nop, asm.CDQE: cpu.Nop, asm.PAUSE: cpu.Nop,
}

func (d *decoder) classifyData(inst *cpu.Inst) bool {
	op := d.raw.Op
	if int(op) < len(sameMeaning) && sameMeaning[op] != cpu.Invalid {
		inst.Op = sameMeaning[op]
		if isIdle(inst, uint8(d.image.WordSize)) {
			inst.Op = cpu.Nop
		}
		if number, ok := d.raw.Args[1].(asm.Imm); ok && op == asm.MOV && inst.A.Size == 8 {
			inst.High = int32(number >> 32)
		}
		return true
	}
	factor, hasFactor := d.raw.Args[2].(asm.Imm)
	switch {
	case op == asm.INC:
		inst.Op, inst.B = cpu.Add, immediate(1)
	case op == asm.DEC:
		inst.Op, inst.B = cpu.Subtract, immediate(1)
	case op == asm.SHL && inst.B.Form == cpu.Immediate:
		inst.Op, inst.B, inst.Factor = cpu.Multiply, inst.A, 1<<(inst.B.Number&63)
	case op == asm.IMUL && hasFactor:
		inst.Op, inst.Factor = cpu.Multiply, int32(factor)
	case op >= asm.CMOVA && op <= asm.CMOVS:
		inst.Op, inst.Condition = cpu.MoveIf, d.condition()
	case op >= asm.SETA && op <= asm.SETS:
		inst.Op, inst.Condition = cpu.SetIf, d.condition()
	case op == asm.CMPXCHG:
		inst.Op, inst.Clobbers = cpu.MoveIf, 1<<AX
	case op == asm.MOVSB, op == asm.MOVSW, op == asm.MOVSD, op == asm.MOVSQ:
		d.stringOp(inst, cpu.CopyString)
	case op == asm.STOSB, op == asm.STOSW, op == asm.STOSD, op == asm.STOSQ:
		d.stringOp(inst, cpu.FillString)
	default:
		return false
	}
	return true
}

// isIdle knows the instructions that serve as padding: mov edi, edi and lea esi, [esi].
func isIdle(inst *cpu.Inst, wordSize uint8) bool {
	a, b := inst.A, inst.B
	switch inst.Op {
	case cpu.Move, cpu.Exchange:
		return a == b && a.Size == wordSize
	case cpu.Address:
		return a.Size == wordSize && b.Form == cpu.Memory && a.Is(b.Reg) && b.Index == cpu.NoReg && b.Number == 0 && !b.InImage
	}
	return false
}

func (d *decoder) stringOp(inst *cpu.Inst, op cpu.Op) {
	size := uint8(d.raw.DataSize / 8)
	if d.raw.Op == asm.MOVSB || d.raw.Op == asm.STOSB {
		size = 1
	}
	inst.Op, inst.A, inst.B.Size = op, cpu.Operand{Form: cpu.Memory, Size: size, Reg: DI, Index: cpu.NoReg}, size
	inst.Repeats = slices.ContainsFunc(d.raw.Prefix[:], func(p asm.Prefix) bool { return p&0xff == asm.PrefixREP })
}

func (d *decoder) classifyVector(inst *cpu.Inst) bool {
	move := func(size uint8) { inst.Op, inst.A.Size, inst.B.Size = cpu.Move, size, size }
	lane := func(o *cpu.Operand, offset int32) {
		if o.Form == cpu.Vector {
			o.Number += offset
		}
	}
	third, _ := d.raw.Args[2].(asm.Imm)
	switch d.raw.Op {
	case asm.MOVD, asm.MOVSS:
		move(4)
	case asm.MOVQ, asm.MOVSD_XMM, asm.MOVLPS, asm.MOVLPD:
		move(8)
	case asm.MOVHPS, asm.MOVHPD:
		move(8)
		lane(&inst.A, 8)
		lane(&inst.B, 8)
	case asm.PINSRD:
		move(4)
		lane(&inst.A, 4*int32(third&3))
	case asm.PINSRQ:
		move(8)
		lane(&inst.A, 8*int32(third&1))
	case asm.PEXTRD:
		move(4)
		lane(&inst.B, 4*int32(third&3))
	case asm.PEXTRQ:
		move(8)
		lane(&inst.B, 8*int32(third&1))
	case asm.MOVUPS, asm.MOVAPS, asm.MOVUPD, asm.MOVAPD, asm.MOVDQU, asm.MOVDQA,
		asm.LDDQU, asm.MOVNTDQ, asm.MOVNTPS, asm.MOVNTPD:
		move(max(inst.A.Size, inst.B.Size))
	case asm.PUNPCKLDQ, asm.UNPCKLPS:
		inst.Op, inst.B.Size = cpu.Interleave, 4
	case asm.PUNPCKLQDQ, asm.UNPCKLPD, asm.MOVLHPS:
		inst.Op, inst.B.Size = cpu.Interleave, 8
	case asm.PXOR, asm.XORPS, asm.XORPD:
		inst.Op = cpu.Xor
	default:
		return false
	}
	return true
}

func (d *decoder) classifyOther(inst *cpu.Inst) {
	inst.Op = cpu.Other
	writesFirst := false
	switch op := d.raw.Op; op {
	case asm.MUL, asm.DIV, asm.IDIV, asm.RDTSC, asm.RDMSR, asm.RDPMC, asm.XGETBV:
		inst.Clobbers = 1<<AX | 1<<DX
	case asm.IMUL:
		writesFirst = inst.B.Form != cpu.Absent
		if !writesFirst {
			inst.Clobbers = 1<<AX | 1<<DX
		}
	case asm.CMPXCHG8B, asm.CMPXCHG16B:
		inst.Clobbers, writesFirst = 1<<AX|1<<DX, true
	case asm.CDQ, asm.CQO, asm.CWD:
		inst.Clobbers = 1 << DX
	case asm.CWDE, asm.CBW, asm.LAHF:
		inst.Clobbers = 1 << AX
	case asm.CPUID, asm.RDTSCP, asm.SYSCALL, asm.SYSENTER:
		inst.Clobbers = 1<<AX | 1<<CX | 1<<DX
		if op == asm.CPUID {
			inst.Clobbers |= 1 << BX
		}
	case asm.LODSB, asm.LODSW, asm.LODSD, asm.LODSQ:
		inst.Clobbers = 1<<AX | 1<<SI
	case asm.SCASB, asm.SCASW, asm.SCASD, asm.SCASQ:
		inst.B, inst.Clobbers = cpu.Operand{}, 1<<CX|1<<DI
	case asm.CMPSB, asm.CMPSW, asm.CMPSD, asm.CMPSQ:
		inst.B, inst.Clobbers = cpu.Operand{}, 1<<CX|1<<SI|1<<DI
	case asm.PCMPESTRI, asm.PCMPISTRI:
		inst.Clobbers = 1 << CX
	case asm.XADD:
		writesFirst = true
		if inst.B.Form == cpu.Register {
			inst.Clobbers = 1 << inst.B.Reg
		}
	case asm.ARPL, asm.LDS, asm.LES:
		writesFirst, inst.Odd = true, true
	case asm.AAA, asm.AAD, asm.AAM, asm.AAS, asm.DAA, asm.DAS, asm.BOUND, asm.INTO, asm.ICEBP,
		asm.IN, asm.INSB, asm.INSW, asm.INSD, asm.OUT, asm.OUTSB, asm.OUTSW, asm.OUTSD, asm.CLI, asm.STI, asm.XLATB:
		inst.Clobbers, inst.Odd = 1<<AX, true
	case asm.BT, asm.COMISS, asm.COMISD, asm.UCOMISS, asm.UCOMISD, asm.PTEST, asm.LDMXCSR, asm.CLFLUSH,
		asm.PREFETCHNTA, asm.PREFETCHT0, asm.PREFETCHT1, asm.PREFETCHT2, asm.PREFETCHW:
	case asm.FST, asm.FSTP, asm.FIST, asm.FISTP, asm.FISTTP, asm.FBSTP, asm.FNSTCW, asm.FNSTSW:
		const extended = 10 // for which x86asm has no size
		writesFirst, inst.A.Size = true, cmp.Or(inst.A.Size, extended)
	case asm.FNSTENV:
		writesFirst, inst.A.Size = true, 28
	case asm.FNSAVE:
		writesFirst, inst.A.Size = true, 108
	case asm.FXSAVE, asm.FXSAVE64:
		writesFirst, inst.A.Size = true, math.MaxUint8
	default:
		writesFirst = op < asm.F2XM1 || op > asm.FYL2XP1 // the rest of the x87 instructions only read
	}
	if !writesFirst {
		inst.A = cpu.Operand{}
	} else if inst.A.Size == 0 {
		inst.A.Size = widestStore
	}
}
