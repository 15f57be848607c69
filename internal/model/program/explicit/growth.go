package explicit

import (
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
)

// Growth implements pds.Expansion.
func (x *Expansion) Growth() string {
	cells := countCells(x.Globals)
	for _, graph := range x.Graphs {
		cells = max(cells, countCells(graph.Vars))
	}
	census, words := x.layout.NewCensus(cells), make([]uint64, x.words)
	countGlobals := func(key []uint64) {
		for _, v := range x.Globals {
			census.Count("", v, key)
		}
	}
	for id := range census.Sample(x.states.Len()) {
		countGlobals(x.states.Key(pds.State(id)))
	}
	for id := range census.Sample(x.saved.Len() - 1) {
		countGlobals(x.saved.Key(savedID(id + 1)))
	}
	for id := range census.Sample(x.symbols.Len()) {
		copy(words[x.stateWords:], x.symbols.Key(pds.Symbol(id)))
		h := header(words[x.stateWords])
		graph := x.Points[h.point()].In
		for _, v := range graph.Vars {
			if x.keptBy(h).Meets(x.cellsOf(v)) {
				census.Count(graph.Name, v, words)
			}
		}
	}
	return census.String()
}

func countCells(vars []*program.Var) (cells int) {
	for _, v := range vars {
		cells += v.Type.Cells()
	}
	return cells
}
