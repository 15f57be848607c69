package read

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// A respeller spells the numbers in formulas as the model of a Windows program
// does, so that arg(1, 16) is arg(1, 0x10).
type respeller struct {
	model *pds.Model
	done  map[*logic.Formula]*logic.Formula // formulas share nodes
}

func newRespeller(m *pds.Model) respeller { return respeller{m, map[*logic.Formula]*logic.Formula{}} }

// respellDeclarations changes the model's propositions, so nothing else may be using the model.
func respellDeclarations(m *pds.Model, bound *native.Bound) {
	r := newRespeller(m)
	for _, prop := range m.Props() {
		for i, body := range prop.Bodies {
			prop.Bodies[i] = r.formula(body)
		}
	}
	for i, fair := range bound.Fairness {
		bound.Fairness[i].Premise, bound.Fairness[i].Often = r.formula(fair.Premise), r.formula(fair.Often)
	}
}

func (r respeller) checks(checks []logic.Check) {
	for i, check := range checks {
		checks[i].Formula = r.formula(check.Formula)
	}
}

func (r respeller) formula(f *logic.Formula) *logic.Formula {
	if f == nil || r.done[f] != nil {
		return r.done[f]
	}
	respelt := *f
	respelt.Sub, respelt.Args = slices.Clone(f.Sub), slices.Clone(f.Args)
	for i, sub := range f.Sub {
		respelt.Sub[i] = r.formula(sub)
	}
	for i, term := range f.Args {
		number, isNumber := numberOf(term)
		switch {
		case !isNumber || !isBuiltIn(r.model, f):
		case pe.TakesValue(f.Name, i):
			respelt.Args[i].Name = pe.IntegerName(number)
		case i == 0 && len(f.Args) == 2: // an argument's number
			respelt.Args[i].Name = strconv.Itoa(int(number))
		}
	}
	r.done[f] = &respelt
	return &respelt
}

// numberOf returns the low 32 bits of a constant that is written as a number, without quotes.
func numberOf(t logic.Term) (uint32, bool) {
	if t.Variable || t.Pos.File == nil || t.Pos.File.Text[t.Pos.Offset] == '"' {
		return 0, false
	}
	digits, negative := strings.CutPrefix(t.Name, "-")
	number, err := strconv.ParseUint(digits, 10, 64) // first, since a leading 0 does not mean octal here
	if err != nil {
		number, err = strconv.ParseUint(digits, 0, 64)
	}
	if negative {
		number = -number
	}
	return uint32(number), err == nil
}
