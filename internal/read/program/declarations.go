package program

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/base/limit"
	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

// A checker resolves the names of a program and checks its types.
type checker struct {
	*syntax
	file    *source.File
	guard   *limit.Guard
	globals symbols
	enums   map[*typeSyntax]*typed.Type
	defined map[string]*native.Expression // the values from -D
	depth   int                           // of the definitions being worked out

	// These are about the procedure in hand.
	proc    *typed.Proc
	locals  symbols  // those that are visible
	visible []string // their names, in the order of declaration
	written *procedure
	loops   int
}

func newChecker(ctx context.Context, file *source.File, s *syntax) *checker {
	c := &checker{
		syntax: s, file: file, guard: limit.NewGuard(ctx), globals: symbols{}, locals: symbols{},
		enums: map[*typeSyntax]*typed.Type{}, defined: map[string]*native.Expression{},
	}
	for _, d := range s.definitions {
		kind := constantName
		if d.typ != nil {
			kind = typeName
		}
		c.declare(d.name, &symbol{kind: kind, pending: d})
	}
	for _, v := range s.globals {
		for _, n := range v.names {
			c.declare(n, &symbol{kind: variableName})
		}
	}
	for _, p := range s.procedures {
		c.declare(p.name, &symbol{kind: procedureName, proc: &typed.Proc{Name: p.text, Pos: p.pos, End: p.end}})
	}
	for _, t := range s.enumerations {
		c.enums[t] = c.enumeration(t.values)
	}
	return c
}

// declare enters a global name. Of two that clash, it blames the later.
func (c *checker) declare(n name, s *symbol) {
	s.pos = n.pos
	if other := c.globals[n.text]; other != nil {
		if other.pos.Offset > s.pos.Offset {
			other, s = s, other
		}
		refuseTaken(name{n.text, s.pos}, other)
	}
	c.globals[n.text] = s
}

func refuseTaken(n name, other *symbol) {
	fail(n.pos, "%s is already %s, on line %d", native.Cite(n.text), other.kind, other.pos.Line())
}

// enumeration declares some values. The same list, written again, is the same type.
func (c *checker) enumeration(values []name) *typed.Type {
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = value.text
	}
	if first := c.globals[names[0]]; first != nil && first.kind == enumValueName && slices.Equal(first.value.Type.Names, names) {
		return first.value.Type
	}
	t := typed.Enumeration(names...)
	for i, value := range values {
		c.declare(value, &symbol{kind: enumValueName, value: typed.Constant(t, int64(i))})
	}
	return t
}

// define reads the values that replace those of some constants.
func (c *checker) define(ctx context.Context, defines map[string]string) {
	for _, constant := range slices.Sorted(maps.Keys(defines)) {
		file := &source.File{Name: "-D", Text: constant + "=" + defines[constant]}
		err := tokens.Scan(ctx, file, func(l *native.Lexer) {
			name := l.Expect(native.Name, "the name of a constant, as in -D N=5")
			c.needConstant(name, file.At(0))
			l.Expect(native.Equals, "`=` and a value, as in -D N=5")
			c.defined[name] = l.Expression()
			l.Expect(native.End, "nothing after the value")
		})
		if err != nil {
			limit.Stop(err)
		}
	}
}

func (c *checker) needConstant(name string, pos source.Pos) {
	s := c.globals[name]
	if s != nil && s.kind != constantName {
		fail(pos, "%s is %s of %s, but -D replaces only a constant", native.Cite(name), s.kind, c.file.Name)
	}
	if s != nil {
		return
	}
	const listed = 8
	known := slices.Sorted(c.globals.named(constantName))
	hint := "; it has none"
	switch {
	case len(known) > listed:
		hint = native.DidYouMean(name, slices.Values(known))
	case len(known) > 0:
		hint = "; it has " + strings.Join(known, ", ")
	}
	fail(pos, "%s has no constant %s%s", c.file.Name, native.Cite(name), hint)
}

func (c *checker) program() *typed.Program {
	p := &typed.Program{File: c.file}
	for _, d := range c.definitions {
		c.lookup(d.text, d.pos)
	}
	for _, written := range c.syntax.globals {
		t := c.typeOf(written.typ)
		init := c.globalValue(written, t)
		for _, n := range written.names {
			v := &typed.Var{Name: n.text, Type: t, Init: init, Pos: n.pos}
			p.Globals, c.globals[n.text].value = append(p.Globals, v), typed.Use(v)
		}
	}
	for _, written := range c.procedures {
		p.Procs = append(p.Procs, c.signature(written))
	}
	for i, written := range c.procedures {
		c.body(p.Procs[i], written)
	}
	p.Main = c.main()
	return p
}

func (c *checker) main() *typed.Proc {
	s := c.globals["main"]
	if s == nil || s.kind != procedureName {
		pos, hint := c.file.At(0), ""
		if near, found := native.Nearest("main", c.globals.named(procedureName)); found {
			pos, hint = c.globals[near].pos, "; is "+native.Cite(near)+" meant to be it?"
		} else if len(c.procedures) > 0 {
			pos = c.procedures[0].pos
		}
		fail(pos, "the program has no `proc main() { … }`, where its runs start%s", hint)
	}
	if params := s.proc.Params; len(params) > 0 {
		fail(params[0].Pos, "`main` takes no parameters; for an input, declare a variable with `= *`")
	}
	return s.proc
}

func (c *checker) globalValue(written *variables, t *typed.Type) *typed.Expr {
	switch {
	case written.value == nil:
		return nil
	case written.value.Form == native.Choice:
		return typed.AnyOf(t)
	}
	value := c.constant(written.value, "the first value of a global")
	needType(written.value, value, t, native.Cite(written.names[0].text))
	if !t.Has(value.Value) {
		fail(written.value.Pos, "%s starts as %d, which is outside %v", native.Cite(written.names[0].text), value.Value, t)
	}
	return value
}

func (c *checker) signature(written *procedure) *typed.Proc {
	proc := c.globals[written.text].proc
	for _, params := range written.params {
		t := c.typeOf(params.typ)
		for _, n := range params.names {
			proc.Params = append(proc.Params, &typed.Var{Name: n.text, Type: t, Pos: n.pos})
		}
	}
	if written.result != nil {
		proc.Results = []*typed.Type{c.typeOf(written.result)}
	}
	return proc
}

// lookup returns what a name that is used at pos stands for there, or nil.
func (c *checker) lookup(name string, pos source.Pos) *symbol {
	c.guard.Tick()
	if s := c.locals[name]; s != nil {
		return s
	}
	s := c.globals[name]
	if s == nil || s.pending == nil {
		return s
	}
	if s.resolving {
		fail(pos, "%s is defined in terms of itself", native.Cite(name))
	}
	if c.depth++; c.depth > maxForward {
		fail(pos, "more than %d definitions in a row use one that comes later, which is the limit", maxForward)
	}
	s.resolving = true
	if s.kind == typeName {
		s.typ = c.typeOf(s.pending.typ)
	} else {
		s.value = c.valueOf(s.pending)
	}
	s.pending = nil
	c.depth--
	return s
}

// maxForward bounds the recursion through constants and types that are used before their definition.
const maxForward = 100

func (c *checker) valueOf(d *definition) *typed.Expr {
	const what = "the value of a constant"
	replacement := c.defined[d.text]
	if replacement == nil {
		return c.constant(d.value, what)
	}
	value := c.constant(replacement, what)
	needType(replacement, value, c.constantNames(what).expression(d.value).Type, native.Cite(d.text))
	return value
}

func (c *checker) constant(e *native.Expression, what string) *typed.Expr {
	return c.constantNames(what).constant(e)
}

func (c *checker) typeOf(t *typeSyntax) *typed.Type {
	switch {
	case t.values != nil:
		return c.enums[t]
	case t.low != nil:
		return c.constantNames("the bound of a range").rangeOf(t.low, t.high)
	case t.elem != nil:
		return c.arrayOf(t)
	case t.name == "bool":
		return typed.Boolean
	}
	s := c.lookup(t.name, t.pos)
	switch {
	case s == nil && foreignTypes[t.name] != "":
		fail(t.pos, "%s", foreignTypes[t.name])
	case s == nil:
		fail(t.pos, "there is no type named %s%s", native.Cite(t.name), native.DidYouMean(t.name, c.globals.named(typeName), slices.Values([]string{"bool"})))
	case s.kind != typeName:
		fail(t.pos, "%s is %s, not a type; a range has two bounds, as in 0..7", native.Cite(t.name), s.kind)
	}
	return s.typ
}

// maxDimensions bounds arrays of arrays, which cost no cells if their lengths are 1.
const maxDimensions = 16

func (c *checker) arrayOf(t *typeSyntax) *typed.Type {
	length := c.constantNames("the length of an array").integer(t.length)
	if length < 1 {
		fail(t.length.Pos, "an array has at least one cell, but this length is %d", length)
	}
	elem, dimensions := c.typeOf(t.elem), 1
	if length > int64(typed.MaxCells/elem.Cells()) {
		fail(t.length.Pos, "the array has more than %d cells in all, which is the limit", typed.MaxCells)
	}
	for inner := elem; inner.Kind == typed.Array; inner = inner.Elem {
		dimensions++
	}
	if dimensions > maxDimensions {
		fail(t.pos, "the array has more than %d dimensions, which is the limit", maxDimensions)
	}
	return typed.ArrayOf(int(length), elem)
}
