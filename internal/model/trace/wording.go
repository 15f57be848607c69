package trace

// The terminal and the page say the same things in the same words.

import (
	"maps"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// Spell returns a name as the native language has it, with nothing that could steer a terminal.
func Spell(name string) string { return source.Printable(logic.Quote(name)) }

// Title says what sort of path the evidence has.
func (e *Evidence) Title() string {
	if e.Abstract {
		return "abstract " + string(e.Path)
	}
	return string(e.Path)
}

// Statement returns the verdict and the formula, but for an atom without its negations: "fails: !bad" reads badly.
func (e *Evidence) Statement() (Verdict, string) {
	if e.Path != "" || e.Note != "" || len(e.Because) > 0 {
		return e.Verdict, e.Formula
	}
	atom := strings.TrimLeft(e.Formula, "!")
	flipped := (len(e.Formula)-len(atom))%2 == 1
	return VerdictOf((e.Verdict == Holds) != flipped), atom
}

// Span follows the verdict of a reason that is true along its parent's path.
func (e *Evidence) Span(parent *Evidence) string {
	switch {
	case !e.Throughout:
		return ""
	case parent.End == Goal || len(parent.Later) > 0:
		return " until then"
	}
	return " all the way"
}

// IsConnective reports whether a reason says nothing that those under it do not.
func (e *Evidence) IsConnective(parent *Evidence) bool {
	return e.Path == "" && e.Note == "" && len(e.Because) > 0 && !e.Throughout && e.NewValues(parent) == nil
}

// NewValues spells the bindings that the evidence adds to those of its parent, which may be nil.
func (e *Evidence) NewValues(parent *Evidence) (values []string) {
	for _, variable := range slices.Sorted(maps.Keys(e.Bindings)) {
		if parent != nil {
			if value, bound := parent.Bindings[variable]; bound && value == e.Bindings[variable] {
				continue
			}
		}
		values = append(values, SpellBinding(variable, e.Bindings[variable]))
	}
	return values
}

// SpellBinding says what value a variable has.
func SpellBinding(variable, value string) string {
	return source.Printable(variable) + " = " + Spell(value)
}

// Subject names a vacuous subformula.
func (v Vacuous) Subject() string {
	if v.Within == "" {
		return v.Formula
	}
	return v.Formula + " (in " + v.Within + ")"
}

// Effect follows the Subject.
func (v Vacuous) Effect() string {
	if v.Even == "" {
		return "does not affect the verdict"
	}
	return "does not affect the verdict (the same with " + v.Even + " in its place)"
}
