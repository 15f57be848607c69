package x86

import "github.com/bcaret/bcaret/internal/read/pe/cpu"

// This file says what an instruction may write, from its encoding alone. It
// serves those that x86asm lacks, and all of VEX, EVEX and XOP.

// widestStore is the size of a store of which nothing more is known.
const widestStore = cpu.VectorSize

func (d *decoder) general(number uint8) cpu.Operand {
	size := uint8(4)
	if d.wide && d.image.WordSize == 8 {
		size = 8
	}
	return cpu.Operand{Form: cpu.Register, Reg: cpu.Reg(number % cpu.Registers), Size: size}
}

func vectorRegister(number, size uint8) cpu.Operand {
	return cpu.Operand{Form: cpu.Vector, Number: int32(number) * cpu.VectorSize, Size: size}
}

// memoryOr returns the memory that ModRM names, or else a register.
func (d *decoder) memoryOr(register cpu.Operand, size uint8) cpu.Operand {
	if !d.inMemory {
		return register
	}
	if d.compressed {
		return cpu.Operand{Form: cpu.Opaque, Size: size}
	}
	return d.place(cpu.Operand{Form: cpu.Memory, Size: size, Reg: d.base, Index: d.index, Scale: d.scale}, int64(d.displacement))
}

// stepOver describes an instruction without VEX that x86asm lacks. It is not ok if no processor has it.
func (d *decoder) stepOver() (_ cpu.Inst, ok bool) {
	inst := cpu.Inst{Op: cpu.Other, Unread: true}
	op, digit := d.opcode, d.reg&7
	switch {
	case d.page == mapPlain:
		// Second encodings of arithmetic, test and shl, which no compiler emits.
		inst.A, inst.Odd = d.memoryOr(d.general(d.rm), 8), true
		if op&1 == 0 && !d.inMemory {
			inst.Clobbers = 1 << (d.rm & 3) // ah to bh
		}
		isShift := op == 0xc0 || op == 0xc1 || op&0xfc == 0xd0
		return inst, op == 0x82 && d.image.WordSize == 4 || isShift && digit == 6 || op&0xfe == 0xf6 && digit == 1
	case d.page == map0F3A:
		inst.A = vectorRegister(d.reg, 16)
		return inst, op >= 0xcc // SHA, GFNI
	case d.page == map0F38 && op < 0xf0:
		inst.A = vectorRegister(d.reg, 16)
		return inst, op >= 0x80 && op <= 0x82 || op >= 0xc8 && op <= 0xdf // invept; SHA, GFNI, Key Locker
	case d.page == map0F38 && op == 0xf6 && d.prefix != 0, d.page == map0F38 && op <= 0xf1 && d.prefix == 0xf2: // adcx, adox; crc32
		inst.A = d.general(d.reg)
	case d.page == map0F38: // wrss, movdiri, encodekey and their like
		inst.A = d.memoryOr(d.general(d.reg), d.general(0).Size)
		return inst, op >= 0xf5 && op <= 0xfc
	case op == 0x0d, op >= 0x18 && op <= 0x1f: // prefetches and hints, such as endbr64
		inst.Op = cpu.Nop
	case op == 0x0e, op == 0x0f, op == 0x09, op == 0x37: // 3DNow! writes only MMX registers; wbnoinvd, getsec
	case op == 0x05, op == 0x07: // syscall and sysret in 32-bit code
		inst.Clobbers, inst.Odd = 1<<AX|1<<CX|1<<DX, true
	case op == 0x01: // rdpkru, monitorx, vmcall and many more
		inst.A, inst.Clobbers = d.memoryOr(cpu.Operand{}, 8), 1<<AX|1<<BX|1<<CX|1<<DX
	case op == 0xa6, op == 0xa7: // VIA's PadLock
		inst.Clobbers = 1<<AX | 1<<BX | 1<<CX | 1<<DX | 1<<SI | 1<<DI
	case op == 0xc7, op == 0xae, op == 0x78 && d.prefix == 0: // rdseed, xsavec; rdfsbase, clwb; vmread
		inst.A = d.memoryOr(d.general(d.rm), widestStore)
	case op == 0x78 && d.prefix == 0x66, op == 0x2b: // extrq; movntss
		inst.A = d.memoryOr(vectorRegister(d.rm, 16), 8)
	case op == 0x78, op == 0x79: // insertq, extrq, vmwrite
		inst.A = vectorRegister(d.reg, 16)
	case op == 0xb9, op == 0xff: // ud1, ud0
		inst.Op = cpu.Halt
	default:
		return inst, false
	}
	return inst, true
}

// A destination says which field of a vector instruction names what it writes.
type destination uint8

const (
	vectorInReg destination = iota
	vectorInRM              // or memory
	vectorInExtra
	generalInReg
	generalInRM // or memory
	generalInExtra
	generalInRegAndExtra
	generalInRegAndRM
	firstVector
	counter
	flagsOnly // or a mask register
)

func (e *encoding) destination() destination {
	op := e.opcode
	switch e.page {
	case map0F, mapHalf:
		return e.destinationIn0F()
	case map0F38:
		return e.destinationIn0F38()
	case map0F3A:
		switch op {
		case 0x14, 0x15, 0x16, 0x17:
			return generalInRM
		case 0x19, 0x1b, 0x1d, 0x39, 0x3b:
			return vectorInRM
		case 0x60, 0x62:
			return firstVector
		case 0x61, 0x63:
			return counter
		case 0xf0:
			return generalInReg
		}
	case mapXOP9:
		if op == 0x01 || op == 0x02 {
			return generalInExtra
		} else if op == 0x12 {
			return generalInRM
		}
	case mapXOPA:
		return generalInReg
	}
	return vectorInReg
}

func (e *encoding) destinationIn0F() destination {
	switch e.opcode {
	case 0x11, 0x13, 0x17, 0x29, 0x2b, 0x7f, 0x91, 0xd6, 0xe7:
		return vectorInRM
	case 0x2c, 0x2d, 0x50, 0x93, 0xc5, 0xd7:
		return generalInReg
	case 0x78, 0x79:
		if e.prefix == 0xf2 || e.prefix == 0xf3 {
			return generalInReg
		}
	case 0x7e:
		if e.prefix == 0x66 {
			return generalInRM
		}
	case 0xae:
		return generalInRM
	case 0x71, 0x72, 0x73:
		return vectorInExtra
	case 0x2e, 0x2f, 0x41, 0x42, 0x44, 0x45, 0x46, 0x47, 0x4a, 0x4b, 0x90, 0x92, 0x98, 0x99:
		return flagsOnly
	}
	return vectorInReg
}

func (e *encoding) destinationIn0F38() destination {
	switch op := e.opcode; {
	case op == 0xf3:
		return generalInExtra
	case op == 0xf6:
		return generalInRegAndExtra
	case op >= 0xf0:
		return generalInReg
	case op >= 0xe0:
		return generalInRegAndRM // cmpxadd
	case e.scheme == vex && (op == 0x2e || op == 0x2f || op == 0x8e || op == 0x49 || op == 0x4b), // masked stores; tiles
		e.scheme == evex && (op == 0x63 || op == 0x8a || op == 0x8b || op&0xfc == 0xa0), // compress, scatter
		e.scheme == evex && e.prefix == 0xf3 && op >= 0x10 && op <= 0x35 && op&15 <= 5:  // stores that narrow
		return vectorInRM
	case op == 0x0e, op == 0x0f, op == 0x17:
		return flagsOnly
	}
	return vectorInReg
}

// overwrite describes a vector instruction by what it writes. A store has size bytes.
func (d *decoder) overwrite(size uint8) cpu.Inst {
	inst := cpu.Inst{Op: cpu.Other}
	switch d.destination() {
	case vectorInReg:
		inst.A = vectorRegister(d.reg, cpu.VectorSize)
	case vectorInRM:
		inst.A = d.memoryOr(vectorRegister(d.rm, cpu.VectorSize), size)
	case vectorInExtra:
		inst.A = vectorRegister(d.extra, cpu.VectorSize)
	case generalInReg:
		inst.A = d.general(d.reg)
	case generalInRM:
		inst.A = d.memoryOr(d.general(d.rm), min(size, 8))
	case generalInExtra:
		inst.A = d.general(d.extra)
	case generalInRegAndExtra:
		inst.A, inst.Clobbers = d.general(d.reg), 1<<(d.extra%cpu.Registers)
	case generalInRegAndRM:
		inst.A, inst.Clobbers = d.memoryOr(cpu.Operand{}, 8), 1<<(d.reg%cpu.Registers)
	case firstVector:
		inst.A = vectorRegister(0, cpu.VectorSize)
	case counter:
		inst.Clobbers = 1 << CX
	}
	if isScatter := d.page == map0F38 && d.opcode&0xfc == 0xa0; isScatter {
		inst.A = cpu.Operand{Form: cpu.Opaque, Size: size}
	}
	return inst
}
