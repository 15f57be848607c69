package trace

// The terminal and the page say the same things in the same words.

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
)

// Spell returns a name as the native language has it, with nothing that could steer a terminal.
func Spell(name string) string { return source.Printable(logic.Quote(name)) }

// String spells a configuration whole, as the native language does: p<a b>.
func (c Config) String() string {
	symbols := make([]string, len(c.Stack))
	for i, symbol := range c.Stack {
		symbols[i] = Spell(symbol)
	}
	return Spell(c.State) + "<" + strings.Join(symbols, " ") + ">"
}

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

// String says how the loop meets the statement.
func (f Fairness) String() string {
	if f.Avoided {
		return "fair " + f.Statement + " is met, as its premise never holds in the loop"
	}
	return "fair " + f.Statement + " is met"
}

// Effects says what a step of a model with variables does that its statement does not say already.
func (s *Step) Effects() []string {
	effects := append([]string{s.Invocation(), s.Outcome()}, SpellValues(s.Changed)...)
	return slices.DeleteFunc(effects, func(effect string) bool {
		return effect == "" || effect == s.Statement || strings.HasSuffix(s.Statement, ": "+effect)
	})
}

// Invocation spells a call with its arguments, if it has any.
func (s *Step) Invocation() string {
	if len(s.Arguments) == 0 || len(s.Callees) == 0 {
		return ""
	}
	return Spell(s.Callees[0]) + "(" + strings.Join(SpellValues(Gather(s.Arguments)), ", ") + ")"
}

// Outcome says what a test or a return gives, or that the step throws or errs.
func (s *Step) Outcome() string {
	switch {
	case s.Error:
		return "error"
	case s.Throws && s.Kind == Over:
		return "throws"
	case s.Throws && strings.HasSuffix(" "+s.Statement, " throw"):
		return ""
	case s.Throws && s.Kind == Ret:
		return "passes the exception on"
	case s.Throws:
		return "catches the exception"
	case s.Result != "" && (s.Kind == Ret || s.Kind == Over):
		return "returns " + source.Printable(s.Result)
	}
	return source.Printable(s.Result)
}

// longestValue is how many cells of a large array a line shows.
const longestValue = 60

// SpellValues spells each value as an assignment.
func SpellValues(values []Value) (texts []string) {
	for _, value := range values {
		texts = append(texts, source.Printable(value.Name)+" = "+shorten.Middle(source.Printable(value.Value), longestValue))
	}
	return texts
}

// String spells a value as an assignment.
func (v Value) String() string { return v.Name + " = " + v.Value }

// Gather makes one value of the cells of each array. The arrays must be there whole.
func Gather(values []Value) (gathered []Value) {
	for len(values) > 0 {
		array, isFirstCell := strings.CutSuffix(values[0].Name, "[0]")
		if !isFirstCell {
			gathered, values = append(gathered, values[0]), values[1:]
			continue
		}
		var cells []string
		for len(values) > 0 && values[0].Name == array+"["+strconv.Itoa(len(cells))+"]" {
			cells, values = append(cells, values[0].Value), values[1:]
		}
		gathered = append(gathered, Value{array, "[" + strings.Join(cells, ", ") + "]"})
	}
	return gathered
}
