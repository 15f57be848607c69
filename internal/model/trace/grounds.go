package trace

// This file finds the values that decide a comparison.

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/program"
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

// Mentioned returns the values that a formula reads, if it is a test of variables.
func (s Scene) Mentioned(f *logic.Formula, bindings map[string]string) (mentioned []Value) {
	if f == nil || f.Op != logic.Test {
		return nil
	}
	var names []string
	if comparison, ok := f.Condition.(*program.Comparison); ok {
		names = s.namesReadBy(comparison, f.Args, bindings)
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

// namesReadBy returns the variables and the cells that a comparison reads. A cell
// whose index cannot be worked out is left out, as its index is the reason.
func (s Scene) namesReadBy(c *program.Comparison, args []logic.Term, bindings map[string]string) (names []string) {
	if c.In != nil && (len(s.Frames) == 0 || s.Frames[0].Name != c.In.Name) {
		s.Frames = nil // another procedure may have locals of the same names
	}
	spelt := map[string]string{}
	for _, value := range s.Values() {
		spelt[value.Name] = value.Value
	}
	known := true
	valuation := func(leaf *program.Expr, cell int) int64 {
		var text string
		if leaf.Op == program.Arg {
			text = bindings["$"+args[leaf.Value].Name]
		} else {
			text = spelt[leaf.Var.CellName(cell)]
		}
		number, err := strconv.ParseInt(text, 10, 64)
		known = known && err == nil
		return number
	}
	for _, e := range c.Cases {
		for _, place := range e.Places() {
			known = true
			first, err := program.Locate(place, valuation)
			if v := place.Root().Var; err == nil && known && spelt[v.CellName(first)] != "" {
				names = append(names, v.PartName(first, place.Type))
			}
		}
	}
	return names
}
