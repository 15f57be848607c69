package trace

// This file finds the values that decide a comparison.

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
)

var (
	variableName = regexp.MustCompile(`[$\pL_][\pL\pN_.]*`)
	reference    = regexp.MustCompile(variableName.String() + `(\[\d+\])*`)
)

// IsVariable reports whether a formula is a test that consists of one name.
func IsVariable(f *logic.Formula) bool {
	return f.Op == logic.Test && variableName.FindString(f.Condition.String()) == f.Condition.String()
}

// Grounds returns the values that decide a comparison.
func (e *Evidence) Grounds() []Value {
	if e.Throughout || e.Core == nil || IsVariable(e.Core) {
		return nil
	}
	return e.Start.Mentioned(e.Core, e.Bindings)
}

// GroundsOf returns the values that decide a comparison at a moment of the run, if its position is listed.
func (p *Walk) GroundsOf(m Moment) []Value {
	position := p.Position(m.Step)
	if m.Forever || m.Core == nil || IsVariable(m.Core) || p.Taken[position] != p.Taken[0].Plus(m.Step) {
		return nil
	}
	return p.Scene(position).Mentioned(m.Core, p.Bindings)
}

// Mentioned returns the values that a formula names, if it is a test of variables. Of an
// array those are the cells that it names by a number or a binding, or else the whole.
func (s Scene) Mentioned(f *logic.Formula, bindings map[string]string) (mentioned []Value) {
	if f == nil || f.Op != logic.Test {
		return nil
	}
	text := variableName.ReplaceAllStringFunc(f.Condition.String(), func(name string) string {
		if len(s.Frames) > 0 {
			name = strings.TrimPrefix(name, s.Frames[0].Name+".")
		}
		return cmp.Or(bindings[name], name)
	})
	values := s.Values()
	for _, name := range reference.FindAllString(text, -1) {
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
