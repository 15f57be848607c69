package cpu

import (
	"sort"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// MaxCode bounds the bytes of a program's executable sections. Each takes up to 200 in memory.
const MaxCode = 256 << 20

// Code holds the instructions of an image that were asked for, each decoded once.
type Code struct {
	// Simplify, if set, may change each instruction once it is decoded, but for its length.
	Simplify func(at image.RVA, inst *Inst)

	image     *image.Image
	processor Processor
	guard     *limit.Guard
	sections  []codeSection
	recent    *codeSection       // the one that was last asked for
	chunks    []*[chunkSize]Inst // which never move
	count     int32
	size      int
	mentioned map[image.RVA]bool
}

const chunkSize = 1024

// outside stands where there is no code.
var outside = Inst{Op: Invalid, Len: 1, Odd: true}

type codeSection struct {
	start   image.RVA
	insts   []int32 // for each byte: the number of its instruction, from 1
	marks   []Mark
	padding int
}

// A Mark is a set of facts about a byte of code.
type Mark uint8

const (
	Surveyed  Mark = 1 << iota // an instruction starts here
	Label                      // something jumps here
	Entry                      // a procedure starts here
	Taken                      // the program has this address as a value
	Covered                    // a part of some procedure
	AfterCall                  // a call of some procedure would return here
	Rejected                   // a part of something that was tried as a procedure, and is none
)

// NewCode returns the code of an image, with nothing decoded yet.
func NewCode(guard *limit.Guard, m *image.Image, processor Processor) *Code {
	c := &Code{image: m, processor: processor, guard: guard, recent: &codeSection{}, mentioned: map[image.RVA]bool{}}
	for _, s := range m.Sections {
		if !s.Executable || len(s.Data) == 0 {
			continue
		}
		c.size += len(s.Data) - s.Padding
		if c.size > MaxCode {
			limit.Exceeded("it has more than %d MiB of code", MaxCode>>20)
		}
		guard.Reserve(5 * len(s.Data))
		c.sections = append(c.sections, codeSection{s.Start, make([]int32, len(s.Data)), make([]Mark, len(s.Data)), s.Padding})
	}
	return c
}

// Size returns the bytes of code.
func (c *Code) Size() int { return c.size }

// Ranges returns where the code lies.
func (c *Code) Ranges() (ranges []image.Range) {
	for _, s := range c.sections {
		ranges = append(ranges, image.Range{Start: s.start, End: s.start + image.RVA(len(s.marks))})
	}
	return ranges
}

func (c *Code) find(at image.RVA) (*codeSection, int) {
	if s := c.recent; at-s.start < image.RVA(len(s.marks)) {
		return s, int(at - s.start)
	}
	return c.search(at)
}

func (c *Code) search(at image.RVA) (*codeSection, int) {
	i := sort.Search(len(c.sections), func(i int) bool { return c.sections[i].start > at }) - 1
	if i < 0 || at-c.sections[i].start >= image.RVA(len(c.sections[i].marks)) {
		return nil, 0
	}
	c.recent = &c.sections[i]
	return c.recent, int(at - c.recent.start)
}

// At returns the instruction at an address. Do not change it.
func (c *Code) At(at image.RVA) *Inst {
	c.guard.Tick()
	s, offset := c.find(at)
	if s == nil {
		return &outside
	}
	if s.insts[offset] == 0 {
		c.guard.Spend(16)
		if c.count%chunkSize == 0 {
			c.chunks = append(c.chunks, new([chunkSize]Inst))
		}
		inst := &c.chunks[c.count/chunkSize][c.count%chunkSize]
		*inst = c.processor.Decode(c.image, at)
		if c.Simplify != nil {
			c.Simplify(at, inst)
		}
		c.count++
		s.insts[offset] = c.count
	}
	n := s.insts[offset] - 1
	return &c.chunks[n/chunkSize][n%chunkSize]
}

// Has reports whether a byte has any of some marks.
func (c *Code) Has(at image.RVA, marks Mark) bool {
	s, offset := c.find(at)
	return s != nil && s.marks[offset]&marks != 0
}

// Mark marks a byte, if it is code.
func (c *Code) Mark(at image.RVA, mark Mark) {
	if s, offset := c.find(at); s != nil {
		s.marks[offset] |= mark
	}
}

// MarkRange marks some bytes.
func (c *Code) MarkRange(r image.Range, mark Mark) {
	for at := r.Start; at < r.End; at++ {
		c.Mark(at, mark)
	}
}

// Count returns how many bytes have a mark.
func (c *Code) Count(mark Mark) (count int) {
	for _, s := range c.sections {
		for _, marks := range s.marks[:len(s.marks)-s.padding] {
			if marks&mark != 0 {
				count++
			}
		}
	}
	return count
}

// Mentions reports whether a surveyed instruction has an address as an operand.
func (c *Code) Mentions(at image.RVA) bool { return c.mentioned[at] }

// Survey follows the direct jumps and calls from an address, and marks labels
// and entries. It takes every call to return, so it can stray; a mark too many does no harm.
func (c *Code) Survey(from image.RVA) {
	for pending := []image.RVA{from}; len(pending) > 0; {
		at := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for !c.Has(at, Surveyed) {
			inst := c.At(at)
			c.Mark(at, Surveyed)
			at += image.RVA(inst.Len)
			switch target, direct := inst.A.Target(); {
			case !direct || !inst.Op.Transfers():
				c.noteMentions(inst)
			case inst.Op != Call:
				c.Mark(target, Label)
				pending = append(pending, target)
			case target != at:
				c.Mark(target, Entry)
				pending = append(pending, target)
			}
			if !inst.Op.GoesOn() {
				break
			}
		}
	}
}

func (c *Code) noteMentions(inst *Inst) {
	for _, o := range [...]*Operand{&inst.A, &inst.B} {
		if o.InImage {
			c.mentioned[image.RVA(o.Number)] = true
		}
	}
}
