package program

import (
	"fmt"
	"strings"

	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/dustin/go-humanize/english"
)

// body checks the statements of a procedure that has its signature.
func (c *checker) body(proc *typed.Proc, written *procedure) {
	c.proc, c.written = proc, written
	for _, param := range proc.Params {
		c.show(param)
	}
	proc.Body = c.block(written.body)
	c.hide(0)
}

func (c *checker) block(written []*statement) (body []*typed.Stmt) {
	defer c.hide(len(c.visible))
	for _, w := range written {
		s := &typed.Stmt{Kind: w.kind, Labels: w.labels, Text: w.text, Pos: w.pos}
		body = append(body, s)
		if w.kind == typed.Declare {
			body = append(body, c.declaration(s, w.declared)...)
		} else {
			c.statement(s, w)
		}
	}
	return body
}

// statement completes s from what was written.
func (c *checker) statement(s *typed.Stmt, w *statement) {
	c.guard.Tick()
	const condition = "a condition"
	switch w.kind {
	case typed.If:
		s.Cond = c.names().value(w.cond, typed.Boolean, condition)
		s.Body, s.Else = c.block(w.body), c.block(w.rest)
	case typed.While:
		s.Cond = c.names().value(w.cond, typed.Boolean, condition)
		c.loops++
		s.Body = c.block(w.body)
		c.loops--
	case typed.Try, typed.Block:
		s.Body, s.Else = c.block(w.body), c.block(w.rest)
	case typed.Break, typed.Continue:
		if c.loops == 0 {
			fail(w.pos, "`%s` stands outside any `while` of this procedure", w.text)
		}
	case typed.Assert, typed.Assume:
		s.Cond = c.names().operand(w.cond, typed.Boolean, condition)
	case typed.Return:
		for _, value := range w.values {
			s.Values = append(s.Values, c.names().value(value, c.proc.Results[0], "the result of "+native.Cite(c.proc.Name)))
		}
	case typed.Call:
		c.call(s, w.values[0])
	case typed.Assign:
		c.assignment(s, w)
	}
}

// declaration completes a Declare. If its value is a call, that follows as a statement of its own.
func (c *checker) declaration(s *typed.Stmt, written *variables) (after []*typed.Stmt) {
	t := c.typeOf(written.typ)
	for _, n := range written.names {
		s.Targets = append(s.Targets, typed.Use(&typed.Var{Name: n.text, Type: t, Pos: n.pos}))
	}
	switch value, first := written.value, native.Cite(written.names[0].text); {
	case value == nil:
	case value.Form == native.Applied:
		if len(written.names) > 1 {
			fail(written.names[1].pos, "a call has one result, so it gives one variable its value")
		}
		call := &typed.Stmt{Targets: s.Targets, Text: written.names[0].text + " = " + value.String(), Pos: value.Pos}
		c.call(call, value)
		needResult(call, value, first)
		after = append(after, call)
		// A trace must not suggest that the first value is the call's result.
		declared, _, _ := strings.Cut(s.Text, "=")
		s.Text = strings.TrimSpace(declared)
	default:
		for range written.names {
			s.Values = append(s.Values, c.names().value(value, t, "the value of "+first))
		}
	}
	for _, target := range s.Targets {
		c.show(target.Var)
	}
	return after
}

func (c *checker) assignment(s *typed.Stmt, w *statement) {
	for _, target := range w.targets {
		s.Targets = append(s.Targets, c.target(target))
	}
	if len(w.values) != len(w.targets) {
		fail(w.values[0].Pos, "there %s %s on the left of `=`, but %s on the right",
			english.PluralWord(len(w.targets), "is", "are"), english.Plural(len(w.targets), "target", ""), english.Plural(len(w.values), "value", ""))
	}
	if call := w.values[0]; len(w.values) == 1 && call.Form == native.Applied {
		if w.cond != nil {
			fail(w.cond.Pos, "a call takes no `where`; write `assume` after it")
		}
		c.call(s, call)
		needResult(s, call, cite(w.targets[0]))
		return
	}
	for i, value := range w.values {
		s.Values = append(s.Values, c.names().value(value, s.Targets[i].Type, "the value of "+cite(w.targets[i])))
	}
	if w.cond != nil {
		s.Cond = c.names().operand(w.cond, typed.Boolean, "a condition")
	}
}

func (c *checker) target(e *native.Expression) *typed.Expr {
	root := e
	for root.Form == native.Indexed {
		root = root.Sub[0]
	}
	switch {
	case root.Form == native.Member || root.Form == native.Named && !reserved[root.Text]:
		if s := c.valueNamed(root); s.kind != variableName {
			fail(root.Pos, "%s is %s, so nothing can be stored in it", cite(root), s.kind)
		}
	default:
		fail(e.Pos, "nothing can be stored in %s; expected a variable or a cell of an array", cite(e))
	}
	return c.names().expression(e)
}

func (c *checker) call(s *typed.Stmt, written *native.Expression) {
	s.Kind, s.Callee = typed.Call, c.callee(written)
	callee, params := native.Cite(s.Callee.Name), s.Callee.Params
	if len(written.Sub) != len(params) {
		fail(written.Pos, "%s takes %s, but here it has %d", callee, native.CountArguments(len(params)), len(written.Sub))
	}
	for i, arg := range written.Sub {
		s.Values = append(s.Values, c.names().value(arg, params[i].Type, fmt.Sprintf("the argument %s of %s", native.Cite(params[i].Name), callee)))
	}
}

// needResult sees that the result of a call can be stored in its target.
func needResult(call *typed.Stmt, written *native.Expression, target string) {
	if len(call.Callee.Results) == 0 {
		fail(written.Pos, "%s has no result to store in %s", native.Cite(call.Callee.Name), target)
	}
	needType(written, typed.AnyOf(call.Callee.Results[0]), call.Targets[0].Type, "the value of "+target)
}
