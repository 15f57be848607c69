package explicit

// This file spells states and symbols, for a flat model.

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

// StateName implements pds.Expansion: "balance=1 owed=0". A state does not tell a
// dropped value from the least of its type, so it names that only if the formulas read it.
func (x *Expansion) StateName(state pds.State) string {
	words := x.states.Key(state)
	named := slices.Clone(x.everywhere)
	named.Join(words)
	parts := x.spell(x.Globals, words, named)
	if x.hasException(state) {
		parts = append(parts, "thrown")
	}
	if number := x.cellValues(x.signature, words)[0]; number > 0 {
		results := x.results[x.signatures[number-1].ID]
		for _, v := range results {
			if len(results) == 1 || named.Meets(x.cellsOf(v)) {
				parts = append(parts, x.spellValue(v, words))
			}
		}
	}
	return cmp.Or(join(parts), "program")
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
			parts = append(parts, x.spellValue(v, words))
		}
	}
	return parts
}

func (g *Generator) spellValue(v *program.Var, words []uint64) string {
	cells := g.cellValues(v, words)
	if slices.Contains(cells, openValue(v)) {
		return v.Name + "=*" + strings.ReplaceAll(fmt.Sprint(cells), " ", ",")
	}
	return v.Name + "=" + strings.ReplaceAll(v.Type.Format(cells...), " ", "")
}

func (g *Generator) cellValues(v *program.Var, words []uint64) []int64 {
	fields := g.layout.Fields(v)
	values := make([]int64, len(fields))
	for i := range fields {
		values[i] = fields[i].Get(words)
	}
	return values
}
