package programtest

import (
	"math/rand/v2"
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/program"
)

func sameShape(a, b *program.Type) bool {
	return a.Kind == b.Kind && (a.Kind != program.Array || a.Len() == b.Len() && sameShape(a.Elem, b.Elem))
}

// place returns a variable or a part of one that mixes with a type, or nil if there is none.
func (m *maker) place(t *program.Type) *program.Expr {
	for _, i := range m.Perm(len(m.visible)) {
		e := program.Use(m.visible[i])
		if m.inWhere && m.IntN(4) == 0 {
			e.Op = program.Old
		}
		for !sameShape(e.Type, t) && e.Type.Kind == program.Array {
			e = program.Binary(program.Index, e, m.index(e.Type))
		}
		if sameShape(e.Type, t) {
			return e
		}
	}
	return nil
}

func (m *maker) index(array *program.Type) *program.Expr {
	scalars := slices.DeleteFunc(slices.Clone(m.visible), func(v *program.Var) bool { return v.Type.Kind != program.Int })
	switch choice := m.IntN(8); {
	case choice < 3 || len(scalars) == 0:
		return program.Number(m.Int64N(int64(array.Len())))
	case choice < 7:
		return program.Binary(program.Remainder, program.Use(pick(m.Rand, scalars)), program.Number(int64(array.Len())))
	}
	return program.Use(pick(m.Rand, scalars))
}

// value returns something to store, which mostly fits.
func (m *maker) value(t *program.Type) *program.Expr {
	switch {
	case t == key && m.IntN(8) > 0:
		return m.key()
	case m.IntN(4) == 0:
	case t.Kind == program.Bool:
		return m.condition()
	case t.Kind == program.Int && m.IntN(4) == 0:
		return m.integer(1)
	case t.Kind == program.Int && m.IntN(3) > 0:
		wrapped := program.Binary(program.Remainder, m.integer(2), program.Number(t.High-t.Low+1))
		return program.Binary(program.Add, wrapped, program.Number(t.Low))
	default:
		if e := m.place(t); e != nil {
			return e
		}
	}
	return program.AnyOf(t)
}

func (m *maker) key() *program.Expr {
	if e := m.place(key); e != nil && m.IntN(10) > 0 {
		return e
	}
	return program.Number(key.Low + m.Int64N(4))
}

func (m *maker) integer(depth int) *program.Expr {
	switch choice := m.IntN(24); {
	case depth > 0 && choice < 10:
		op := pick(m.Rand, []program.Op{program.Add, program.Add, program.Subtract, program.Subtract, program.Multiply, program.Multiply, program.Divide, program.Remainder})
		return program.Binary(op, m.integer(depth-1), m.integer(depth-1))
	case depth > 0 && choice == 10:
		return program.Unary(program.Negate, m.integer(depth-1))
	case depth > 0 && choice == 11: // past int64
		return program.Binary(program.Multiply, program.Binary(program.Multiply, m.integer(0), program.Number(program.MaxBound)), program.Number(5))
	case choice < 20:
		if e := m.place(small); e != nil {
			return e
		}
	}
	return program.Number(m.Int64N(4) - 1)
}

func (m *maker) condition() *program.Expr {
	if m.IntN(4) == 0 {
		return m.connect(m.IntN(3), m.flag)
	}
	return m.connect(m.IntN(2), m.comparison)
}

// flag returns `*` or a truth value that may stand beside it.
func (m *maker) flag() *program.Expr {
	if v := pick(m.Rand, m.visible); v.Type.Kind == program.Bool {
		return program.Use(v)
	}
	return program.AnyOf(program.Boolean)
}

func (m *maker) comparison() *program.Expr {
	switch t := pick(m.Rand, m.visible).Type; {
	case t.Kind == program.Array && m.IntN(4) == 0:
		return program.Binary(pick(m.Rand, []program.Op{program.Equal, program.NotEqual}), m.place(t), m.place(t))
	case t.Scalar().Kind == program.Bool:
		return m.place(program.Boolean)
	case t.Scalar() == key && m.IntN(12) > 0:
		return program.Binary(program.Equal+program.Op(m.IntN(6)), m.key(), m.key())
	}
	return program.Binary(program.Equal+program.Op(m.IntN(6)), m.integer(1), m.integer(0))
}

func (m *maker) connect(depth int, leaf func() *program.Expr) *program.Expr {
	if depth == 0 {
		return leaf()
	}
	operand := func() *program.Expr { return m.connect(depth-1, leaf) }
	switch op := pick(m.Rand, []program.Op{program.Not, program.And, program.Or, program.Equal, program.IfElse}); op {
	case program.Not:
		return program.Unary(op, operand())
	case program.IfElse:
		return &program.Expr{Op: op, Type: program.Boolean, X: operand(), Y: operand(), Z: operand()}
	default:
		return program.Binary(op, operand(), operand())
	}
}

// Atoms returns the atoms that every program has, the Label, and some random comparisons.
func Atoms(p *program.Program, seed uint64) (atoms []*logic.Formula) {
	m := &maker{Rand: rand.New(rand.NewPCG(seed, 2))}
	conditions := []logic.Condition{program.Failed, program.Thrown, program.Finished, program.Label{Name: Label}}
	for range m.IntN(3) {
		if m.visible = p.Globals; m.IntN(2) == 0 {
			m.visible = slices.Concat(m.visible, pick(m.Rand, program.NewFlow(p).Graphs).Vars)
		}
		conditions = append(conditions, Comparison(m.comparison()))
	}
	for _, condition := range conditions {
		atoms = append(atoms, &logic.Formula{Op: logic.Test, Condition: condition})
	}
	return atoms
}

// Comparison returns the condition of an atom.
func Comparison(e *program.Expr) *program.Comparison {
	return &program.Comparison{Text: spell(e), Cases: []*program.Expr{e}}
}
