package flow

import (
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// A helper is a procedure that builds or takes down its caller's frame, so that no summary can stand for it.
type helper uint8

const (
	noHelper helper = iota
	// frameHelper is a straight run of code, such as MSVC's _SEH_prolog and _EH_epilog3.
	frameHelper
	// stackProbe moves the stack pointer down by eax, a page at a time: _chkstk and _alloca.
	stackProbe
)

const maxHelperLen = 48

// helperAt says what kind of helper a procedure is, given that it leaves the stack at an odd height.
func (p *Program) helperAt(entry image.RVA) helper {
	const pageSize = 0x1000
	straight, paged, moves := true, false, false
	for at, inst := range p.straightRun(entry) {
		if _, direct := inst.A.Target(); inst.Op == cpu.Call && (!direct || !p.isLeaf(at)) || inst.Odd {
			return noHelper
		}
		straight = straight && inst.Op != cpu.Branch
		paged = paged || inst.B.Form == cpu.Immediate && (inst.B.Number == pageSize || inst.B.Number == -pageSize)
		moves = moves || (inst.Op == cpu.Move || inst.Op == cpu.Exchange) && inst.A.Is(cpu.StackPointer) || inst.Op == cpu.Exchange && inst.B.Is(cpu.StackPointer)
		switch {
		case inst.Op != cpu.Return && inst.Op != cpu.Jump:
		case straight:
			return frameHelper
		case paged && moves:
			return stackProbe
		}
	}
	return noHelper
}

// isLeaf reports whether a direct call goes to a procedure that starts with a
// test and no call, as the check of a stack cookie does.
func (p *Program) isLeaf(call image.RVA) bool {
	target, _ := p.Code.At(call).A.Target()
	return p.Code.At(target).Op == cpu.Compare
}

// straightRun yields the instructions from an address: through direct jumps, and
// past loops, branches and calls, up to the first that leaves in another way.
func (p *Program) straightRun(at image.RVA) func(yield func(image.RVA, *cpu.Inst) bool) {
	return func(yield func(image.RVA, *cpu.Inst) bool) {
		start := at
		for range maxHelperLen {
			inst := p.Code.At(at)
			target, direct := inst.A.Target()
			switch jumps := direct && inst.Op == cpu.Jump; {
			case jumps && (target < start || target > at):
				start, at = target, target
				continue
			case jumps:
				inst = &cpu.Inst{Op: cpu.Branch, Len: inst.Len}
			}
			if !yield(at, inst) || !inst.Op.GoesOn() {
				return
			}
			at += image.RVA(inst.Len)
		}
	}
}

// runHelper does what a helper does, with the return address on top of the stack.
func (r *run) runHelper(s *state, callee *Procedure) {
	site := r.at
	if callee.helper == stackProbe {
		r.probeStack(s)
		return
	}
	for _, inst := range r.straightRun(callee.Entry) {
		if inst.Op == cpu.Return {
			r.release(s, r.word+inst.A.Number)
		} else if !inst.Op.Transfers() {
			r.execute(s, site, inst)
		}
	}
	s.arguments, s.begun = arguments{}, false
}

// probeStack does what a stack probe does, with the return address on top of the stack.
func (r *run) probeStack(s *state) {
	if r.release(s, r.word); r.word == 8 {
		return
	}
	if size, ok := s.regs[cpu.Result].Int(); ok {
		r.setStackPointer(s, s.sp().Plus(-size))
	} else {
		r.setStackPointer(s, value.Unknown)
	}
	s.regs[cpu.Result] = value.Unknown
}

// openFrame does what the C runtime's _EH_prolog does, with the return address on top of the stack.
func (r *run) openFrame(s *state) {
	const recordWords = 3
	r.write(s, s.sp(), s.regs[cpu.FramePointer], r.word)
	s.regs[cpu.FramePointer], s.regs[cpu.Result] = s.sp(), value.Unknown
	r.setStackPointer(s, s.sp().Plus(-recordWords*r.word))
	s.begun = false
}
