package golang

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/x86"
)

// skim returns what each function mentions.
func (r *reader) skim() [][]x86.Mention {
	mentions := make([][]x86.Mention, len(r.program.Functions))
	for i, f := range r.program.Functions {
		r.guard.Reserve(int(f.End - f.Start))
		r.guard.Spend(int(f.End-f.Start) / 4)
		mentions[i] = slices.Collect(x86.Skim(r.Image, f.Range))
	}
	return mentions
}

// findStrings finds where the constant strings end. They lie side by side without a
// terminator, and the program keeps a length beside each pointer. So a string ends
// at the next address that is in use, or sooner if a length beside its pointer says so.
func (r *reader) findStrings(mentions [][]x86.Mention) {
	lengths := map[image.RVA][]image.RVA{} // that may be meant
	isConstant := func(at image.RVA) bool {
		s := r.SectionAt(at)
		return s != nil && !s.Writable && !s.Executable
	}
	for at, target := range r.pointers() {
		length := r.wordAt(at + image.RVA(r.WordSize))
		if length > 0 && length < uint64(r.Size) && isConstant(target) {
			if _, ok := image.CountedText(r.From(target), int(length)); ok {
				lengths[target] = append(lengths[target], image.RVA(length))
			}
		}
	}
	for _, all := range mentions {
		for i, m := range all {
			if m.Use == x86.Takes && isConstant(m.Target) {
				lengths[m.Target] = append(lengths[m.Target], numbersBeside(all, i)...)
			}
		}
	}
	starts := make([]image.RVA, 0, len(lengths))
	for start := range lengths {
		starts = append(starts, start)
	}
	slices.Sort(starts)
	for i, start := range starts {
		room := r.SectionAt(start).End - start
		if i+1 < len(starts) {
			room = min(room, starts[i+1]-start)
		}
		length := likeliest(lengths[start], room)
		if _, ok := image.CountedText(r.From(start), int(length)); ok {
			r.Strings = append(r.Strings, image.Range{Start: start, End: start + length})
		}
	}
}

// numbersBeside returns the numbers that are moved just after, and just before, one of some mentions.
func numbersBeside(all []x86.Mention, i int) (numbers []image.RVA) {
	const near = 24 // bytes of code
	for _, j := range [...]int{i + 1, i - 1} {
		if j >= 0 && j < len(all) && all[j].Use == x86.MovesNumber && max(all[i].At, all[j].At)-min(all[i].At, all[j].At) <= near {
			numbers = append(numbers, all[j].Target)
		}
	}
	return numbers
}

// likeliest chooses a string's length, given the room before the next address in use.
// What lies between is a string that is only ever copied or compared.
func likeliest(lengths []image.RVA, room image.RVA) image.RVA {
	if slices.Contains(lengths, room) {
		return room
	}
	for _, length := range lengths {
		if length > 0 && length < room {
			return length
		}
	}
	return room
}
