package flow

import (
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// setStackPointer starts a new stretch of stack if v is not a known place on it.
func (r *run) setStackPointer(s *state, v value.Value) {
	if !r.isOnStack(v) {
		v = r.Values.From(value.Origin{Kind: value.Stack, Site: r.at})
	}
	if freed := v.Offset - s.sp().Offset; v.Base == s.sp().Base && freed >= 0 {
		s.drop(freed)
	} else {
		s.arguments = arguments{}
	}
	s.regs[cpu.StackPointer] = v
}

func (r *run) push(s *state, v value.Value) {
	s.regs[cpu.StackPointer] = s.sp().Plus(-r.word)
	r.write(s, s.sp(), v, r.word)
	s.pushed, s.recent = s.pushed+r.word, s.recent+r.word
}

func (r *run) pop(s *state) value.Value {
	v := r.read(s, s.sp())
	r.release(s, r.word)
	return v
}

// release takes bytes off the stack.
func (r *run) release(s *state, bytes int32) {
	s.regs[cpu.StackPointer] = s.sp().Plus(bytes)
	s.drop(bytes)
}

func (r *run) stackOp(s *state, inst *cpu.Inst) {
	switch inst.Op {
	case cpu.Push:
		v := r.get(s, &inst.A)
		if r.push(s, v); r.isSave(s, &inst.A, v) {
			s.arguments = arguments{}
		}
	case cpu.Pop:
		r.set(s, &inst.A, r.pop(s))
	case cpu.PushAll:
		for _, v := range [8]value.Value(s.regs[:8]) {
			r.push(s, v)
		}
	case cpu.PopAll:
		for reg := cpu.Destination; reg >= cpu.Result; reg-- {
			if v := r.pop(s); reg != cpu.StackPointer {
				s.regs[reg] = v
			}
		}
	case cpu.Enter:
		r.push(s, s.regs[cpu.FramePointer])
		s.regs[cpu.FramePointer] = s.sp()
		r.setStackPointer(s, s.sp().Plus(-int32(uint16(inst.A.Number))))
		s.arguments = arguments{}
	case cpu.Leave:
		r.setStackPointer(s, s.regs[cpu.FramePointer])
		s.regs[cpu.FramePointer] = r.pop(s)
	}
}

// isSave reports whether a push only saves a register for the caller, or makes room for a local.
func (r *run) isSave(s *state, o *cpu.Operand, v value.Value) bool {
	amidArguments := s.recent > r.word
	return o.Form == cpu.Register && v == r.entry.regs[o.Reg] && !amidArguments && (!r.volatile().Has(o.Reg) || !s.begun)
}

// opensFrame reports whether an instruction can be a part of a prologue.
func opensFrame(inst *cpu.Inst) bool {
	return inst.Op == cpu.Push || inst.Op == cpu.Nop || inst.A.Is(cpu.StackPointer) || inst.B.Is(cpu.StackPointer)
}

// volatile returns the registers that a call may change.
func (r *run) volatile() cpu.RegSet {
	if r.inGo != nil {
		return r.golang.Volatile()
	}
	return r.convention.Volatile
}
