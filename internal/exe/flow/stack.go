package flow

import (
	"github.com/bcaret/bcaret/internal/exe/image"
	"github.com/bcaret/bcaret/internal/exe/value"
	"github.com/bcaret/bcaret/internal/exe/x86"
)

// setStackPointer starts a new stretch of stack if v is not a known place on it.
func (r *run) setStackPointer(s *state, v value.Value) {
	if kind := r.Values.Kind(v); kind != value.Frame && kind != value.Stack {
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
	if o.Form != x86.Register || v != r.entry.regs[o.Reg] {
		return false
	}
	return !r.volatile().Has(o.Reg) || o.Reg == x86.CX && s.pushed == r.word && r.block.index == 0
}

// volatile returns the registers that a call may change.
func (p *Program) volatile() x86.RegSet {
	const always = 1<<x86.AX | 1<<x86.CX | 1<<x86.DX
	if p.word == 4 {
		return always
	}
	return always | 1<<x86.R8 | 1<<x86.R9 | 1<<x86.R10 | 1<<x86.R11
}

// A guess is a way to tell how many bytes an unknown callee takes off a 32-bit
// stack, where the code after the call does not show it. They are tried in
// order, until the heights of a procedure agree.
type guess uint8

const (
	allPushed guess = iota
	recentlyPushed
	nonePushed
	guesses
)

// guessPops is asked with the arguments on top of the stack.
func (r *run) guessPops(s *state, back image.RVA) int32 {
	if r.word == 8 {
		return 0
	}
	r.guessed = true
	const lookahead = 8
	refilled := int32(0)
	for range lookahead {
		inst := r.Code.At(back)
		back += image.RVA(inst.Len)
		n := inst.B.Number
		adjusts := inst.A.Is(x86.SP) && inst.B.Form == x86.Immediate
		switch {
		case adjusts && inst.Op == x86.Subtract && s.stored:
			return n // GCC makes room for the arguments again
		case inst.Op == x86.Push && inst.A.Form == x86.Register && s.stored:
			refilled += r.word // or pushes anything to the same end
			continue
		case adjusts && inst.Op == x86.Add && n <= s.pushed, inst.Op == x86.Pop && inst.A.Is(x86.CX):
			return 0
		case !inst.Op.Transfers() && inst.Op < x86.Push && !inst.A.Is(x86.SP):
			continue
		}
		break
	}
	if s.stored {
		return refilled
	}
	return [guesses]int32{allPushed: s.pushed, recentlyPushed: s.recent}[r.guess]
}
