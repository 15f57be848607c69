package sentence

import (
	"regexp"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// A sentence has room for so many cells of a name or a formula, and so many facts of a sort at one place.
const nameCells, formulaCells, mostFacts = 48, 64, 3

func shortName(spelt string) string { return shorten.Name(source.Printable(spelt), nameCells) }

func shortFormula(text string) string { return shorten.Formula(source.Printable(text), formulaCells) }

// operand spells a formula so that it is clear where it ends.
func operand(f *logic.Formula) string {
	if f.Op >= logic.And && f.Op <= logic.Forall {
		return "(" + shortFormula(f.String()) + ")"
	}
	return shortFormula(f.String())
}

func isStatus(f *logic.Formula, status program.Status) bool {
	return f.Op == logic.Test && f.Condition == logic.Condition(status)
}

func isError(f *logic.Formula) bool { return isStatus(f, program.Failed) }

// A fact is the truth of a formula at some position.
type fact struct {
	formula  *logic.Formula
	holds    bool
	bindings map[string]string
}

func factOf(e *trace.Evidence) fact { return fact{e.Core, e.CoreHolds, e.Bindings} }

// factsAt lists what the reasons of e say at the end of its path, but for the one whose path goes on from there.
func factsAt(e, next *trace.Evidence) (facts []fact) {
	for _, reason := range slices.Concat(e.Because, e.Later) {
		switch {
		case reason == next || reason.Throughout:
		case reason.Path == "" && len(reason.Because) > 0:
			facts = append(facts, factsAt(reason, next)...)
		default:
			facts = append(facts, factOf(reason))
		}
	}
	return facts
}

var variable = regexp.MustCompile(`\$[\pL\pN_]+`)

// text spells the formula with the values of its variables.
func (f fact) text() string {
	return shortFormula(variable.ReplaceAllStringFunc(operand(f.formula), func(name string) string {
		value, bound := f.bindings[name]
		switch {
		case !bound:
			return name
		case f.formula.Op == logic.Test:
			return value
		}
		return trace.Spell(value)
	}))
}

// callee returns the procedure that a call(…) is about, or "" if it names none or several.
func (f fact) callee() string {
	if f.formula.Op != logic.Call || len(f.formula.Args) != 1 {
		return ""
	}
	name := f.formula.Args[0].Name
	if f.formula.Args[0].Variable {
		name = f.bindings["$"+name]
	}
	return shortName(logic.Quote(name))
}

// isUniversal reports whether the fact is about all paths.
func (f fact) isUniversal() bool {
	op := f.formula.Op
	return op.Temporal() && !op.Linear() && f.formula.Universal == f.holds
}

// isAboutAllValues reports whether the fact is a forall that holds, or an exists that fails.
func (f fact) isAboutAllValues() bool {
	return f.formula.Op == logic.Forall && f.holds || f.formula.Op == logic.Exists && !f.holds
}

// saysLittle reports whether a reader takes the fact for granted.
func (f fact) saysLittle() bool {
	_, status := f.formula.Condition.(program.Status)
	return f.formula.Op == logic.True || f.formula.Op == logic.False || status && !f.holds || isStatus(f.formula, program.Finished)
}

// statement says the fact as a clause.
func (f fact) statement(fair bool, place string) string {
	switch {
	case f.isUniversal():
		return Universal{f.formula, f.holds, fair}.Meaning(place)
	case f.isAboutAllValues():
		body, values := fact{f.formula.Sub[0], true, nil}, "no"
		if f.holds {
			values = "every"
		}
		return body.text() + " holds for " + values + " value of $" + shortName(logic.Quote(f.formula.Name))
	case f.callee() != "" && !f.holds:
		return f.callee() + " is not called"
	case isStatus(f.formula, program.Thrown) && f.holds:
		return "an exception is thrown"
	case f.holds:
		return f.text() + " holds"
	}
	return f.text() + " does not hold"
}

// allTheWay says, to follow a clause about a path, that some facts are true all along it.
func allTheWay(facts []fact, stepsOverCalls bool) string {
	var uncalled, others []string
	for _, f := range facts[:min(len(facts), mostFacts)] {
		switch {
		case f.formula.Op == logic.True || f.formula.Op == logic.False:
		case f.callee() != "" && !f.holds:
			uncalled = append(uncalled, f.callee())
		case f.holds:
			others = append(others, f.text()+" always true")
		default:
			others = append(others, f.text()+" never true")
		}
	}
	var text string
	if uncalled != nil {
		text = " without calling " + strings.Join(uncalled, " or ")
		if stepsOverCalls {
			text += " directly"
		}
	}
	if others != nil {
		text += ", with " + list(others)
		if stepsOverCalls {
			text += " outside the calls that it makes"
		}
	}
	return text
}

// list joins items as English does.
func list(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}
