package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// patience says how many visits a block gets for each kind of change. Loops settle in a handful,
// but for the ever new words that code reads from buffers.
var patience = [...]int{noChange: 0, slightChange: 3, change: 16, vitalChange: 256}

const (
	// maxNesting bounds the interpretations that wait for a callee's. A deeper callee is treated like a recursive one.
	maxNesting = 1000
	// maxOdd is how many odd instructions a procedure can have before the rest of it is taken for data.
	maxOdd = 16
	// The work on a program is bounded by its size, in instructions interpreted. Real programs
	// need one or two for a byte of code; far more only if many procedures share much of it.
	freeWork, workPerByte = 1 << 22, 64
)

// A run is one interpretation of a procedure, to a fixpoint.
type run struct {
	*Program
	procedure *Procedure
	entry     state
	inGo      *goRun // nil unless the procedure is written in Go

	blocks  []*Block
	inputs  []input // beside blocks
	byStart map[blockKey]*Block
	queue   []*Block // by falling address

	block *Block    // being interpreted
	at    image.RVA // the instruction being interpreted

	stores  map[value.Value]value.Value
	patches map[image.RVA]image.RVA
	odd     map[image.RVA]bool
	unread  []image.RVA

	ends                    []value.Base // the places inside texts at which the current block has stored letters
	letters                 value.Value  // the lowest address among the locals at which it has
	stringMethod            stringMethod
	scaled                  row // the argument that was last multiplied
	rows                    []row
	seeksSeparator          bool // it compares a character with a backslash, a slash or a dot
	copyLoops               map[image.RVA]copyLoop
	copiedTo                map[value.Value]bool
	firstNames, firstPlaces map[image.RVA]value.Value // that the instructions of a loop which looks up APIs had in its first round
	lookedUp                column                    // the table of names that the last call of GetProcAddress went through

	guesses                map[image.RVA]guess
	corrected, corrections map[image.RVA]int32 // the pops of calls: from earlier runs, and for the next
}

// A blockKey is where a block starts. That of a tail call is the jump, with its target.
type blockKey struct{ start, tailTarget image.RVA }

// An input is the state at the start of a block, with what its last visit found.
type input struct {
	state      *state
	tailTarget image.RVA
	visits     int
	queued     bool
	mismatch   bool // it gave a successor, or the caller, a stack of the wrong height
	exit       *exit
	beforeCall *state
	started    *Block
}

// procedureAt returns the procedure at an entry: interpreted, unless that is under way.
func (p *Program) procedureAt(entry image.RVA) *Procedure {
	procedure := p.byEntry[entry]
	if procedure == nil {
		procedure = &Procedure{Entry: entry, frame: p.Values.From(value.Origin{Kind: value.Frame, Site: entry})}
		p.byEntry[entry] = procedure
		p.Code.Survey(entry)
	}
	if procedure.phase == waiting && p.depth < maxNesting {
		procedure.phase = running
		p.interpret(procedure)
		procedure.phase, p.finished = done, append(p.finished, procedure)
	}
	return procedure
}

func (p *Program) interpret(procedure *Procedure) {
	p.depth++
	best := p.settledRun(procedure)
	p.depth--
	procedure.Blocks, procedure.stores, procedure.patches = best.insertStarted(best.reachable()), best.stores, best.patches
	procedure.StackLost, procedure.odd = best.mismatches() > 0, len(best.odd) > 0
	procedure.unread, procedure.passesOn = best.unread, slices.ContainsFunc(procedure.Blocks, p.passesOnAt)
	made := best.summarise()
	best.finish()
	if procedure.StackLost && made.returns {
		made.helper = p.helperAt(procedure.Entry)
		procedure.StackLost = made.helper == noHelper
	}
	p.clock++
	if p.differs(&procedure.summary, &made) {
		procedure.changedAt = p.clock
	}
	procedure.summary, procedure.analysedAt = made, p.clock
}

func (p *Program) newRun(procedure *Procedure, corrected map[image.RVA]int32) *run {
	r := &run{
		Program: p, procedure: procedure, corrected: corrected, guesses: map[image.RVA]guess{}, corrections: map[image.RVA]int32{},
		byStart: map[blockKey]*Block{}, stores: map[value.Value]value.Value{}, patches: map[image.RVA]image.RVA{}, odd: map[image.RVA]bool{},
		copyLoops: map[image.RVA]copyLoop{}, copiedTo: map[value.Value]bool{},
	}
	for reg := range r.entry.regs {
		r.entry.regs[reg] = p.Values.From(value.Origin{Kind: value.Register, Index: uint8(reg)})
	}
	r.entry.regs[cpu.StackPointer], r.entry.letter.in = procedure.frame, cpu.NoReg
	r.enterGo()
	r.reach(blockKey{start: procedure.Entry}, &r.entry)
	s := p.clone(&r.entry)
	defer p.recycle(s)
	for len(r.queue) > 0 {
		r.block, r.queue = r.queue[len(r.queue)-1], r.queue[:len(r.queue)-1]
		in := &r.inputs[r.block.index]
		r.forgetVisit(in)
		in.visits++
		s.become(in.state)
		*r.block = Block{Range: r.block.Range, index: r.block.index, Next: r.block.Next[:0]}
		r.visit(s, in.tailTarget)
	}
	return r
}

func (r *run) forgetVisit(in *input) {
	if in.exit != nil {
		r.recycle(in.exit.state)
	}
	r.recycle(in.beforeCall)
	in.queued, in.mismatch, in.exit, in.beforeCall, in.started = false, false, nil, nil, nil
}

// finish keeps the states at calls, which contexts will need, and gives the others back.
func (r *run) finish() {
	for i := range r.inputs {
		in := &r.inputs[i]
		if in.beforeCall != nil {
			before := *in.beforeCall
			before.cells = slices.Clone(before.cells)
			r.blocks[i].Call.before = &before
		}
		r.forgetVisit(in)
		r.recycle(in.state)
	}
}

// reach lets a state flow into a block.
func (r *run) reach(key blockKey, s *state) *Block {
	b := r.byStart[key]
	if b == nil {
		b = &Block{Range: image.Range{Start: key.start, End: key.start}, index: len(r.blocks)}
		r.byStart[key], r.blocks = b, append(r.blocks, b)
		r.inputs = append(r.inputs, input{state: r.clone(s), tailTarget: key.tailTarget})
	} else if in := &r.inputs[b.index]; in.visits >= patience[r.join(in.state, s)] || in.queued {
		return b
	}
	r.inputs[b.index].queued = true
	place, _ := slices.BinarySearchFunc(r.queue, b, func(x, y *Block) int { return int(y.Start) - int(x.Start) })
	r.guard.Spend((len(r.queue) - place) / 16)
	r.queue = slices.Insert(r.queue, place, b)
	return b
}

// follow makes a block a successor of the current one.
func (r *run) follow(key blockKey, s *state) {
	next := r.reach(key, s)
	r.checkMeeting(s, r.inputs[next.index].state)
	if !slices.Contains(r.block.Next, next) {
		r.block.Next = append(r.block.Next, next)
	}
}

func (r *run) visit(s *state, tailTarget image.RVA) {
	b := r.block
	if tailTarget != 0 {
		r.at, b.Last, b.Eax = b.Start, b.Start, s.regs[cpu.Result]
		r.call(s, value.At(tailTarget), tail)
		return
	}
	var bound *cpu.Inst // the last comparison
	for at := b.Start; ; {
		inst := r.Code.At(at)
		if r.work--; r.work < 0 {
			limit.Exceeded("its control flow is too tangled: following it takes more than %d steps for each byte of code", workPerByte)
		}
		r.at, b.Last, b.End, b.Eax = at, at, at+image.RVA(inst.Len), s.regs[cpu.Result]
		if (inst.Unread || inst.Op == cpu.Invalid) && r.inputs[b.index].visits == 1 {
			r.unread = append(r.unread, at)
		}
		if inst.Odd {
			if r.odd[at] = true; len(r.odd) > maxOdd {
				inst = &cpu.Inst{Op: cpu.Invalid}
			}
		}
		if inst.Op.Transfers() {
			if inst.Op == cpu.Jump {
				r.keepLetters(s)
			}
			r.finishTexts(s)
			r.transfer(s, inst, bound)
			return
		}
		if r.callInlined(s, inst) {
			return
		}
		if r.execute(s, at, inst); inst.Op == cpu.Compare {
			bound = inst
		}
		if at = b.End; r.Code.Has(at, cpu.Label) {
			r.keepLetters(s)
			r.finishTexts(s)
			r.follow(blockKey{start: at}, s)
			return
		}
	}
}

func (r *run) mismatches() (count int) {
	for _, in := range r.inputs {
		if in.mismatch {
			count++
		}
	}
	return count
}

// reachable returns the blocks without those that only an early visit led to.
func (r *run) reachable() []*Block {
	seen := make([]bool, len(r.blocks))
	seen[0] = true
	blocks := append(make([]*Block, 0, len(r.blocks)), r.blocks[0])
	for i := 0; i < len(blocks); i++ {
		for _, next := range blocks[i].Next {
			if !seen[next.index] {
				seen[next.index], blocks = true, append(blocks, next)
			}
		}
	}
	return blocks
}
