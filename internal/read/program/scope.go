package program

// This file gathers the names that formulas can use.

import (
	"iter"
	"maps"
	"slices"

	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/read/native"
)

var statuses = map[string]typed.Status{"error": typed.Failed, "thrown": typed.Thrown, "finished": typed.Finished}

// A scope is the native.Scope of a program.
type scope struct {
	globals symbols
	locals  map[string][]*local             // by name, in the order of their declaration
	labels  map[string][]*typed.Proc        // the procedures that have each
	callers map[string]map[*typed.Proc]bool // by the name of the callee
	owners  map[*typed.Var]*typed.Proc      // of the locals
	throws  bool

	clock int // counts the declarations and the ends of blocks, while the scope is built
}

// A local is a variable of a procedure. It is visible while the clock is at from, and before to.
type local struct {
	*typed.Var
	proc     *typed.Proc
	from, to int
}

// Dialect returns the language of formulas about a program that another front end has read.
func Dialect(p *typed.Program, constants map[string]int64) *native.Dialect {
	globals := symbols{}
	for name, value := range constants {
		globals[name] = &symbol{kind: constantName, value: typed.Number(value)}
	}
	for _, proc := range p.Procs {
		globals[proc.Name] = &symbol{kind: procedureName, proc: proc}
	}
	for _, v := range p.Globals {
		globals[v.Name] = &symbol{kind: variableName, value: typed.Use(v)}
	}
	return newDialect(p, globals)
}

func newDialect(p *typed.Program, globals symbols) *native.Dialect {
	s := &scope{
		globals: globals, locals: map[string][]*local{}, labels: map[string][]*typed.Proc{},
		callers: map[string]map[*typed.Proc]bool{}, owners: map[*typed.Var]*typed.Proc{},
	}
	for _, proc := range p.Procs {
		s.addBlock(proc, proc.Body, slices.Concat(proc.Params, proc.Locals))
	}
	return &native.Dialect{Scope: s, Program: true}
}

// addBlock notes what a block declares, after some variables that are visible in all of it.
func (s *scope) addBlock(proc *typed.Proc, body []*typed.Stmt, given []*typed.Var) {
	var own []*local
	declare := func(v *typed.Var) {
		s.clock++
		s.owners[v] = proc
		l := &local{Var: v, proc: proc, from: s.clock}
		own, s.locals[v.Name] = append(own, l), append(s.locals[v.Name], l)
	}
	for _, v := range given {
		declare(v)
	}
	for _, stmt := range body {
		for _, label := range stmt.Labels {
			if procs := s.labels[label]; len(procs) == 0 || procs[len(procs)-1] != proc {
				s.labels[label] = append(procs, proc)
			}
		}
		switch stmt.Kind {
		case typed.Declare:
			for _, target := range stmt.Targets {
				declare(target.Var)
			}
		case typed.Call:
			if s.callers[stmt.Callee.Name] == nil {
				s.callers[stmt.Callee.Name] = map[*typed.Proc]bool{}
			}
			s.callers[stmt.Callee.Name][proc] = true
		case typed.Throw:
			s.throws = true
		}
		s.addBlock(proc, stmt.Body, nil)
		s.addBlock(proc, stmt.Else, nil)
	}
	s.clock++
	for _, l := range own {
		l.to = s.clock
	}
}

func (s *scope) Kind(name string) native.NameKind {
	var t *typed.Type
	if global := s.globals[name]; global != nil && global.value != nil {
		t = global.value.Type
	} else if locals := s.locals[name]; len(locals) > 0 {
		t = locals[0].Type
	}
	_, isStatus := statuses[name]
	switch {
	case t != nil && t.Kind == typed.Array:
		return native.ArrayName
	case t != nil:
		return native.ValueName
	case isStatus || len(s.labels[name]) > 0:
		return native.AtomName
	}
	return native.NotDeclared
}

func (s *scope) Names() iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, names := range []iter.Seq[string]{s.globals.values(), maps.Keys(s.locals), maps.Keys(s.labels), maps.Keys(statuses)} {
			for name := range names {
				if !yield(name) {
					return
				}
			}
		}
	}
}

// localsOf yields the names of a procedure's locals and labels.
func (s *scope) localsOf(proc string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for name := range s.Names() {
			if (len(s.localsNamed(proc, name)) > 0 || s.labelIn(proc, name) != nil) && !yield(name) {
				return
			}
		}
	}
}

func (s *scope) localsNamed(proc, name string) []*local {
	return slices.DeleteFunc(slices.Clone(s.locals[name]), func(l *local) bool { return l.proc.Name != proc })
}

// labelIn returns the procedure of a name, if it has this label.
func (s *scope) labelIn(proc, label string) *typed.Proc {
	for _, p := range s.labels[label] {
		if p.Name == proc {
			return p
		}
	}
	return nil
}
