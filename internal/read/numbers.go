package read

import (
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// A respeller spells the numbers in formulas as the model of a Windows program
// does, so that arg(1, 16) is arg(1, 0x10). It remembers its results, since formulas share nodes.
type respeller map[*logic.Formula]*logic.Formula

// respellAll also changes the model's propositions, so nothing else may be using the model.
func respellAll(m *pds.Model, bound *native.Bound) {
	done := respeller{}
	for _, prop := range m.Props() {
		for i, body := range prop.Bodies {
			prop.Bodies[i] = done.formula(body)
		}
	}
	for i, fair := range bound.Fairness {
		bound.Fairness[i].Premise, bound.Fairness[i].Often = done.formula(fair.Premise), done.formula(fair.Often)
	}
	done.checks(bound.Checks)
}

func (done respeller) checks(checks []logic.Check) {
	for i, check := range checks {
		checks[i].Formula = done.formula(check.Formula)
	}
}

func (done respeller) formula(f *logic.Formula) *logic.Formula {
	if f == nil || done[f] != nil {
		return done[f]
	}
	respelt := *f
	respelt.Sub, respelt.Args = slices.Clone(f.Sub), slices.Clone(f.Args)
	for i, sub := range f.Sub {
		respelt.Sub[i] = done.formula(sub)
	}
	if _, isOurs := pe.Vocabulary()[f.Name]; f.Op == logic.Prop && isOurs {
		for i, term := range f.Args {
			if number, ok := numberOf(term); ok && i == len(f.Args)-1 {
				respelt.Args[i].Name = pe.IntegerName(number)
			} else if ok {
				respelt.Args[i].Name = strconv.Itoa(int(number))
			}
		}
	}
	done[f] = &respelt
	return &respelt
}
