package x86

import (
	"cmp"
	"math"
	"slices"

	asm "golang.org/x/arch/x86/x86asm"
)

func immediate(number int32) Operand { return Operand{Form: Immediate, Number: number, Size: 4} }

// classify gives an instruction its Op, and bends its operands to that Op's meaning.
func (d *decoder) classify(inst *Inst) {
	if !d.classifyControl(inst) && !d.classifyData(inst) && !d.classifyVector(inst) {
		d.classifyOther(inst)
	}
}

func (d *decoder) classifyControl(inst *Inst) bool {
	switch d.raw.Op {
	case asm.JMP:
		inst.Op = Jump
	case asm.CALL:
		inst.Op = Call
	case asm.RET:
		inst.Op, inst.A = Return, immediate(int32(uint16(inst.A.Number)))
	case asm.JA, asm.JAE, asm.JB, asm.JBE, asm.JE, asm.JNE:
		inst.Op, inst.Condition = Branch, d.condition()
	case asm.JG, asm.JGE, asm.JL, asm.JLE, asm.JO, asm.JNO, asm.JP, asm.JNP, asm.JS, asm.JNS, asm.JCXZ, asm.JECXZ, asm.JRCXZ, asm.XBEGIN:
		inst.Op = Branch
	case asm.LOOP, asm.LOOPE, asm.LOOPNE:
		inst.Op, inst.Clobbers = Branch, 1<<CX
	case asm.UD0, asm.UD1, asm.UD2, asm.HLT:
		inst.Op = Halt
	case asm.INT:
		const breakpoint, fastFail, assertion = 3, 0x29, 0x2c
		if n := inst.A.Number; n == breakpoint || n == fastFail {
			inst.Op = Halt
		} else {
			inst.Op, inst.A, inst.Clobbers, inst.Odd = Other, Operand{}, 1<<AX, n != assertion
		}
	case asm.LRET, asm.IRET, asm.IRETD, asm.IRETQ, asm.LJMP, asm.LCALL, asm.SYSRET, asm.SYSEXIT:
		inst.Op, inst.Odd = Invalid, true
	default:
		return false
	}
	return true
}

// condition reads the low half of the opcode of a jcc, cmovcc or setcc.
func (d *decoder) condition() Condition {
	return [16]Condition{2: Below, AboveOrEqual, Equal, NotEqual, BelowOrEqual, Above}[d.opcode&15]
}

var sameMeaning = [...]Op{
	asm.MOV: Move, asm.MOVZX: Move, asm.MOVSX: Move, asm.MOVSXD: Move, asm.MOVNTI: Move, asm.LEA: Address,
	asm.ADD: Add, asm.SUB: Subtract, asm.AND: And, asm.OR: Or, asm.XOR: Xor, asm.CMP: Compare, asm.TEST: Test,
	asm.XCHG: Exchange, asm.PUSH: Push, asm.POP: Pop, asm.PUSHAD: PushAll, asm.POPAD: PopAll,
	asm.PUSHFD: Push, asm.PUSHFQ: Push, asm.POPFD: Pop, asm.POPFQ: Pop, asm.ENTER: Enter, asm.LEAVE: Leave,
	asm.NOP: Nop, asm.CDQE: Nop, asm.PAUSE: Nop,
}

func (d *decoder) classifyData(inst *Inst) bool {
	op := d.raw.Op
	if int(op) < len(sameMeaning) && sameMeaning[op] != Invalid {
		inst.Op = sameMeaning[op]
		if isIdle(inst, uint8(d.image.WordSize)) {
			inst.Op = Nop
		}
		if number, ok := d.raw.Args[1].(asm.Imm); ok && op == asm.MOV && inst.A.Size == 8 {
			inst.High = int32(number >> 32)
		}
		return true
	}
	factor, hasFactor := d.raw.Args[2].(asm.Imm)
	switch {
	case op == asm.INC:
		inst.Op, inst.B = Add, immediate(1)
	case op == asm.DEC:
		inst.Op, inst.B = Subtract, immediate(1)
	case op == asm.SHL && inst.B.Form == Immediate:
		inst.Op, inst.B, inst.Factor = Multiply, inst.A, 1<<(inst.B.Number&63)
	case op == asm.IMUL && hasFactor:
		inst.Op, inst.Factor = Multiply, int32(factor)
	case op >= asm.CMOVA && op <= asm.CMOVS:
		inst.Op, inst.Condition = MoveIf, d.condition()
	case op >= asm.SETA && op <= asm.SETS:
		inst.Op, inst.Condition = SetIf, d.condition()
	case op == asm.CMPXCHG:
		inst.Op, inst.Clobbers = MoveIf, 1<<AX
	case op == asm.MOVSB, op == asm.MOVSW, op == asm.MOVSD, op == asm.MOVSQ:
		d.stringOp(inst, CopyString)
	case op == asm.STOSB, op == asm.STOSW, op == asm.STOSD, op == asm.STOSQ:
		d.stringOp(inst, FillString)
	default:
		return false
	}
	return true
}

// isIdle knows the instructions that serve as padding: mov edi, edi and lea esi, [esi].
func isIdle(inst *Inst, wordSize uint8) bool {
	a, b := inst.A, inst.B
	switch inst.Op {
	case Move, Exchange:
		return a == b && a.Size == wordSize
	case Address:
		return a.Size == wordSize && b.Form == Memory && a.Is(b.Reg) && b.Index == NoReg && b.Number == 0 && !b.InImage
	}
	return false
}

func (d *decoder) stringOp(inst *Inst, op Op) {
	size := uint8(d.raw.DataSize / 8)
	if d.raw.Op == asm.MOVSB || d.raw.Op == asm.STOSB {
		size = 1
	}
	inst.Op, inst.A, inst.B.Size = op, Operand{Form: Memory, Size: size, Reg: DI, Index: NoReg}, size
	inst.Repeats = slices.ContainsFunc(d.raw.Prefix[:], func(p asm.Prefix) bool { return p&0xff == asm.PrefixREP })
}

func (d *decoder) classifyVector(inst *Inst) bool {
	move := func(size uint8) { inst.Op, inst.A.Size, inst.B.Size = Move, size, size }
	lane := func(o *Operand, offset int32) {
		if o.Form == Vector {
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
		inst.Op, inst.B.Size = Interleave, 4
	case asm.PUNPCKLQDQ, asm.UNPCKLPD, asm.MOVLHPS:
		inst.Op, inst.B.Size = Interleave, 8
	case asm.PXOR, asm.XORPS, asm.XORPD:
		inst.Op = Xor
	default:
		return false
	}
	return true
}

func (d *decoder) classifyOther(inst *Inst) {
	inst.Op = Other
	writesFirst := false
	switch op := d.raw.Op; op {
	case asm.MUL, asm.DIV, asm.IDIV, asm.RDTSC, asm.RDMSR, asm.RDPMC, asm.XGETBV:
		inst.Clobbers = 1<<AX | 1<<DX
	case asm.IMUL:
		writesFirst = inst.B.Form != Absent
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
		inst.B, inst.Clobbers = Operand{}, 1<<CX|1<<DI
	case asm.CMPSB, asm.CMPSW, asm.CMPSD, asm.CMPSQ:
		inst.B, inst.Clobbers = Operand{}, 1<<CX|1<<SI|1<<DI
	case asm.PCMPESTRI, asm.PCMPISTRI:
		inst.Clobbers = 1 << CX
	case asm.XADD:
		writesFirst = true
		if inst.B.Form == Register {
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
		inst.A = Operand{}
	} else if inst.A.Size == 0 {
		inst.A.Size = widestStore
	}
}
