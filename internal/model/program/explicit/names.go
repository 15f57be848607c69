package explicit

// This file spells states and symbols, for a flat model, and names the variables that grew.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/packed"
)

func join(parts []string) string { return strings.Join(parts, " ") }

func (g *Generator) place(at *program.Point) string { return g.File.Name + ":" + strconv.Itoa(at.Line) }

func (g *Generator) qualifiedName(v *program.Var) string {
	if scope, local := g.Scope(v); local {
		return scope.In.Name + "." + v.Name
	}
	return v.Name
}

// StateName implements pds.Expansion: "balance=1 owed=0". A dropped value shows as the least of its type.
func (x *Expansion) StateName(state pds.State) string {
	words := slices.Clone(x.states.Key(state))
	parts := x.spell(x.Globals, words, x.everLive())
	for _, v := range x.Globals {
		packed.Mask(words).Remove(x.cellsOf(v))
	}
	if x.hasException(state) {
		return join(append(parts, "thrown"))
	}
	if slices.Max(words) != 0 {
		parts = append(parts, x.spellResults(words))
	}
	return cmp.Or(join(parts), "program")
}

// spellResults names results by the procedure that they fit, since a state does not say whose they are.
func (x *Expansion) spellResults(words []uint64) string {
	for _, results := range x.results {
		rest, values := packed.Mask(slices.Clone(words)), []string(nil)
		for _, v := range results {
			if cells := x.cellValues(v, words); slices.Max(cells) <= v.Type.Scalar().High {
				values = append(values, v.Type.Format(cells...))
				rest.Remove(x.cellsOf(v))
			}
		}
		if len(values) == len(results) && slices.Max(rest) == 0 {
			return "result=" + strings.Join(values, ",")
		}
	}
	return "result"
}

// SymbolName implements pds.Expansion: "deposit:17 amount=2", with "waits" or "error" after the line.
func (x *Expansion) SymbolName(symbol pds.Symbol) string {
	h := x.headerOf(symbol)
	at := x.Points[h.point()]
	words := slices.Concat(x.saved.Key(h.saved()), x.symbols.Key(symbol))
	parts, kept := []string{at.In.Name + ":" + at.Position()}, x.keptBy(h)
	switch h.phase() {
	case waiting:
		parts = append(parts, "waits")
		parts = append(parts, x.spell(x.Globals, words, kept)...)
	case failed:
		parts = append(parts, "error")
	}
	return join(append(parts, x.spell(at.In.Vars, words, kept)...))
}

func (x *Expansion) spell(vars []*program.Var, words []uint64, kept packed.Mask) (parts []string) {
	for _, v := range vars {
		if kept.Meets(x.cellsOf(v)) {
			parts = append(parts, v.Name+"="+strings.ReplaceAll(v.Type.Format(x.cellValues(v, words)...), " ", ""))
		}
	}
	return parts
}

func (g *Generator) cellValues(v *program.Var, words []uint64) []int64 {
	fields := g.layout.Fields(v)
	values := make([]int64, len(fields))
	for i := range fields {
		values[i] = fields[i].Get(words)
	}
	return values
}

// findEverLive returns the globals that some point keeps.
func (x *Expansion) findEverLive() packed.Mask {
	live := x.newMask()
	for _, mask := range slices.Concat(x.before, x.returned, x.thrown) {
		live.Join(mask[:x.stateWords])
	}
	return live
}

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
