package read

// This file guards the formulas about Windows programs. The model of a program
// takes every unknown name to be false, since most APIs are rightly absent. Without
// these guards, a misspelt name would make all programs look clean.

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/pe"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// BindToAnyProgram finds the mistakes in some rules before any program is read.
func BindToAnyProgram(documents []*native.Document) (*native.Bound, error) {
	blank := &pds.Model{Undeclared: pds.UndeclaredIsQuietlyFalse}
	for name, arguments := range pe.Vocabulary() {
		blank.Declare(name, make([]string, arguments)...)
	}
	bound, err := native.Bind(blank, documents...)
	if err != nil {
		return nil, err
	}
	return bound, guardNames(blank, bound, windowsStyle.MatchString)
}

// windowsStyle leaves out the names of the C runtime and of most other libraries, of which we have no list.
var windowsStyle = regexp.MustCompile(`^[A-Z][A-Za-z0-9]*$|\.[A-Za-z]+$`)

// OfProgram returns a Windows program with some rules that BindToAnyProgram has taken.
func OfProgram(ctx context.Context, program *pe.Program, documents []*native.Document) (*Result, error) {
	r := &Result{}
	r.setProgram(program)
	var err error
	if r.Bound, err = native.BindContext(ctx, r.Model, documents...); err != nil {
		return nil, err
	}
	respellAll(r.Model, r.Bound)
	return r, nil
}

func (r *Result) setProgram(program *pe.Program) {
	r.Format, r.Model, r.Missing = Program, program.Model, program.Partial
}

// guardProgram applies the guards to the checks of one program.
func guardProgram(m *pds.Model, bound *native.Bound) error {
	called := map[string]bool{}
	for rule := range pds.RuleID(len(m.Rules)) {
		for _, name := range m.Callees(rule) {
			called[name] = true
		}
	}
	return guardNames(m, bound, func(api string) bool { return !called[api] && !m.Symbols.Has(api) })
}

// guardNames refuses the propositions that can hold in no program, and warns
// once of each callee that we do not know and that looks suspect.
func guardNames(m *pds.Model, bound *native.Bound, suspect func(api string) bool) error {
	open := append(logic.FormulasOf(bound.Fairness), bodiesOf(m)...)
	for _, check := range bound.Checks {
		open = append(open, check.Formula)
	}
	seen, doubted := map[*logic.Formula]bool{}, map[string]bool{}
	for ; len(open) > 0; open = open[1:] {
		f := open[0]
		if seen[f] {
			continue
		}
		seen[f], open = true, append(open, f.Sub...)
		switch f.Op {
		case logic.Prop:
			if err := checkAtom(m, f); err != nil {
				return err
			}
		case logic.Call:
			for _, api := range f.Args {
				if !api.Variable && !doubted[api.Name] && !winapi.IsKnown(api.Name) && suspect(api.Name) {
					doubted[api.Name], bound.Doubts = true, append(bound.Doubts, unknownAPI(api))
				}
			}
		}
	}
	return nil
}

func bodiesOf(m *pds.Model) (bodies []*logic.Formula) {
	for _, prop := range m.Props() {
		bodies = append(bodies, prop.Bodies...)
	}
	return bodies
}

func unknownAPI(api logic.Term) *source.Error {
	return api.Pos.Errorf("Windows has no API named `%s` that we know of; check its spelling, and leave the DLL's name out", api.Name)
}

func checkAtom(m *pds.Model, f *logic.Formula) error {
	arity, isOurs := pe.Vocabulary()[f.Name]
	if !isOurs {
		if len(m.PropsNamed(f.Name)) > 0 || len(f.Args) == 0 && (m.States.Has(f.Name) || m.Symbols.Has(f.Name)) {
			return nil
		}
		return f.Pos.Errorf("there is no proposition or def named `%s`; a program has %s, and an API is named as in `call(CreateFile)`",
			f.Name, strings.Join(slices.Sorted(maps.Keys(pe.Vocabulary())), ", "))
	}
	if len(f.Args) != arity {
		return f.Pos.Errorf("`%s` takes %s", f.Name, map[int]string{1: "one value", 2: "an argument's number and a value"}[arity])
	}
	if position := f.Args[0]; arity == 2 && !position.Variable {
		if n, ok := numberOf(position); !ok || int32(n) < 1 {
			return position.Pos.Errorf("arguments are counted 1, 2, 3 and so on")
		}
	}
	return nil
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
