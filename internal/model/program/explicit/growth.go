package explicit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

// Growth implements pds.Expansion: "a (32768 values), sort.pivot (8 values)". It
// runs when memory is short, so it looks at a sample, and then says "at least".
func (x *Expansion) Growth() string {
	const shown, budget = 3, 1 << 20
	type tally struct {
		v      *program.Var
		values map[uint64]struct{}
	}
	tallies, sampled := map[*program.Var]*tally{}, false
	words := make([]uint64, x.words)
	count := func(vars []*program.Var) {
		for _, v := range vars {
			if tallies[v] == nil {
				tallies[v] = &tally{v, map[uint64]struct{}{}}
			}
			var hash uint64
			for _, field := range x.layout.Fields(v) {
				hash = packed.Hash([]uint64{hash, words[field.Word] & field.Mask})
			}
			tallies[v].values[hash] = struct{}{}
		}
	}
	sample := func(keys, cells int, visit func(id int)) {
		most := max(budget/max(cells, 8), 16)
		sampled = sampled || keys > most
		for i := range min(keys, most) {
			if keys > most {
				i = int(packed.Hash([]uint64{uint64(i)}) % uint64(keys))
			}
			visit(i)
		}
	}
	globalCells, localCells := countCells(x.Globals), 0
	for _, graph := range x.Graphs {
		localCells = max(localCells, countCells(graph.Vars))
	}
	sample(x.states.Len(), globalCells, func(id int) { copy(words, x.states.Key(pds.State(id))); count(x.Globals) })
	sample(x.saved.Len()-1, globalCells, func(id int) { copy(words, x.saved.Key(savedID(id+1))); count(x.Globals) })
	sample(x.symbols.Len(), localCells, func(id int) {
		copy(words[x.stateWords:], x.symbols.Key(pds.Symbol(id)))
		count(x.Graphs[x.Frame(pds.Symbol(id))].Vars)
	})

	var grown []*tally
	for _, t := range tallies {
		if len(t.values) > 1 {
			grown = append(grown, t)
		}
	}
	slices.SortFunc(grown, func(a, b *tally) int {
		return cmp.Or(len(b.values)-len(a.values), a.v.Pos.Offset-b.v.Pos.Offset, strings.Compare(a.v.Name, b.v.Name))
	})
	var parts []string
	for _, t := range grown[:min(len(grown), shown)] {
		atLeast := ""
		if scalar := t.v.Type; sampled && (scalar.Kind == program.Array || int64(len(t.values)) <= scalar.High-scalar.Low) {
			atLeast = "at least "
		}
		parts = append(parts, fmt.Sprintf("%s (%s%d values)", x.qualifiedName(t.v), atLeast, len(t.values)))
	}
	if more := len(grown) - len(parts); more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(parts, ", "), more)
	}
	return strings.Join(parts, ", ")
}

func countCells(vars []*program.Var) (cells int) {
	for _, v := range vars {
		cells += v.Type.Cells()
	}
	return cells
}
