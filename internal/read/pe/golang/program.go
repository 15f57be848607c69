// Package golang reads what Go's linker leaves in a program, so that its API calls can be followed.
//
// Go code calls no import. It looks a function up by its name, and hands the
// address and the arguments to a gate such as syscall.SyscallN, behind which the
// runtime changes stacks. This package finds the gates, the variables that stand for
// APIs, and the few functions from which a gate can be reached. The rest need no analysis.
package golang

import (
	"bytes"
	"encoding/binary"
	"iter"
	"slices"
	"sort"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// A Program is the part of an image that was written in Go. Beside it there may be C.
type Program struct {
	Functions []Function // by address
	// InRegisters says that arguments and results are passed in registers, as on x86-64 since Go 1.17.
	InRegisters bool

	image *image.Image
}

// A Function is a row of the function table.
type Function struct {
	image.Range
	Name          string // with its package's path: os.(*File).Write
	ArgumentBytes int32  // on the stack, with the results
	Model         *Model // unless nil, it says what a call does, in place of the code
	Need          Need
}

// A Need says whether a function is worth interpreting.
type Need uint8

const (
	Needless Need = iota
	Helper        // it reaches no gate, but is small, and may compute a value for a function that does
	Caller        // it reaches a gate
)

type reader struct {
	*image.Image
	guard   *limit.Guard
	program *Program
}

// Read returns nil unless an image has Go's function table. It adds to the image
// the functions' names, the strings, and as imports the variables that stand for APIs.
// If the program is Go but its calls cannot be followed, it gives up by limit.Stop with an *image.OutOfReachError.
func Read(guard *limit.Guard, m *image.Image) *Program {
	r := &reader{Image: m, guard: guard, program: &Program{image: m}}
	if !r.importsAsGoDoes() {
		return nil
	}
	p := r.program
	functions, format := r.readFunctions()
	if functions == nil {
		if r.hasGoRuntime() {
			outOfReach("its function table is damaged or obfuscated")
		}
		return nil
	}
	p.Functions, p.InRegisters = functions, m.WordSize == 8 && format == go18
	hasGate := false
	for i := range functions {
		f := &functions[i]
		f.Model, m.Names[f.Start] = modelOf(f.Name), f.Name
		hasGate = hasGate || f.Model != nil && f.Model.Effect == Gate
		if f.Name == "main.main" {
			r.startAt(f.Start)
		}
		if f.Name == "runtime.newobject" && bytes.HasPrefix(m.From(f.Start), comparesWithR14) {
			p.InRegisters = true
		}
	}
	if !hasGate {
		outOfReach("it has no function by the name of syscall.Syscall or its like; the names may be obfuscated")
	}
	p.ignoreUnusedServer()
	mentions := r.skim()
	r.findStrings(mentions)
	r.findProcs(mentions)
	r.findNeeds(mentions)
	return p
}

func outOfReach(reason string) {
	limit.Stop(&image.OutOfReachError{Reason: "it is a Go program whose API calls cannot be followed: " + reason})
}

// startAt puts main.main in the place of the runtime's entry point, which calls it from another stack.
func (r *reader) startAt(main image.RVA) {
	if r.program.Around(r.EntryPoint) != nil {
		r.EntryPoint, r.Entries[0] = main, main
	}
}

// comparesWithR14 is the test of the stack's size where the goroutine is kept in a register, which came with arguments in registers.
var comparesWithR14 = []byte{0x49, 0x3b, 0x66, 0x10}

// importsAsGoDoes saves other programs the search for a table. Every Go runtime for Windows imports these.
func (r *reader) importsAsGoDoes() bool {
	missing := map[string]bool{"VirtualAlloc": true, "GetProcAddress": true, "AddVectoredExceptionHandler": true, "SetProcessPriorityBoost": true}
	for _, function := range r.Imports {
		delete(missing, function.Name)
	}
	return len(missing) == 0
}

func (r *reader) hasGoRuntime() bool {
	return slices.ContainsFunc(r.Sections, func(s image.Section) bool {
		return s.Name == ".symtab" || bytes.Contains(s.Data, []byte("\xff Go buildinf:")) || bytes.Contains(s.Data, []byte("goroutine stack"))
	})
}

// Around returns the function that has an address, or nil.
func (p *Program) Around(at image.RVA) *Function {
	if i := p.index(at); i >= 0 {
		return &p.Functions[i]
	}
	return nil
}

func (p *Program) index(at image.RVA) int {
	i := sort.Search(len(p.Functions), func(i int) bool { return p.Functions[i].End > at })
	if i == len(p.Functions) || p.Functions[i].Start > at {
		return -1
	}
	return i
}

func (r *reader) wordAt(at image.RVA) uint64 {
	word, _ := r.Uint(at, r.WordSize)
	return word
}

func (r *reader) pointerAt(at image.RVA) (image.RVA, bool) { return r.RVA(r.wordAt(at)) }

// pointers yields the words of data that point into the image, and their targets.
func (r *reader) pointers() iter.Seq2[image.RVA, image.RVA] {
	return func(yield func(at, target image.RVA) bool) {
		size := int(r.WordSize)
		for _, s := range r.Sections[1:] {
			if s.Executable || s.Name == ".rsrc" || s.Name == ".reloc" || s.Name == ".pdata" || len(s.Name) > 0 && s.Name[0] == '/' {
				continue
			}
			r.guard.Spend(len(s.Data) / 16)
			for offset := 0; offset+size <= len(s.Data); offset += size {
				word := uint64(binary.LittleEndian.Uint32(s.Data[offset:]))
				if size == 8 {
					word = binary.LittleEndian.Uint64(s.Data[offset:])
				}
				if target, ok := r.RVA(word); ok && !yield(s.Start+image.RVA(offset), target) {
					return
				}
			}
		}
	}
}
