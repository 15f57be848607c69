package x86

import (
	"golang.org/x/arch/x86/x86asm"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
)

// decodeVector decodes an instruction of VEX, EVEX or XOP. x86asm lacks many, and
// gives their memory no RIP base, so it is asked only for the size of that memory.
func (d *decoder) decodeVector(known bool) cpu.Inst {
	size := uint8(widestStore)
	if known {
		for _, arg := range d.raw.Args {
			if memory, ok := arg.(x86asm.Mem); ok && d.raw.MemBytes > 0 {
				size, d.displacement, d.compressed = uint8(d.raw.MemBytes), int32(memory.Disp), false
			}
		}
	}
	if d.page == map0F && d.opcode == 0x77 {
		if d.vectorSize == 16 { // vzeroupper leaves the parts that hold values
			return cpu.Inst{Op: cpu.Nop}
		}
		return cpu.Inst{Op: cpu.Other, A: vectorRegister(0, 255)}
	}
	if inst, ok := d.vectorMove(); ok && !d.masked {
		return inst
	}
	inst := d.overwrite(size)
	inst.Unread = !known
	return inst
}

// vectorMove knows the instructions by which compilers copy, clear and assemble data.
func (d *decoder) vectorMove() (_ cpu.Inst, ok bool) {
	word := d.general(0).Size
	reg := func(size uint8) cpu.Operand { return vectorRegister(d.reg, size) }
	vector := func(size uint8) cpu.Operand { return d.memoryOr(vectorRegister(d.rm, size), size) }
	general := d.memoryOr(d.general(d.rm), word)
	lane := func(o cpu.Operand, offset uint8) cpu.Operand {
		o.Number += int32(offset)
		return o
	}
	move := func(to, from cpu.Operand) (cpu.Inst, bool) { return cpu.Inst{Op: cpu.Move, A: to, B: from}, true }
	// The rest of the destination comes from a third register.
	merge := func(op cpu.Op, to, from cpu.Operand, size uint8) (cpu.Inst, bool) {
		inst := cpu.Inst{Op: op, A: to, B: from}
		if d.extra != d.reg {
			inst.Merge = cpu.Merge{To: d.reg, From: d.extra, Size: size}
		}
		return inst, d.extra == d.reg || from.Form != cpu.Vector || d.rm != d.reg
	}
	isScalar, scalar := d.prefix == 0xf3 || d.prefix == 0xf2, uint8(4)
	if d.prefix == 0xf2 {
		scalar = 8
	}
	switch op := uint16(d.page)<<8 | uint16(d.opcode); {
	case op == 0x110 && isScalar:
		return cpu.Inst{Op: cpu.Move, A: reg(scalar), B: vector(scalar)}, d.inMemory
	case op == 0x111 && isScalar:
		return cpu.Inst{Op: cpu.Move, A: vector(scalar), B: reg(scalar)}, d.inMemory
	case op == 0x110, op == 0x128, op == 0x16f, op == 0x1f0: // vmovups, vmovaps, vmovdqa, vlddqu
		return move(reg(d.vectorSize), vector(d.vectorSize))
	case op == 0x111, op == 0x129, op == 0x12b, op == 0x17f, op == 0x1e7:
		return move(vector(d.vectorSize), reg(d.vectorSize))
	case op == 0x16e: // vmovd, vmovq
		return move(reg(word), general)
	case op == 0x17e && d.prefix == 0x66:
		return move(general, reg(word))
	case op == 0x17e:
		return move(reg(8), vector(8))
	case op == 0x1d6, op == 0x113: // vmovq, vmovlps
		return move(vector(8), reg(8))
	case op == 0x117: // vmovhps
		return move(vector(8), lane(reg(8), 8))
	case op == 0x116 && !isScalar: // vmovhps, vmovlhps
		return merge(cpu.Move, lane(reg(8), 8), vector(8), 16)
	case op == 0x316: // vpextrd, vpextrq
		return move(general, lane(reg(word), d.last*word%16))
	case op == 0x322: // vpinsrd, vpinsrq
		return merge(cpu.Move, lane(reg(word), d.last*word%16), general, 16)
	case (op == 0x319 || op == 0x339) && d.vectorSize == 32: // vextractf128
		return move(vector(16), lane(reg(16), d.last&1*16))
	case (op == 0x318 || op == 0x338) && d.vectorSize == 32: // vinsertf128
		return merge(cpu.Move, lane(reg(16), d.last&1*16), vector(16), 32)
	case (op == 0x162 || op == 0x114 && d.prefix == 0) && d.vectorSize == 16: // vpunpckldq, vunpcklps
		return merge(cpu.Interleave, reg(16), vector(4), 16)
	case (op == 0x16c || op == 0x114) && d.vectorSize == 16:
		return merge(cpu.Interleave, reg(16), vector(8), 16)
	case op == 0x157, op == 0x1ef: // vxorps, vpxor, which also clear the upper part
		whole := reg(max(d.vectorSize, 32))
		return cpu.Inst{Op: cpu.Xor, A: whole, B: whole}, !d.inMemory && d.rm == d.extra
	}
	return cpu.Inst{}, false
}
