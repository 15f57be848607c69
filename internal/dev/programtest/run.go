package programtest

// This file runs the statements of a program as a tree. It uses no control flow
// graph, keeps every value, and tries every choice.

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
)

// A Position is a statement that is about to run, with all values and the whole stack.
type Position struct {
	program       *program.Program
	memory        memory // the globals, and the visible locals of the top frame
	proc          *program.Proc
	place         *place
	caller        *Position // at its call
	error, thrown bool
}

// A place is the rest of a block.
type place struct {
	rest    []*program.Stmt
	outer   *place // at the statement that the block belongs to
	guarded bool   // it is the body of a try
	visible []*program.Var
}

// A Step leads to a position.
type Step struct {
	Kind pds.Kind
	To   Position
}

// Initial returns the positions in which a program starts.
func Initial(p *program.Program) (all []Position) {
	var lists [][]value
	for _, v := range p.Globals {
		lists = append(lists, starts(v, v.Init))
	}
	for _, row := range product(lists) {
		start := Position{program: p, memory: memory{}}
		for i, v := range p.Globals {
			start.memory[v] = row[i]
		}
		all = append(all, start.enter(p.Main, nil, nil)...)
	}
	return all
}

func starts(v *program.Var, init *program.Expr) []value {
	switch {
	case init == nil:
		return []value{slices.Repeat(number(v.Type.Initial()), v.Type.Cells())}
	case init.Op == program.Const:
		return []value{slices.Repeat(number(init.Value), v.Type.Cells())}
	}
	return allValues(v.Type)
}

func (p Position) enter(proc *program.Proc, arguments []value, caller *Position) (all []Position) {
	vars := slices.Concat(proc.Params, proc.Locals)
	var lists [][]value
	for _, v := range vars[len(arguments):] {
		lists = append(lists, allValues(v.Type))
	}
	for _, row := range product(lists) {
		entry := Position{program: p.program, memory: maps.Clone(p.memory), proc: proc, caller: caller}
		for i, cells := range slices.Concat(arguments, row) {
			entry.memory[vars[i]] = cells
		}
		all = append(all, entry.at(&place{rest: proc.Body, visible: vars}))
	}
	return all
}

// at moves to the first step from a place on.
func (p Position) at(to *place) Position {
	p.thrown = false
	for {
		if len(to.rest) == 0 {
			if to.outer == nil {
				break
			}
			if to = to.outer; to.rest[0].Kind != program.While {
				to = to.next()
			}
			continue
		}
		s := to.rest[0]
		if s.Kind != program.Try && s.Kind != program.Block {
			break
		}
		to = to.into(s.Body, s.Kind == program.Try)
	}
	p.place, p.memory = to, p.only(to.visible)
	return p
}

func (p Position) only(locals []*program.Var) memory {
	kept := memory{}
	for _, v := range slices.Concat(p.program.Globals, locals) {
		kept[v] = p.memory[v]
	}
	return kept
}

func (at *place) into(block []*program.Stmt, guarded bool) *place {
	return &place{block, at, guarded, at.visible}
}

func (at *place) next() *place {
	next := &place{at.rest[1:], at.outer, at.guarded, slices.Clip(at.visible)}
	if s := at.rest[0]; s.Kind == program.Declare {
		for _, target := range s.Targets {
			next.visible = append(next.visible, target.Var)
		}
	}
	return next
}

func (p Position) with(values memory) Position {
	p.memory = values
	return p
}

func (p Position) failing() Step {
	p.error = true
	return Step{pds.Int, p}
}

func (p Position) going(to *place) Step { return Step{pds.Int, p.at(to)} }

// Steps returns all steps, some perhaps several times.
func (p Position) Steps() (steps []Step) {
	if p.proc == nil || p.error {
		return nil
	}
	s := &program.Stmt{Kind: program.Return}
	if len(p.place.rest) > 0 {
		s = p.place.rest[0]
	}
	switch {
	case p.thrown, s.Kind == program.Throw:
		return []Step{p.throw()}
	case s.Kind == program.Declare, s.Kind == program.Assign:
		return p.assign(s)
	case s.Kind == program.Call:
		return p.call(s)
	case s.Kind == program.Return:
		return p.leave(s)
	case s.Kind == program.Goto:
		for _, label := range s.To {
			for _, to := range (&place{rest: p.proc.Body, visible: slices.Concat(p.proc.Params, p.proc.Locals)}).labelled(label) {
				steps = append(steps, p.going(to))
			}
		}
		return steps
	case s.Kind == program.Break, s.Kind == program.Continue:
		loop := p.place.outer
		for loop.rest[0].Kind != program.While {
			loop = loop.outer
		}
		if s.Kind == program.Break {
			loop = loop.next()
		}
		return []Step{p.going(loop)}
	case s.Kind == program.Skip:
		return []Step{p.going(p.place.next())}
	}
	return p.test(s)
}

// labelled returns the places in this block whose statements have a label.
func (at *place) labelled(label string) (found []*place) {
	for ; len(at.rest) > 0; at = at.next() {
		if slices.Contains(at.rest[0].Labels, label) {
			found = append(found, at)
		}
	}
	return found
}

func (p Position) test(s *program.Stmt) (steps []Step) {
	for _, outcome := range p.memory.outcomes(s.Cond, nil) {
		switch {
		case outcome == nil, outcome[0].Sign() == 0 && s.Kind == program.Assert:
			steps = append(steps, p.failing())
		case outcome[0].Sign() != 0 && (s.Kind == program.If || s.Kind == program.While):
			steps = append(steps, p.going(p.place.into(s.Body, false)))
		case s.Kind == program.If:
			steps = append(steps, p.going(p.place.into(s.Else, false)))
		case outcome[0].Sign() != 0, s.Kind == program.While:
			steps = append(steps, p.going(p.place.next()))
		}
	}
	return steps
}

func (p Position) assign(s *program.Stmt) (steps []Step) {
	rows := p.memory.rows(s.Values)
	for _, target := range s.Targets[len(s.Values):] {
		rows[0] = append(rows[0], starts(target.Var, nil)...)
	}
	for _, row := range rows {
		next, outcomes := p.memory.stored(s.Targets, row), []value{truth(true)}
		if next == nil {
			outcomes[0] = nil
		} else if s.Cond != nil {
			outcomes = next.outcomes(s.Cond, p.memory)
		}
		for _, outcome := range outcomes {
			if outcome == nil {
				steps = append(steps, p.failing())
			} else if outcome[0].Sign() != 0 {
				steps = append(steps, p.with(next).going(p.place.next()))
			}
		}
	}
	return steps
}

func (p Position) call(s *program.Stmt) (steps []Step) {
	for _, row := range p.memory.rows(s.Values) {
		if !allFit(row, func(i int) *program.Type { return s.Callee.Params[i].Type }) {
			steps = append(steps, p.failing())
			continue
		}
		for _, entry := range p.enter(s.Callee, row, &p) {
			steps = append(steps, Step{pds.Call, entry})
		}
	}
	return steps
}

func allFit(row []value, typeOf func(int) *program.Type) bool {
	for i, v := range row {
		if !fits(v, typeOf(i)) {
			return false
		}
	}
	return true
}

// popped returns the position of the caller, with the globals of p.
func (p Position) popped() Position {
	back := Position{program: p.program, memory: memory{}}
	if p.caller != nil {
		back = p.caller.with(maps.Clone(p.caller.memory))
	}
	maps.Copy(back.memory, p.only(nil))
	return back
}

func (p Position) leave(s *program.Stmt) (steps []Step) {
	for _, row := range p.memory.rows(s.Values) {
		if len(row) < len(p.proc.Results) || !allFit(row, func(i int) *program.Type { return p.proc.Results[i] }) {
			steps = append(steps, p.failing())
			continue
		}
		back := p.popped()
		if back.proc != nil {
			if next := back.memory.stored(back.place.rest[0].Targets, row); next == nil {
				back.error = true
			} else {
				back = back.with(next).at(back.place.next())
			}
		}
		steps = append(steps, Step{pds.Ret, back})
	}
	return steps
}

func (p Position) throw() Step {
	for at := p.place; at != nil; at = at.outer {
		if at.guarded {
			return p.going(at.outer.into(at.outer.rest[0].Else, false))
		}
	}
	back := p.popped()
	back.thrown = true
	return Step{pds.Ret, back}
}

// Holds decides a logic.Test without quantified variables.
func (p Position) Holds(atom *logic.Formula) bool {
	switch condition := atom.Condition.(type) {
	case program.Status:
		return []bool{p.error, p.thrown, p.proc == nil}[condition]
	case program.Label:
		return p.proc != nil && !p.error && !p.thrown && p.hasLabel(condition.Name)
	case *program.Comparison:
		e, visible := condition.Cases[0], true
		e.Walk(func(part *program.Expr) { visible = visible && (part.Var == nil || p.memory[part.Var] != nil) })
		outcome := p.memory.outcomes(e, nil)[0]
		return visible && outcome != nil && outcome[0].Sign() != 0
	}
	panic(fmt.Sprintf("programtest: %v is no atom", atom))
}

// hasLabel reports whether the statement has a label, or is the first of a try that has it.
func (p Position) hasLabel(label string) bool {
	for at := p.place; len(at.rest) > 0; at = at.outer {
		if slices.Contains(at.rest[0].Labels, label) {
			return true
		}
		if !at.guarded || len(at.rest) < len(at.outer.rest[0].Body) {
			break
		}
	}
	return false
}

// Stack returns the names of the running procedures, top first.
func (p Position) Stack() (names []string) {
	for frame := &p; frame != nil && frame.proc != nil; frame = frame.caller {
		names = append(names, frame.proc.Name)
	}
	return names
}

// Key differs for different positions.
func (p Position) Key() string {
	var key strings.Builder
	fmt.Fprint(&key, p.error, p.thrown)
	write := func(from memory, vars []*program.Var) {
		for _, v := range vars {
			for _, n := range from[v] {
				key.WriteByte(byte(n.Int64()))
			}
		}
	}
	write(p.memory, p.program.Globals)
	for frame := &p; frame != nil && frame.proc != nil; frame = frame.caller {
		at := frame.proc.End
		if len(frame.place.rest) > 0 {
			at = frame.place.rest[0].Pos
		}
		fmt.Fprint(&key, " ", at.Offset, ":")
		write(frame.memory, frame.place.visible)
	}
	return key.String()
}
