// Package programtest makes random programs, and runs them in the plainest way, for tests.
package programtest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/bcaret/bcaret/internal/model/program"
)

// Label is the one label of a random program, besides the targets of its gotos.
const Label = "here"

// A maker makes one random program.
type maker struct {
	*rand.Rand
	program *program.Program
	types   []*program.Type
	proc    *program.Proc
	visible []*program.Var
	inLoop  bool
	inWhere bool
	names   int
	targets []string // the labels that a goto may name
	gotos   []*program.Stmt
}

var (
	small  = program.Range(0, 2)
	signed = program.Range(-1, 1)
	single = program.Range(1, 1)
	// Keys are mostly copied and compared, as in a sort.
	key      = program.Range(10, 13)
	keyTypes = []*program.Type{key, key, program.ArrayOf(2, key), program.ArrayOf(2, key), program.Boolean}
	types    = []*program.Type{
		program.Boolean, program.Boolean, small, small, signed, single,
		program.ArrayOf(2, program.Range(0, 1)), program.ArrayOf(2, small), program.ArrayOf(2, program.Boolean),
		program.ArrayOf(2, program.ArrayOf(1, signed)),
	}
)

// Random returns a small program that uses all of the typed form, with its text.
func Random(seed uint64) *program.Program {
	m := &maker{Rand: rand.New(rand.NewPCG(seed, 1)), program: &program.Program{}, types: types}
	if seed%3 == 0 {
		m.types = keyTypes
	}
	for range 1 + m.IntN(3) {
		v := m.newVar()
		if m.IntN(4) == 0 || v.Type.Scalar() == key && m.IntN(2) == 0 {
			v.Init = program.AnyOf(v.Type)
		}
		m.program.Globals = append(m.program.Globals, v)
	}
	for i := range 1 + m.IntN(3) {
		proc := &program.Proc{Name: fmt.Sprint("f", i), Params: m.newVars(min(i, 2)), Locals: m.newVars(m.IntN(5) / 4)}
		for range m.IntN(5) / 2 * min(i, 1) {
			proc.Results = append(proc.Results, pick(m.Rand, m.types))
		}
		m.program.Procs = append(m.program.Procs, proc)
	}
	m.program.Main = m.program.Procs[0]
	for _, m.proc = range m.program.Procs {
		m.body()
	}
	addText(m.program)
	return m.program
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func (m *maker) newVar() *program.Var {
	m.names++
	return &program.Var{Name: fmt.Sprint("v", m.names), Type: pick(m.Rand, m.types)}
}

func (m *maker) newVars(most int) (vars []*program.Var) {
	for range m.IntN(most + 1) {
		vars = append(vars, m.newVar())
	}
	return vars
}

func (m *maker) body() {
	m.visible, m.targets, m.gotos = slices.Concat(m.program.Globals, m.proc.Params, m.proc.Locals), nil, nil
	m.proc.Body = m.block(2, 2+m.IntN(4))
	if first := m.program.Globals[0]; m.proc == m.program.Main && first.Type.Elem == key {
		for i := range m.Int64N(3) { // an array that is filled cell by cell
			cell := program.Binary(program.Index, program.Use(first), program.Number(i))
			m.proc.Body = slices.Insert(m.proc.Body, 0, &program.Stmt{Kind: program.Assign, Targets: []*program.Expr{cell}, Values: []*program.Expr{program.AnyOf(key)}})
		}
	}
	if len(m.proc.Results) > 0 && m.IntN(8) > 0 {
		m.proc.Body = append(m.proc.Body, m.returning())
	}
	// A goto may not jump past a declaration, so it leads to one of the statements before the first.
	for i, s := range m.proc.Body {
		m.targets = append(m.targets, fmt.Sprint("l", i))
		if s.Labels = append(s.Labels, m.targets[i]); s.Kind == program.Declare {
			break
		}
	}
	for _, s := range m.gotos {
		s.To = []string{pick(m.Rand, m.targets), pick(m.Rand, m.targets)}
	}
}

func (m *maker) block(depth, length int) (block []*program.Stmt) {
	outer := len(m.visible)
	for range length {
		s := m.statement(depth)
		// The plain interpreter looks for the first position of a try inside it.
		mayLackPosition := s.Kind == program.Try && (len(s.Body) == 0 || s.Body[0].Kind == program.Try)
		if m.IntN(6) == 0 && !mayLackPosition {
			s.Labels = []string{Label}
		}
		block = append(block, s)
	}
	m.visible = m.visible[:outer]
	return block
}

func (m *maker) statement(depth int) *program.Stmt {
	inner := func() []*program.Stmt { return m.block(depth-1, m.IntN(3)) }
	switch choice := m.IntN(32); {
	case choice < 5 && depth > 0:
		return &program.Stmt{Kind: program.If, Cond: m.condition(), Body: inner(), Else: inner()}
	case choice < 7 && depth > 0:
		defer func(outer bool) { m.inLoop = outer }(m.inLoop)
		m.inLoop = true
		return &program.Stmt{Kind: program.While, Cond: m.condition(), Body: inner()}
	case choice == 7 && depth > 0: // with no call, and perhaps no step at all
		return &program.Stmt{Kind: program.Try, Body: inner(), Else: inner()}
	case choice < 10 && depth > 0:
		return &program.Stmt{Kind: program.Try, Body: append(inner(), m.call()), Else: inner()}
	case choice < 2 && m.inLoop:
		return &program.Stmt{Kind: pick(m.Rand, []program.StmtKind{program.Break, program.Continue})}
	case choice < 4:
		return m.returning()
	case choice < 6, choice == 10:
		return &program.Stmt{Kind: program.Throw}
	case choice < 7:
		m.gotos = append(m.gotos, &program.Stmt{Kind: program.Goto})
		return m.gotos[len(m.gotos)-1]
	case choice == 11:
		return &program.Stmt{Kind: pick(m.Rand, []program.StmtKind{program.Assert, program.Assume}), Cond: m.condition()}
	case choice < 17:
		return m.call()
	case choice < 20:
		return m.declaration()
	}
	return m.assignment()
}

func (m *maker) returning() *program.Stmt {
	s := &program.Stmt{Kind: program.Return}
	for _, t := range m.proc.Results {
		s.Values = append(s.Values, m.value(t))
	}
	return s
}

func (m *maker) call() *program.Stmt {
	s := &program.Stmt{Kind: program.Call, Callee: pick(m.Rand, m.program.Procs)}
	if s.Callee == m.proc || s.Callee == m.program.Main {
		s.Callee = pick(m.Rand, m.program.Procs)
	}
	for _, v := range s.Callee.Params {
		s.Values = append(s.Values, m.value(v.Type))
	}
	for _, t := range s.Callee.Results {
		s.Targets = append(s.Targets, m.place(t))
	}
	if slices.Contains(s.Targets, nil) || m.IntN(6) == 0 {
		s.Targets = nil
	}
	return s
}

func (m *maker) declaration() *program.Stmt {
	v := m.newVar()
	s := &program.Stmt{Kind: program.Declare, Targets: []*program.Expr{program.Use(v)}}
	if m.IntN(3) > 0 {
		s.Values = []*program.Expr{m.value(v.Type)}
	}
	m.visible = append(m.visible, v)
	return s
}

func (m *maker) assignment() *program.Stmt {
	s := &program.Stmt{Kind: program.Assign}
	for range 1 + m.IntN(5)/3 {
		t := pick(m.Rand, m.visible).Type
		if m.IntN(3) > 0 {
			t = t.Scalar()
		}
		target := m.place(t)
		s.Targets, s.Values = append(s.Targets, target), append(s.Values, m.value(target.Type))
	}
	if m.inWhere = m.IntN(5) == 0; m.inWhere {
		s.Values[0], s.Cond = program.AnyOf(s.Targets[0].Type), m.condition()
	}
	m.inWhere = false
	return s
}
