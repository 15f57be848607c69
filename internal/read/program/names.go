package program

// This file resolves the names in a program's own expressions.

import (
	"fmt"

	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/read/native"
)

// names resolves what a statement uses.
func (c *checker) names() resolver {
	return func(e *native.Expression) *typed.Expr { return c.valueNamed(e).value }
}

// constantNames resolves what is used in something that must be known before any run.
func (c *checker) constantNames(what string) resolver {
	return func(e *native.Expression) *typed.Expr {
		s := c.valueNamed(e)
		if s.kind == variableName {
			fail(e.Pos, "%s must be constant, but %s is a variable", what, cite(e))
		}
		return s.value
	}
}

func (c *checker) valueNamed(e *native.Expression) *symbol {
	switch e.Form {
	case native.Quantified:
		fail(e.Pos, "only a check has variables such as %s", cite(e))
	case native.Member:
		fail(e.Pos, "only a check can name a local as in %s; a program has no records, and a name has no dot", cite(e))
	case native.Applied:
		callee := c.callee(e)
		if len(callee.Results) == 0 {
			fail(e.Pos, "a call cannot stand inside an expression, and %s has no result", native.Cite(e.Text))
		}
		fail(e.Pos, "a call cannot stand inside an expression; store its result first, as in `%s`",
			native.Shorten(fmt.Sprintf("var result: %v = %v", callee.Results[0], e)))
	}
	s := c.lookup(e.Text, e.Pos)
	switch {
	case s == nil:
		fail(e.Pos, "%s", c.unknownValue(e))
	case s.kind == procedureName:
		fail(e.Pos, "%s is a procedure, not a value; call it, as in `x = %s(…)`", cite(e), e.Text)
	case s.kind == typeName:
		fail(e.Pos, "%s is a type, not a value", cite(e))
	}
	return s
}

func (c *checker) unknownValue(e *native.Expression) string {
	switch _, isStatus := statuses[e.Text]; {
	case isStatus:
		return fmt.Sprintf("only a check can test %s", cite(e))
	case reserved[e.Text]:
		return fmt.Sprintf("expected a value, found the reserved word %s", cite(e))
	}
	if c.written != nil {
		if n, found := findLocal(c.written, e.Text); found {
			return fmt.Sprintf("%s is not visible here: the local on line %d is visible from the statement after its `var` to the end of its block", cite(e), n.pos.Line())
		}
	}
	for _, other := range c.procedures {
		if _, found := findLocal(other, e.Text); found {
			return fmt.Sprintf("%s is not visible here: it is a local of %s%s", cite(e), native.Cite(other.text), c.nearestValue(e.Text))
		}
	}
	if hint := valueHints[e.Text]; hint != "" {
		return fmt.Sprintf("%s is not declared; %s", cite(e), hint)
	}
	return fmt.Sprintf("%s is not declared%s", cite(e), c.nearestValue(e.Text))
}

func (c *checker) nearestValue(name string) string {
	return native.DidYouMean(name, c.locals.values(), c.globals.values(), truthValues)
}

func truthValues(yield func(string) bool) { _ = yield("true") && yield("false") }

// findLocal returns the first parameter or local of a name in a procedure.
func findLocal(proc *procedure, text string) (first name, found bool) {
	look := func(v *variables) {
		for _, n := range v.names {
			if n.text == text && !found {
				first, found = n, true
			}
		}
	}
	var walk func([]*statement)
	walk = func(body []*statement) {
		for _, s := range body {
			if s.declared != nil {
				look(s.declared)
			}
			walk(s.body)
			walk(s.rest)
		}
	}
	for _, params := range proc.params {
		look(params)
	}
	walk(proc.body)
	return first, found
}

func (c *checker) callee(call *native.Expression) *typed.Proc {
	s := c.lookup(call.Text, call.Pos)
	if s == nil {
		hint := native.DidYouMean(call.Text, c.globals.named(procedureName))
		if foreign := statementHints[call.Text] + valueHints[call.Text]; foreign != "" {
			hint = "; " + foreign
		}
		fail(call.Pos, "there is no procedure named %s%s", native.Cite(call.Text), hint)
	}
	if s.kind != procedureName {
		fail(call.Pos, "%s is %s, not a procedure", native.Cite(call.Text), s.kind)
	}
	return s.proc
}

// show makes a local visible.
func (c *checker) show(v *typed.Var) {
	if other := c.lookup(v.Name, v.Pos); other != nil {
		fail(v.Pos, "%s is already %s, on line %d, and a local may not hide another name", native.Cite(v.Name), other.kind, other.pos.Line())
	}
	c.locals[v.Name], c.visible = &symbol{kind: variableName, pos: v.Pos, value: typed.Use(v)}, append(c.visible, v.Name)
}

// hide ends the visibility of all but the first so many locals.
func (c *checker) hide(kept int) {
	for _, name := range c.visible[kept:] {
		delete(c.locals, name)
	}
	c.visible = c.visible[:kept]
}
