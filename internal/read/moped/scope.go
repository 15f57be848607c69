package moped

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/relation"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/program"
)

// This file lets our own formulas test a model's variables, in the language of programs.

// A formulaScope is a native.Scope. A bare name is a local of the top symbol, or else a global;
// f.x is the local x where the top symbol is in the block that has the name or the symbol f.
type formulaScope struct {
	*declarations
	kinds map[string]native.NameKind
}

func newFormulaScope(d *declarations) *formulaScope {
	s := &formulaScope{d, map[string]native.NameKind{}}
	for name := range d.constants {
		s.kinds[name] = native.ValueName
	}
	variables := slices.Clone(d.Globals)
	for _, block := range d.Blocks {
		variables = append(variables, block.Locals...)
	}
	for _, v := range variables {
		if s.kinds[v.Name] = native.ValueName; v.Type.Kind == typed.Array {
			s.kinds[v.Name] = native.ArrayName
		}
	}
	return s
}

func (s *formulaScope) Kind(name string) native.NameKind { return s.kinds[name] }
func (s *formulaScope) Names() iter.Seq[string]          { return maps.Keys(s.kinds) }

func (s *formulaScope) Misplaced(*logic.Formula) string { return "" }

func (s *formulaScope) Range(low, high *native.Expression) (logic.Range, []string, error) {
	return s.in(nil).Range(low, high)
}

// in returns the scope of a program whose globals are the variables that are visible in a block.
func (s *formulaScope) in(block *relation.Block) native.Scope {
	visible := slices.Clone(s.Globals)
	if block != nil {
		visible = append(visible, block.Locals...)
	}
	return program.Dialect(&typed.Program{Globals: visible}, s.constants).Scope
}

func (s *formulaScope) Test(e *native.Expression) (atom *logic.Formula, err error) {
	comparison := &relation.Comparison{Text: e.String(), ByBlock: map[*relation.Block]*typed.Expr{}}
	var mistake error
	for _, block := range append([]*relation.Block{nil}, s.Blocks...) {
		local, visible := s.localise(e, block)
		if !visible {
			continue
		}
		reading, err := s.in(block).Test(local)
		if err != nil {
			mistake = cmp.Or(mistake, err)
			continue
		}
		tested, ok := reading.Condition.(*typed.Comparison)
		if !ok {
			continue
		}
		atom, comparison.ByBlock[block] = reading, tested.Cases[0]
	}
	if atom == nil {
		return nil, cmp.Or[error](mistake, s.whyInvisible(e))
	}
	atom.Condition = comparison
	return atom, nil
}

func (s *formulaScope) WhyNowhere(atom *logic.Formula) string {
	comparison, ok := atom.Condition.(*relation.Comparison)
	if !ok {
		return ""
	}
	cases := slices.Collect(maps.Values(comparison.ByBlock))
	return s.in(nil).WhyNowhere(&logic.Formula{Op: logic.Test, Condition: &typed.Comparison{Cases: cases}})
}

// whyInvisible says why no block has the variables of e.
func (s *formulaScope) whyInvisible(e *native.Expression) error {
	for open := []*native.Expression{e}; len(open) > 0; open = open[1:] {
		part := open[0]
		open = append(open, part.Sub...)
		isVisible := func(block *relation.Block) bool { _, visible := s.localise(part, block); return visible }
		if part.Form == native.Member && !slices.ContainsFunc(s.Blocks, isVisible) {
			return part.Pos.Errorf("no procedure or stack symbol `%s` has a local `%s`", part.Sub[0], part.Sub[1])
		}
	}
	return e.Pos.Errorf("no stack symbol has all the locals of `%s`; carry a value over with `forall $v in …`", e)
}

// localise replaces each f.x by x. It reports whether the variables of e are all visible in a block.
func (s *formulaScope) localise(e *native.Expression, block *relation.Block) (_ *native.Expression, visible bool) {
	switch e.Form {
	case native.Member:
		owner, name := e.Sub[0].Text, e.Sub[1]
		return name, s.local(block, name.Text) != nil && (block.Name == owner || s.blockOf[owner] == block)
	case native.Named:
		_, isConstant := s.constants[e.Text]
		return e, s.kinds[e.Text] == native.NotDeclared || isConstant || s.globals.byName[e.Text] != nil || s.local(block, e.Text) != nil
	}
	local := *e
	local.Sub = make([]*native.Expression, len(e.Sub))
	for i, sub := range e.Sub {
		if local.Sub[i], visible = s.localise(sub, block); !visible {
			return nil, false
		}
	}
	return &local, true
}
