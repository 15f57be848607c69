package read

import (
	"context"
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/pe"
)

// Rules are checks that are bound and guarded once, for any number of Windows programs. They are safe for concurrent use.
type Rules struct {
	*native.Bound

	documents []*native.Document
	blank     *pds.Model // that they were bound to
	hasProps  bool       // of their own, which each program's model must be given
}

// BindToAnyProgram binds some rules before any program is read.
func BindToAnyProgram(documents []*native.Document) (*Rules, error) {
	blank := &pds.Model{Undeclared: pds.UndeclaredIsQuietlyFalse}
	for name, arguments := range pe.Vocabulary() {
		if !pe.IsComputed(name) {
			blank.Declare(name, make([]string, arguments)...)
		}
	}
	builtIn := len(blank.Props())
	bound, err := native.Bind(blank, documents...)
	if err != nil {
		return nil, err
	}
	respellDeclarations(blank, bound)
	newRespeller(blank).checks(bound.Checks)
	hasProps := len(blank.Props()) > builtIn || len(bodiesOf(blank)) > 0
	return &Rules{bound, documents, blank, hasProps}, nil
}

// Load analyses a program as far as the rules need it. Its errors are those of pe.Load.
func (rules *Rules) Load(ctx context.Context, name string, data []byte) (*pe.Program, error) {
	var focus pe.Focus
	if !rules.hasProps {
		focus = pe.FocusOf(formulasOf(rules.Bound)...)
	}
	return pe.LoadFor(ctx, name, data, focus)
}

// Guard refuses the atoms that could hold in no program, and adds a doubt for each API that Windows seems to lack.
func (rules *Rules) Guard() error { return guardNames(rules.blank, rules.Bound, looksLikeWindows) }

// On returns a program with those of the rules that the APIs which it calls leave possible.
func (rules *Rules) On(ctx context.Context, program *pe.Program) (_ *Result, err error) {
	r := &Result{}
	r.setProgram(program)
	if rules.hasProps {
		r.documents = rules.documents
		return r, r.bind(ctx)
	}
	r.Bound = &native.Bound{Fairness: rules.Fairness}
	p := newPruner(program.Model)
	for _, check := range rules.Checks {
		check.Formula = p.prune(check.Formula)
		if check.Formula != never {
			r.Checks = append(r.Checks, check)
		}
	}
	r.Model, err = program.ModelFor(ctx, formulasOf(r.Bound)...)
	return r, err
}

// A pruner takes out of formulas what rests on calls that a program never makes. That settles most
// rules for most programs without a look at the model, and leaves fewer atoms to compute for the rest.
type pruner struct {
	isCalled map[string]bool
	done     map[*logic.Formula]*logic.Formula // defs make formulas share their parts
}

// never is what is left of a formula that holds nowhere.
var never = &logic.Formula{Op: logic.False}

func newPruner(m *pds.Model) pruner {
	p := pruner{map[string]bool{}, map[*logic.Formula]*logic.Formula{}}
	for rule := range pds.RuleID(len(m.Rules)) {
		for _, name := range m.Callees(rule) {
			p.isCalled[name] = true
		}
	}
	return p
}

func (p pruner) prune(f *logic.Formula) *logic.Formula {
	if p.done[f] == nil {
		p.done[f] = p.rebuild(f)
	}
	return p.done[f]
}

func (p pruner) rebuild(f *logic.Formula) *logic.Formula {
	pruned := *f
	if f.Op == logic.Call && len(f.Args) > 0 {
		pruned.Args = slices.DeleteFunc(slices.Clone(f.Args), func(t logic.Term) bool { return !t.Variable && !p.isCalled[t.Name] })
		if len(pruned.Args) == 0 {
			return never
		}
	}
	pruned.Sub = nil
	for i, sub := range f.Sub {
		switch sub = p.prune(sub); {
		case sub == never && needs(f, i):
			return never
		case sub != never || f.Op != logic.Or:
			pruned.Sub = append(pruned.Sub, sub)
		}
	}
	switch {
	case f.Op == logic.Or && len(pruned.Sub) == 0:
		return never
	case f.Op == logic.Or && len(pruned.Sub) == 1:
		return pruned.Sub[0]
	}
	return &pruned
}

// needs reports whether a formula holds nowhere if one of its operands holds nowhere.
// A claim about all paths can hold for want of any.
func needs(f *logic.Formula, operand int) bool {
	switch f.Op {
	case logic.And, logic.Exists, logic.LinearFinally:
		return true
	case logic.Next, logic.Finally, logic.Globally, logic.Runs:
		return !f.Universal
	case logic.Until:
		return !f.Universal && operand == 1
	}
	return false
}
