package flow

import (
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// A transfer of control is a call, a return or a jump by what it does to the
// stack, whichever instruction makes it: `push back; jmp f` is a call, `push a;
// ret` a jump, `pop ecx; jmp ecx` a return, and `call next` only a push.

// tail, as a return point, is that of the procedure's own caller.
const tail image.RVA = 0

func (r *run) transfer(s *state, inst, comparison *cpu.Inst) {
	next := r.block.End
	switch inst.Op {
	case cpu.Invalid:
		r.leave(nil, winapi.Unknown) // what lies beyond may well return
	case cpu.Branch:
		r.branch(s, inst, comparison)
	case cpu.Jump:
		r.jump(s, r.target(s, &inst.A))
	case cpu.Call:
		target := r.target(s, &inst.A)
		r.push(s, value.At(next))
		if at, direct := inst.A.Target(); direct && r.onlyPushes(at, next) {
			r.follow(blockKey{start: at}, s)
		} else {
			r.call(s, target, next)
		}
	case cpu.Return:
		r.ret(s, inst.A.Number)
	}
}

func (r *run) target(s *state, o *cpu.Operand) value.Value {
	r.block.Indirect = o.Form != cpu.Immediate
	return r.get(s, o)
}

// onlyPushes reports whether a call is a way to push an address: the code that it
// goes to follows at once or after a string, or starts by popping that address for good.
func (r *run) onlyPushes(target, next image.RVA) bool {
	const longestText = 256
	if target == next {
		return true
	}
	if size := int(target - next); target > next && size < longestText && r.Image.IsCode(target) {
		if text, ok := r.Image.Text(next, image.Narrow); ok && len(text)+1 == size {
			return true
		}
	}
	if first := r.Code.At(target); first.Op != cpu.Pop && (first.Op != cpu.Add || !first.A.Is(cpu.StackPointer)) {
		return false
	}
	callee := r.procedureAt(target)
	return callee.phase == done && !callee.balanced && callee.helper == noHelper
}

func (r *run) branch(s *state, inst, comparison *cpu.Inst) {
	if r.block.Tested = s.tested; s.tested != value.Unknown {
		r.block.Against = s.against
	}
	s.clobber(inst.Clobbers)
	var ifTaken, ifNot int32
	if comparison != nil && comparison.B.Form == cpu.Immediate && !comparison.B.InImage {
		switch n := max(0, comparison.B.Number); inst.Condition {
		case cpu.Above:
			ifNot = n + 1
		case cpu.AboveOrEqual:
			ifNot = n
		case cpu.Below:
			ifTaken = n
		case cpu.BelowOrEqual:
			ifTaken = n + 1
		}
	}
	target, _ := inst.A.Target()
	s.indexes = ifTaken
	r.goTo(s, target)
	s.indexes = ifNot
	r.follow(blockKey{start: r.block.End}, s)
}

// goTo follows a jump to an address, which is a tail call if a procedure starts there and the frame is gone.
func (r *run) goTo(s *state, target image.RVA) {
	if target != tail && r.frameIsGone(s) && (r.Code.Has(target, cpu.Entry) && target != r.procedure.Entry || r.isImportThunk(target)) {
		r.follow(blockKey{r.at, target}, s)
		return
	}
	r.Code.Survey(target)
	r.Code.Mark(target, cpu.Label)
	r.follow(blockKey{start: target}, s)
}

func (r *run) frameIsGone(s *state) bool { return s.sp() == r.procedure.frame }

func (r *run) returnAddress() value.Value {
	return r.Values.ContentOf(r.procedure.frame)
}

func (r *run) ret(s *state, drops int32) {
	target := r.read(s, s.sp())
	// Where the height rests on a guess, an old argument may only seem to be on top.
	trusted := s.recent > 0 || s.guessedAt == 0
	pushed := s.recent > 0 && s.guessedAt == 0 && s.sp().Base == r.procedure.frame.Base && s.sp().Offset < 0
	if target != r.returnAddress() && (pushed || trusted && r.isCode(target)) {
		r.release(s, r.word+drops)
		r.block.Indirect = r.Values.Kind(target) != value.Image
		r.jump(s, target)
		return
	}
	r.checkLeaving(s)
	r.leave(s, drops)
}

// isCode reports whether each term of a value is the address of code or of an API.
func (r *run) isCode(v value.Value) bool {
	for term := range r.Values.Terms(v) {
		if at, ok := term.RVA(); !(ok && r.Image.IsCode(at)) && r.Values.Kind(term) != value.Import {
			return false
		}
	}
	return true
}

func (r *run) jump(s *state, target value.Value) {
	if target == r.returnAddress() {
		pops := s.sp().Offset - r.word
		if r.block.Indirect = false; s.sp().Base != r.procedure.frame.Base || pops < 0 {
			r.mismatch(0, 0)
			pops = 0
		}
		r.leave(s, pops)
		return
	}
	if back, ok := r.pushedReturnPoint(s, target); ok {
		r.call(s, target, back)
		return
	}
	labels, local := r.labels(s, target)
	for _, label := range labels {
		r.goTo(s, label)
	}
	if !local {
		r.call(s, target, tail)
	}
}

// labels returns the places that a jump can go to. It is not local unless they are all in the image's code.
func (r *run) labels(s *state, target value.Value) (labels []image.RVA, local bool) {
	for term := range r.Values.Terms(target) {
		if at, ok := term.RVA(); ok && (r.Image.IsCode(at) || !r.block.Indirect) {
			labels = append(labels, at)
		} else if r.Values.IsTableEntry(term) {
			labels = append(labels, r.tableTargets(term, s.indexes)...)
		} else if r.frameIsGone(s) && term.Base != value.IntegerBase {
			return nil, false
		}
	}
	return labels, len(labels) > 0
}

// pushedReturnPoint returns the address on top of the stack, if a jump is a call that returns there.
func (r *run) pushedReturnPoint(s *state, target value.Value) (image.RVA, bool) {
	back, ok := r.read(s, s.sp()).RVA()
	if !ok || back == tail || !r.Image.IsCode(back) || s.recent == 0 && !s.stored {
		return 0, false
	}
	at, direct := target.RVA()
	if !direct {
		return back, !r.Values.IsTableEntry(target) || back == r.block.End
	}
	if at == back || !r.Image.IsCode(at) {
		return 0, false
	}
	if r.isImportThunk(at) {
		return back, true
	}
	if back != r.block.End && r.looksLikeData(back) {
		return 0, false
	}
	// Otherwise the address may be an argument, and the jump go to a call that several paths share.
	callee := r.procedureAt(at)
	isEntry := r.Code.Has(at, cpu.Entry) || r.hasPrologue(at) || at == r.procedure.Entry
	if callee.phase == done && callee.returns {
		return back, callee.balanced || isEntry
	}
	return back, isEntry || back == r.block.End
}
