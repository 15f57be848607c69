package read

// This file guards the formulas about Windows programs. The model of a program
// takes every unknown name to be false, since most APIs are rightly absent. Without
// these guards, a misspelt name would make all programs look clean.

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/pe"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// windowsStyle leaves out the names of the C runtime and of most other libraries, of which we have no list.
var windowsStyle = regexp.MustCompile(`^[A-Z][A-Za-z0-9]*$|\.[A-Za-z]+$`)

func looksLikeWindows(api string) bool {
	if windowsStyle.MatchString(api) {
		return true
	}
	meant, _ := native.Nearest(api, winapi.Names)
	return strings.EqualFold(meant, api)
}

// A windowsProgram computes some atoms only for the formulas that use them.
type windowsProgram struct {
	*pe.Program
	computing sync.Mutex
}

func (r *Result) setProgram(program *pe.Program) {
	r.Format, r.Model, r.Missing, r.windows = Program, program.Model, program.Partial, &windowsProgram{Program: program}
}

// modelFor guards the checks that were bound to the program's model, and returns the model to decide them on.
func (p *windowsProgram) modelFor(ctx context.Context, bound *native.Bound) (*pds.Model, error) {
	newRespeller(p.Model).checks(bound.Checks)
	if err := guardNames(p.Model, bound, func(api string) bool { return !p.Calls(api) && !p.Model.Symbols.Has(api) }); err != nil {
		return nil, err
	}
	p.computing.Lock()
	defer p.computing.Unlock()
	return p.ModelFor(ctx, formulasOf(bound)...)
}

func formulasOf(bound *native.Bound) []*logic.Formula {
	formulas := logic.FormulasOf(bound.Fairness)
	for _, check := range bound.Checks {
		formulas = append(formulas, check.Formula)
	}
	return formulas
}

// guardNames refuses the propositions that can hold in no program, and warns
// once of each callee that we do not know and that looks suspect.
func guardNames(m *pds.Model, bound *native.Bound, suspect func(api string) bool) error {
	open := append(formulasOf(bound), bodiesOf(m)...)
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
	if meant, ok := native.Nearest(api.Name, winapi.Names); ok {
		return api.Pos.Errorf("Windows has no API named `%s` that we know of; did you mean `%s`?", api.Name, meant)
	}
	return api.Pos.Errorf("Windows has no API named `%s` that we know of; check its spelling, and leave the DLL's name out", api.Name)
}

func checkAtom(m *pds.Model, f *logic.Formula) error {
	switch _, isOurs := pe.Vocabulary()[f.Name]; {
	case isBuiltIn(m, f):
		return pe.CheckAtom(f)
	case isOurs, len(m.PropsNamed(f.Name)) > 0, len(f.Args) == 0 && (m.States.Has(f.Name) || m.Symbols.Has(f.Name)):
		return nil
	}
	return f.Pos.Errorf("there is no proposition or def named `%s`; a program has %s, and an API is named as in `call(CreateFile)`",
		f.Name, strings.Join(slices.Sorted(maps.Keys(pe.Vocabulary())), ", "))
}

// isBuiltIn reports whether a formula is an atom that programs have, and that no proposition of the user's replaces.
func isBuiltIn(m *pds.Model, f *logic.Formula) bool {
	_, isOurs := pe.Vocabulary()[f.Name]
	return f.Op == logic.Prop && isOurs && !(pe.IsComputed(f.Name) && len(m.PropsNamed(f.Name)) > 0)
}
