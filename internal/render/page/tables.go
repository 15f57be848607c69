package page

import (
	"strings"

	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

type (
	nameID       int // an index into data.Names
	stepID       int // an index into data.Steps
	subformulaID int // an index into data.Subformulas
	sourceID     int // an index into data.Sources
	valuesID     int // an index into data.Values
)

type step struct {
	Kind    trace.Kind  `json:"kind"`
	State   nameID      `json:"state"`
	Push    []nameID    `json:"push"`
	At      string      `json:"at"`
	Line    int         `json:"line"`
	Label   string      `json:"label,omitzero"`
	Callees []nameID    `json:"callees,omitempty"`
	Omitted trace.Count `json:"omitted,omitzero"`
	Stays   bool        `json:"stays,omitzero"` // the step of --stuck loop

	// In a model with variables:
	Statement  string   `json:"statement,omitzero"`
	Invocation string   `json:"invocation,omitzero"`
	Outcome    string   `json:"outcome,omitzero"`
	Throws     bool     `json:"throws,omitzero"`
	Effects    []string `json:"effects,omitempty"`
	Scene      *scene   `json:"scene,omitzero"`
}

// A scene is a trace.Scene. Its frames belong to the symbols on top of the stack.
type scene struct {
	Globals valuesID `json:"globals"`
	Frames  []frame  `json:"frames"`
	Problem string   `json:"problem,omitzero"`
}

type frame struct {
	Line   int      `json:"line"`
	Locals valuesID `json:"locals"`
}

// A listing is the text of a model with variables.
type listing struct {
	Name    string   `json:"name"`
	Program bool     `json:"program"`
	Lines   []string `json:"lines"`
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
		out := step{
			Kind: s.Kind, State: d.name(s.State), Push: d.word(s.Push), At: source.Printable(s.At), Line: s.Line,
			Label: source.Printable(s.Label), Callees: d.word(s.Callees), Omitted: s.Omitted, Stays: s.IsStuckLoop(),
		}
		if s.Scene != nil {
			out.Statement, out.Invocation, out.Outcome = source.Printable(s.Statement), s.Invocation(), s.Outcome()
			out.Throws, out.Effects, out.Scene = s.Throws, s.Effects(), d.scene(*s.Scene)
		}
		return out
	})
}

func (d *data) scene(s trace.Scene) *scene {
	out := &scene{Globals: d.values(s.Globals), Problem: source.Printable(s.Problem)}
	for _, f := range s.Frames {
		out.Frames = append(out.Frames, frame{f.Line, d.values(f.Locals)})
	}
	return out
}

func (d *data) values(values []trace.Value) valuesID {
	var key strings.Builder
	for _, value := range values {
		key.WriteString(value.Name + "\x00" + value.Value + "\x00")
	}
	return intern(d.valuesIDs, &d.Values, key.String(), func() (clean []trace.Value) {
		for _, value := range trace.Gather(values) {
			clean = append(clean, trace.Value{Name: source.Printable(value.Name), Value: source.Printable(value.Value)})
		}
		return clean
	})
}

func (d *data) source(l *trace.Listing) sourceID {
	return intern(d.sourceIDs, &d.Sources, l.File, func() listing {
		out := listing{Name: source.Printable(l.File.Name), Program: l.Program}
		for line := range strings.Lines(l.File.Text) {
			out.Lines = append(out.Lines, source.Printable(strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "    ")))
		}
		return out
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
