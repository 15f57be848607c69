package relation

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// This file spells states and symbols, and names the variables that grew.

// StateName implements pds.Expansion: "q n=2 a=[0,1]". A dropped value shows as 0 or false.
func (x *expansion) StateName(state pds.State) string {
	return x.Outline.States.Name(x.Location(state)) + x.spell(x.Globals, x.states.Key(state))
}

// SymbolName implements pds.Expansion, as StateName does.
func (x *expansion) SymbolName(symbol pds.Symbol) string {
	frame := x.Frame(symbol)
	return x.Outline.Symbols.Name(frame) + x.spell(x.frames[frame].locals, x.wordsOf(symbol))
}

// wordsOf returns words in which the fields of a symbol's locals can be read.
func (x *expansion) wordsOf(symbol pds.Symbol) []uint64 {
	return append(make([]uint64, x.stateWords, x.words), x.symbols.Key(symbol)...)
}

func (g *generator) spell(variables []*program.Var, words []uint64) string {
	var text strings.Builder
	for _, v := range variables {
		var values []int64
		for _, field := range g.layout.Fields(v) {
			values = append(values, field.Get(words))
		}
		fmt.Fprintf(&text, " %s=%s", v.Name, strings.ReplaceAll(v.Type.Format(values...), " ", ""))
	}
	return text.String()
}

// Growth implements pds.Expansion: "a (at least 32768 values), qs0.pivot (8 values)".
// It runs when memory is short, so it looks at a sample.
func (x *expansion) Growth() string {
	const shown = 3
	values := map[*program.Var]map[uint64]bool{}
	count := func(variables []*program.Var, words []uint64) {
		for _, v := range variables {
			var hash uint64
			for _, field := range x.layout.Fields(v) {
				hash = packed.Hash([]uint64{hash, words[field.Word] & field.Mask})
			}
			if values[v] == nil {
				values[v] = map[uint64]bool{}
			}
			values[v][hash] = true
		}
	}
	most := max(16, 1<<20/max(8, x.stride))
	for id := range sample(x.states.Len(), most) {
		count(x.Globals, x.states.Key(pds.State(id)))
	}
	for id := range sample(x.symbols.Len(), most) {
		count(x.frames[x.Frame(pds.Symbol(id))].locals, x.wordsOf(pds.Symbol(id)))
	}

	type tally struct {
		text   string
		values int
	}
	var tallies []tally
	list := func(prefix string, variables []*program.Var, sampled bool) {
		for _, v := range variables {
			seen, atLeast := len(values[v]), ""
			if sampled && (v.Type.Kind == program.Array || int64(seen) <= v.Type.High) {
				atLeast = "at least "
			}
			if seen > 1 {
				tallies = append(tallies, tally{fmt.Sprintf("%s%s (%s%d values)", prefix, v.Name, atLeast, seen), seen})
			}
		}
	}
	list("", x.Globals, x.states.Len() > most)
	for _, block := range x.Blocks {
		list(block.Name+".", block.Locals, x.symbols.Len() > most)
	}
	slices.SortStableFunc(tallies, func(a, b tally) int { return b.values - a.values })
	var texts []string
	for _, t := range tallies[:min(shown, len(tallies))] {
		texts = append(texts, t.text)
	}
	if len(tallies) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(texts, ", "), len(tallies)-shown)
	}
	return strings.Join(texts, ", ")
}

// sample yields the numbers below a count or, if they are too many, some of them.
func sample(count, most int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range min(count, most) {
			if count > most {
				i = int(packed.Hash([]uint64{uint64(i)}) % uint64(count))
			}
			if !yield(i) {
				return
			}
		}
	}
}
