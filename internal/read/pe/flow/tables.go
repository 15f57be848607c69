package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// maxTableLen bounds a jump table.
const maxTableLen = 4096

// tableTargets returns the distinct addresses in a table of code addresses, or
// of 32-bit offsets from an address. The table has at most so many entries, if that
// is not 0, and ends where an entry is no code or where something else begins.
func (p *Program) tableTargets(entry value.Value, entries int32) (targets []image.RVA) {
	table := image.RVA(p.Values.Origin(entry).Of.Offset)
	// MSVC's offsets count from the start of the image, so they too have an Offset of 0.
	first, _ := p.Image.Uint(table, p.word)
	_, absolute := p.Image.RVA(first)
	size := int32(4)
	if absolute = absolute && entry.Offset == 0; absolute {
		size = p.word
	} else if p.word == 4 && entry.Offset == 0 {
		return nil
	}
	if entries <= 0 || entries > maxTableLen {
		entries = maxTableLen
	}
	end := p.Image.Size
	for at := table; entries > 0 && at < end && (at == table || !p.Code.Mentions(at)); at, entries = at+image.RVA(size), entries-1 {
		p.guard.Spend(8)
		word, ok := p.Image.Uint(at, size)
		target := image.RVA(entry.Offset) + image.RVA(word)
		if absolute {
			target, ok = p.Image.RVA(word)
		}
		if !ok || !p.Image.IsCode(target) {
			break
		}
		if target > table {
			end = min(end, target)
		}
		targets = append(targets, target)
	}
	slices.Sort(targets)
	return slices.Compact(targets)
}
