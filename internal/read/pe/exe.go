// Package pe turns a Windows program into a model, without running it.
package pe

import (
	"bytes"
	"cmp"
	"context"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/pe/flow"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

// ErrNotProgram is the error of Load for a file that is no Windows program at all.
var ErrNotProgram = image.ErrNotProgram

type (
	// A MalformedError is the error of Load for a truncated or damaged program.
	MalformedError = image.MalformedError
	// An OutOfReachError is the error of Load for a packed, .NET or ARM program.
	OutOfReachError = image.OutOfReachError
)

// A Program is an analysed Windows program.
type Program struct {
	Model    *pds.Model
	Arch     string // "x86" or "x86-64"
	Coverage Coverage

	// Partial, unless empty, says why some of the program's code is out of
	// reach, such as that it rewrites itself. Findings stand, but a program
	// without any is unknown, not clean.
	Partial string

	sites map[pds.RuleID]CallSite
}

// Coverage says how much of a program the model stands for.
type Coverage struct {
	CodeBytes         int `json:"code_bytes"`    // in executable sections
	ReachedBytes      int `json:"reached_bytes"` // of those, decoded as instructions of some procedure
	Procedures        int `json:"procedures"`
	UnfollowedStacks  int `json:"unfollowed_stacks"`   // procedures whose stack height was lost somewhere
	IndirectCalls     int `json:"indirect_calls"`      // calls and jumps through a register or memory, imports aside
	OpenIndirectCalls int `json:"open_indirect_calls"` // of those, the ones whose target is unknown
}

// A CallSite is an instruction that calls an API.
type CallSite struct {
	Address uint64 // as a disassembler shows it
	API     string // as imported: FindFirstFileA
}

// CallSite returns the API call that a call rule stands for. It is not ok for
// any other rule, nor for a call of one of the program's own procedures.
func (p *Program) CallSite(rule pds.RuleID) (CallSite, bool) {
	site, ok := p.sites[rule]
	return site, ok
}

// PrefixLen is how many of a file's first bytes IsProgram needs.
const PrefixLen = 64

// IsProgram reports whether a file starts like a Windows program, and unlike any text.
func IsProgram(prefix []byte) bool {
	return bytes.HasPrefix(prefix, []byte("MZ")) && bytes.IndexByte(prefix[:min(len(prefix), PrefixLen)], 0) >= 0
}

// Load analyses the program in data; name becomes the model's File. An error
// is ErrNotProgram, a *MalformedError, an *OutOfReachError, a *limit.Error or
// the cause of ctx. None of them names the file.
func Load(ctx context.Context, name string, data []byte) (_ *Program, err error) {
	if !IsProgram(data) {
		return nil, ErrNotProgram
	}
	defer limit.Catch(&err)
	guard := limit.NewGuard(ctx)
	guard.Tick()
	loaded, err := image.Parse(guard, data)
	if err != nil {
		return nil, err
	}
	analysed := flow.Analyse(guard, loaded)
	program := &Program{Arch: "x86", Coverage: coverageOf(analysed), Partial: cmp.Or(loaded.Partial, analysed.HiddenCode())}
	if loaded.WordSize == 8 {
		program.Arch = "x86-64"
	}
	program.Model, program.sites = buildModel(guard, analysed)
	program.Model.File = name
	return program, nil
}

func coverageOf(p *flow.Program) Coverage {
	c := Coverage{CodeBytes: p.Code.Size(), ReachedBytes: p.Code.Count(x86.Covered), Procedures: len(p.Procedures)}
	open := map[image.RVA]bool{} // by instruction, since procedures can share one
	for _, procedure := range p.Procedures {
		if procedure.StackLost {
			c.UnfollowedStacks++
		}
		for _, b := range procedure.Blocks {
			if b.Indirect {
				open[b.Last] = open[b.Last] || b.Open
			}
		}
	}
	c.IndirectCalls = len(open)
	for _, isOpen := range open {
		if isOpen {
			c.OpenIndirectCalls++
		}
	}
	return c
}
