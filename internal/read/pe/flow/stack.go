package flow

import (
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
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
	s.regs[x86.SP] = v
}

func (r *run) push(s *state, v value.Value) {
	s.regs[x86.SP] = s.sp().Plus(-r.word)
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
	s.regs[x86.SP] = s.sp().Plus(bytes)
	s.drop(bytes)
}

func (r *run) stackOp(s *state, inst *x86.Inst) {
	switch inst.Op {
	case x86.Push:
		v := r.get(s, &inst.A)
		if r.push(s, v); r.isSave(s, &inst.A, v) {
			s.arguments = arguments{}
		}
	case x86.Pop:
		r.set(s, &inst.A, r.pop(s))
	case x86.PushAll:
		for _, v := range [8]value.Value(s.regs[:8]) {
			r.push(s, v)
		}
	case x86.PopAll:
		for reg := x86.DI; reg >= x86.AX; reg-- {
			if v := r.pop(s); reg != x86.SP {
				s.regs[reg] = v
			}
		}
	case x86.Enter:
		r.push(s, s.regs[x86.BP])
		s.regs[x86.BP] = s.sp()
		r.setStackPointer(s, s.sp().Plus(-int32(uint16(inst.A.Number))))
		s.arguments = arguments{}
	case x86.Leave:
		r.setStackPointer(s, s.regs[x86.BP])
		s.regs[x86.BP] = r.pop(s)
	}
}

// isSave reports whether a push only saves a register for the caller, or makes room for a local.
func (r *run) isSave(s *state, o *x86.Operand, v value.Value) bool {
	amidArguments := s.recent > r.word
	return o.Form == x86.Register && v == r.entry.regs[o.Reg] && !amidArguments && (!r.volatile().Has(o.Reg) || !s.begun)
}

// opensFrame reports whether an instruction can be a part of a prologue.
func opensFrame(inst *x86.Inst) bool {
	return inst.Op == x86.Push || inst.Op == x86.Nop || inst.A.Is(x86.SP) || inst.B.Is(x86.SP)
}

// volatile returns the registers that a call may change.
func (r *run) volatile() x86.RegSet {
	const always = 1<<x86.AX | 1<<x86.CX | 1<<x86.DX
	if r.inGo != nil {
		return r.goVolatile()
	}
	if r.word == 4 {
		return always
	}
	return always | 1<<x86.R8 | 1<<x86.R9 | 1<<x86.R10 | 1<<x86.R11
}
