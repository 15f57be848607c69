package pe

import (
	"github.com/bcaret/bcaret/internal/read/pe/cpu"
	"github.com/bcaret/bcaret/internal/read/pe/flow"
	"github.com/bcaret/bcaret/internal/read/pe/image"
)

// Coverage says how much of a program the model stands for.
type Coverage struct {
	CodeBytes         int `json:"code_bytes"`    // in executable sections
	ReachedBytes      int `json:"reached_bytes"` // of those, decoded as instructions of some procedure
	Procedures        int `json:"procedures"`
	UnfollowedStacks  int `json:"unfollowed_stacks"`   // procedures whose stack height was lost somewhere
	IndirectCalls     int `json:"indirect_calls"`      // calls and jumps through a register or memory, imports aside
	OpenIndirectCalls int `json:"open_indirect_calls"` // of those, the ones whose target is unknown

	Imports       int `json:"imports"`
	CalledImports int `json:"called_imports"` // of those, the ones of which a call was seen
	// SkippedInstructions were stepped over by their length: what they write is unknown.
	SkippedInstructions int `json:"skipped_instructions"`
	// UnreadableInstructions are the places where a procedure runs into bytes that are no instruction.
	UnreadableInstructions int `json:"unreadable_instructions"`
	// SimplifiedProcedures are those in which values were given up, to bound the time.
	SimplifiedProcedures int `json:"simplified_procedures"`
	// MergedProcedures have too many different callers to tell all of them apart.
	MergedProcedures int `json:"merged_procedures"`
	// SkippedProcedures are the functions of a Go program that lead to no API call, or only to those of its runtime.
	SkippedProcedures int   `json:"skipped_procedures,omitempty"`
	OverlayBytes      int64 `json:"overlay_bytes"` // after the sections, and not analysed
}

func coverageOf(p *flow.Program) Coverage {
	c := Coverage{CodeBytes: p.Code.Size(), ReachedBytes: p.Code.Count(cpu.Covered), Procedures: len(p.Procedures), OverlayBytes: p.Image.Overlay.Size}
	open := map[image.RVA]bool{} // by instruction, since procedures can share one
	for _, procedure := range p.Procedures {
		c.UnfollowedStacks += count(procedure.StackLost)
		c.SimplifiedProcedures += count(procedure.Simplified)
		c.MergedProcedures += count(procedure.Merged)
		for _, b := range procedure.Blocks {
			if b.Indirect {
				open[b.Last] = open[b.Last] || b.Open
			}
		}
	}
	c.IndirectCalls = len(open)
	for _, isOpen := range open {
		c.OpenIndirectCalls += count(isOpen)
	}
	c.SkippedProcedures = p.Skipped()
	c.Imports, c.CalledImports = p.Imports()
	c.SkippedInstructions, c.UnreadableInstructions = p.Unread()
	return c
}

func count(it bool) int {
	if it {
		return 1
	}
	return 0
}
