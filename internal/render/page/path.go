package page

import (
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

type (
	nameID       int // an index into data.Names
	stepID       int // an index into data.Steps
	subformulaID int // an index into data.Subformulas
)

// A path has a position at its start, and one after each of its steps.
type path struct {
	Title    string      `json:"title"` // empty if there is only a configuration
	State    nameID      `json:"state"`
	Stack    []nameID    `json:"stack"`
	Below    int         `json:"below"` // how many symbols under Stack are left out
	Taken    trace.Count `json:"taken"` // the steps that led to its start
	Steps    []stepID    `json:"steps"`
	Depths   []int       `json:"depths"` // after each step
	Loop     *int        `json:"loop"`   // a position
	Growth   int         `json:"growth"`
	End      trace.End   `json:"end"`
	Cut      bool        `json:"cut"`
	Lanes    []lane      `json:"lanes"`
	LanesCut bool        `json:"lanesCut"`
}

type step struct {
	Kind    trace.Kind  `json:"kind"`
	State   nameID      `json:"state"`
	Push    []nameID    `json:"push"`
	At      string      `json:"at"`
	Callees []nameID    `json:"callees,omitempty"`
	Omitted trace.Count `json:"omitted,omitzero"`
	Stays   bool        `json:"stays,omitzero"` // the step of --stuck loop
}

// A lane is the truth of a subformula along a path.
type lane struct {
	Formula subformulaID `json:"formula"`
	Level   int          `json:"level"`
	Own     bool         `json:"own,omitzero"`
	Binding string       `json:"binding,omitzero"`
	Holds   string       `json:"holds"` // a 0 or a 1 for each position
}

// shownSymbols is how much of a stack the page can show, wherever the path leads.
const shownSymbols = 200

func (d *data) path(walk *trace.Walk) *path {
	kept := min(len(walk.Start.Stack), len(walk.Rows)+shownSymbols)
	p := &path{
		Title: walk.Title(), State: d.name(walk.Start.State), Stack: d.word(walk.Start.Stack[:kept]), Below: len(walk.Start.Stack) - kept,
		Taken: walk.Taken[0], Growth: walk.Growth(), End: walk.End, Cut: walk.Cut, LanesCut: walk.TruthCut,
	}
	for _, row := range walk.Rows {
		p.Steps, p.Depths = append(p.Steps, d.step(row.Step)), append(p.Depths, row.Depth)
	}
	if walk.Loop != nil {
		p.Loop = new(walk.RowsBefore(*walk.Loop))
	}
	for _, truth := range walk.Truth {
		digits := make([]byte, len(truth.Holds))
		for i, holds := range truth.Holds {
			if digits[i] = '0'; holds {
				digits[i] = '1'
			}
		}
		l := lane{Formula: d.subformula(truth.Formula), Level: truth.Level, Own: truth.Own, Holds: string(digits)}
		if truth.Variable != "" {
			l.Binding = trace.SpellBinding(truth.Variable, truth.Value)
		}
		p.Lanes = append(p.Lanes, l)
	}
	return p
}

// intern returns the place of a key's value in a table, and first adds the value if the key is new.
func intern[K comparable, ID ~int, V any](ids map[K]ID, table *[]V, key K, value func() V) ID {
	id, known := ids[key]
	if !known {
		id = ID(len(*table))
		ids[key], *table = id, append(*table, value())
	}
	return id
}

func (d *data) step(s *trace.Step) stepID {
	return intern(d.stepIDs, &d.Steps, s, func() step {
		return step{s.Kind, d.name(s.State), d.word(s.Push), source.Printable(s.At), d.word(s.Callees), s.Omitted, s.IsStuckLoop()}
	})
}

func (d *data) name(name string) nameID {
	return intern(d.nameIDs, &d.Names, name, func() label {
		text := trace.Spell(name)
		return newLabel(text, shorten.Name(text, nameCells))
	})
}

func (d *data) subformula(text string) subformulaID {
	return intern(d.subformulaIDs, &d.Subformulas, text, func() label { return formulaLabel(text) })
}

func (d *data) word(names []string) (ids []nameID) {
	for _, name := range names {
		ids = append(ids, d.name(name))
	}
	return ids
}
