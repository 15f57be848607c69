package flow

import (
	"maps"

	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// In 32-bit code an unknown callee may take its arguments off the stack, and
// nothing says how many. We guess from the code around the call. Where two
// paths then meet at different heights, or one returns at the wrong one, the
// last guess on the way is corrected, and the procedure is interpreted again.

// maxCorrections bounds how often.
const maxCorrections = 3

// A guess is the bytes that an unknown callee was taken to pop, and the most that it could have.
type guess struct{ pops, most int32 }

// settledRun interprets a procedure until its heights agree, or no longer improve.
func (p *Program) settledRun(procedure *Procedure) *run {
	best := p.newRun(procedure, nil)
	for range maxCorrections {
		if best.mismatches() == 0 || len(best.corrections) == 0 {
			break
		}
		maps.Copy(best.corrections, best.corrected)
		other := p.newRun(procedure, best.corrections)
		if other.mismatches() > best.mismatches() {
			break
		}
		best = other
	}
	return best
}

// guessPops is asked with the arguments on top of the stack.
func (r *run) guessPops(s *state, back image.RVA) int32 {
	if r.word == 8 {
		return 0
	}
	pops, sure := r.corrected[r.at]
	if !sure {
		pops, sure = r.readCleanUp(s, back)
	}
	if !sure {
		g := guess{pops, s.pushed}
		if s.stored {
			g.most = maxArguments * r.word
		}
		if g.most > 0 {
			r.guesses[r.at], s.guessedAt = g, r.at
		}
	}
	return pops
}

// readCleanUp looks at what the code after a call does to the stack.
func (r *run) readCleanUp(s *state, at image.RVA) (pops int32, sure bool) {
	const lookahead = 8
	refilled := int32(0)
	for range lookahead {
		inst := r.Code.At(at)
		at += image.RVA(inst.Len)
		n := inst.B.Number
		adjusts := inst.A.Is(cpu.StackPointer) && inst.B.Form == cpu.Immediate
		switch {
		case adjusts && inst.Op == cpu.Subtract && s.stored:
			return n, true // GCC makes room for the arguments again
		case inst.Op == cpu.Push && inst.A.Form == cpu.Register && s.stored:
			refilled += r.word // or pushes anything to the same end
			continue
		case adjusts && inst.Op == cpu.Add && n <= s.pushed, inst.Op == cpu.Pop && inst.A.Is(cpu.Counter):
			return 0, false
		case !inst.Op.Transfers() && inst.Op < cpu.Push && !inst.A.Is(cpu.StackPointer):
			continue
		}
		break
	}
	if s.stored {
		return refilled, false
	}
	return s.pushed, false
}

// mismatch notes that the stack pointer is too high by some bytes, on a path whose last guess was at a call.
func (r *run) mismatch(guessedAt image.RVA, excess int32) (correctable bool) {
	r.inputs[r.block.index].mismatch = true
	g, ok := r.guesses[guessedAt]
	if pops := g.pops - excess; ok && excess != 0 && pops >= 0 && pops <= g.most {
		if _, corrected := r.corrections[guessedAt]; !corrected {
			r.corrections[guessedAt] = pops
		}
		return true
	}
	return false
}

// checkMeeting notes a mismatch if two paths meet with the stack at different heights.
func (r *run) checkMeeting(arriving, there *state) {
	excess := arriving.sp().Offset - there.sp().Offset
	switch {
	case arriving.sp().Base != there.sp().Base || excess == 0:
	case arriving.guessedAt == there.guessedAt:
		r.mismatch(0, excess)
	case !r.mismatch(arriving.guessedAt, excess):
		r.mismatch(there.guessedAt, -excess)
	}
}

// checkLeaving notes a mismatch unless the return address is on top of the stack.
func (r *run) checkLeaving(s *state) {
	if s.sp().Base != r.procedure.frame.Base {
		r.mismatch(0, 0)
	} else if !r.frameIsGone(s) {
		r.mismatch(s.guessedAt, s.sp().Offset)
	}
}
