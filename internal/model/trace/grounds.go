package trace

// This file finds the values that decide a comparison.

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

var (
	variableName = regexp.MustCompile(`[$\pL_][\pL\pN_.]*`)
	reference    = regexp.MustCompile(variableName.String() + `(\[\d+\])*`)
)

// IsVariable reports whether a formula is a test that consists of one name.
func IsVariable(f *logic.Formula) bool {
	return f.Op == logic.Test && variableName.FindString(f.Condition.String()) == f.Condition.String()
}

// Grounds say why a comparison is true or false.
type Grounds struct {
	Values   []Value // that decide it
	Obstacle string  // or else why it has no value, and so is false: "f.x is not visible"
}

// Grounds returns those of a comparison.
func (e *Evidence) Grounds() Grounds {
	if e.Throughout {
		return Grounds{}
	}
	return e.Start.grounds(e.Core, e.Bindings)
}

// GroundsOf returns those of a comparison at a moment of the run, if its position is listed.
func (p *Walk) GroundsOf(m Moment) Grounds {
	position := p.Position(m.Step)
	if m.Forever || p.Taken[position] != p.Taken[0].Plus(m.Step) {
		return Grounds{}
	}
	return p.Scene(position).grounds(m.Core, p.Bindings)
}

func (s Scene) grounds(f *logic.Formula, bindings map[string]string) Grounds {
	if obstacle := s.Obstacle(f, bindings); obstacle != "" || f == nil || IsVariable(f) {
		return Grounds{Obstacle: obstacle}
	}
	return Grounds{Values: s.Mentioned(f, bindings)}
}

// Obstacle says why a formula has no value, if it is a comparison that has none.
func (s Scene) Obstacle(f *logic.Formula, bindings map[string]string) string {
	if r := s.readingOf(f, bindings); r != nil {
		return source.Printable(r.obstacle())
	}
	return ""
}

// Mentioned returns the values that a formula reads, if it is a test of variables.
func (s Scene) Mentioned(f *logic.Formula, bindings map[string]string) (mentioned []Value) {
	if f == nil || f.Op != logic.Test {
		return nil
	}
	var names []string
	if r := s.readingOf(f, bindings); r != nil {
		names = r.names()
	} else {
		names = s.namesIn(f.Condition.String(), bindings)
	}
	values := s.Values()
	for _, name := range names {
		cells := slices.DeleteFunc(slices.Clone(values), func(v Value) bool { return v.Name != name && !strings.HasPrefix(v.Name, name+"[") })
		if len(cells) > 0 && cells[0].Name != name {
			cells = Gather(cells)
		}
		for _, cell := range cells {
			if !slices.Contains(mentioned, cell) {
				mentioned = append(mentioned, cell)
			}
		}
	}
	return mentioned
}

// namesIn returns the variables in a text. Of an array those are the cells that it names by a number or a binding, or else the whole.
func (s Scene) namesIn(text string, bindings map[string]string) []string {
	text = variableName.ReplaceAllStringFunc(text, func(name string) string {
		if len(s.Frames) > 0 {
			name = strings.TrimPrefix(name, s.Frames[0].Name+".")
		}
		return cmp.Or(bindings[name], name)
	})
	return reference.FindAllString(text, -1)
}
