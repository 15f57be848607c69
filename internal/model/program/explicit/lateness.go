package explicit

// This file decides which formulas keep their verdicts if choices are made late.

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A lateness says which choices some formulas allow to be put off.
type lateness uint8

const (
	never      lateness = iota
	afterStart          // all but those that make the initial configurations
	always
)

// A quantity says what the truth of a formula at a position with open cells means for the positions that it stands for.
type quantity uint8

const (
	inAll  quantity = 1 << iota // it holds if it does in all of them
	inSome                      // it holds if it does in some
	// closed says only that it is right at a position without open cells.
	closed
	uniform = inAll | inSome | closed // it is the same in all of them
)

func (q quantity) negated() quantity { return q&closed | q&inAll<<1 | q&inSome>>1 }

type quantities struct {
	model *pds.Model
	known map[*logic.Formula]quantity // defs share subformulas
}

func (g *Generator) latenessOf(formulas []*logic.Formula) lateness {
	all, common := quantities{g.model, map[*logic.Formula]quantity{}}, uniform
	for _, f := range formulas {
		common &= all.of(f)
	}
	switch {
	case common&inAll != 0:
		return always
	case common&closed != 0:
		return afterStart
	}
	return never
}

func (all quantities) of(f *logic.Formula) quantity {
	if _, ok := all.known[f]; !ok {
		all.known[f] = uniform // a proposition may name itself, with other arguments
		all.known[f] = all.workOut(f)
	}
	return all.known[f]
}

func (all quantities) workOut(f *logic.Formula) quantity {
	sub := make([]quantity, len(f.Sub))
	for i, operand := range f.Sub {
		sub[i] = all.of(operand)
	}
	switch f.Op {
	case logic.Hang:
		return 0
	case logic.Prop:
		for _, prop := range all.model.PropsNamed(f.Name) {
			for _, body := range prop.Bodies {
				sub = append(sub, all.of(body))
			}
		}
		return conjunction(sub...)
	case logic.Not:
		return sub[0].negated()
	case logic.And:
		return conjunction(sub...)
	case logic.Forall:
		return conjunction(sub[0], sub[0])
	case logic.Or:
		return disjunction(sub...)
	case logic.Exists:
		return disjunction(sub[0], sub[0])
	case logic.Implies:
		return disjunction(sub[0].negated(), sub[1])
	case logic.Iff:
		return conjunction(disjunction(sub[0].negated(), sub[1]), disjunction(sub[0], sub[1].negated()))
	}
	plain, side := !slices.ContainsFunc(sub, func(q quantity) bool { return q != uniform }), inSome
	if f.Universal {
		side = inAll
	}
	// Only these reach the position of their last operand in a way that it cannot influence.
	passesOn := f.Op == logic.Next || f.Op == logic.Globally && f.Universal || f.Op == logic.Finally && !f.Universal
	switch {
	case f.Op.Linear() && plain, !f.Op.Temporal():
		return uniform // a linear operator counts as a part of its braces
	case f.Op.Linear(), f.Abstract:
		return 0 // an abstract path ends at a call by whether any run returns from it
	case plain, passesOn && sub[0]&side != 0:
		return side | closed
	}
	return 0
}

// conjunction holds in some position as its operands do only if at most one of them varies.
func conjunction(operands ...quantity) quantity {
	result, varying := uniform, 0
	for _, q := range operands {
		if result &= q; q != uniform {
			varying++
		}
	}
	if varying > 1 {
		result &^= inSome
	}
	return result
}

func disjunction(operands ...quantity) quantity {
	negated := make([]quantity, len(operands))
	for i, q := range operands {
		negated[i] = q.negated()
	}
	return conjunction(negated...).negated()
}
