package program_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
	"github.com/bcaret/bcaret/internal/read/program"
)

func file(text string) *source.File { return &source.File{Name: "m", Text: text} }

func load(text string, defines map[string]string) (*program.Result, *native.Bound, error) {
	r, err := program.Read(context.Background(), file(text), defines)
	if err != nil {
		return nil, nil, err
	}
	bound, err := r.Dialect.Bind(context.Background(), r.Model, r.Document)
	return r, bound, err
}

func mustLoad(t testing.TB, text string) (*program.Result, *native.Bound) {
	t.Helper()
	r, bound, err := load(text, nil)
	if err != nil {
		t.Fatalf("%v\nin %.2000s", err, text)
	}
	return r, bound
}

// wantMistake takes a text in which § marks the place of a mistake, and a part of its message.
func wantMistake(t *testing.T, marked, message string) {
	t.Helper()
	before, after, _ := strings.Cut(marked, "§")
	want := file(before + after).At(len(before)).Errorf("")
	_, _, err := load(before+after, nil)
	got, hasPlace := err.(*source.Error)
	if !hasPlace || got.Line != want.Line || got.Column != want.Column || got.Excerpt == "" || !strings.Contains(got.Message, message) {
		t.Errorf("%.200s\ngot  %.300v\nwant m:%d:%d: %s", marked[strings.LastIndexByte(before, '\n')+1:], err, want.Line, want.Column, message)
	}
}

var signs = map[typed.Op]string{
	typed.And: "&&", typed.Or: "||", typed.Equal: "==", typed.NotEqual: "!=", typed.Less: "<", typed.LessEqual: "<=",
	typed.Greater: ">", typed.GreaterEqual: ">=", typed.Add: "+", typed.Subtract: "-", typed.Multiply: "*",
	typed.Divide: "/", typed.Remainder: "%", typed.Not: "!", typed.Negate: "-",
}

// tree spells an expression with all its parentheses.
func tree(e *typed.Expr) string {
	switch e.Op {
	case typed.Const:
		return e.Type.Format(e.Value)
	case typed.Load:
		return e.Var.Name
	case typed.Arg:
		return fmt.Sprint("$", e.Value)
	case typed.Any:
		return "*" + e.Type.String()
	case typed.Index:
		return tree(e.X) + "[" + tree(e.Y) + "]"
	case typed.Not, typed.Negate:
		return signs[e.Op] + tree(e.X)
	}
	return "(" + tree(e.X) + signs[e.Op] + tree(e.Y) + ")"
}

var kinds = map[typed.StmtKind]string{
	typed.Skip: "skip", typed.Declare: "var", typed.Assign: "store", typed.If: "if", typed.While: "while", typed.Break: "break",
	typed.Continue: "continue", typed.Assert: "assert", typed.Assume: "assume", typed.Call: "call", typed.Return: "return",
	typed.Throw: "throw", typed.Try: "try", typed.Block: "block",
}

// outline spells the typed form of some statements.
func outline(body []*typed.Stmt) string {
	var statements []string
	for _, s := range body {
		var words []string
		for _, label := range s.Labels {
			words = append(words, label+":")
		}
		words = append(words, kinds[s.Kind])
		for _, target := range s.Targets {
			words = append(words, tree(target)+"=")
		}
		if s.Callee != nil {
			words = append(words, s.Callee.Name)
		}
		for _, value := range s.Values {
			words = append(words, tree(value))
		}
		if s.Cond != nil {
			words = append(words, "?"+tree(s.Cond))
		}
		for _, block := range [][]*typed.Stmt{s.Body, s.Else} {
			if len(block) > 0 {
				words = append(words, "{"+outline(block)+"}")
			}
		}
		statements = append(statements, strings.Join(words, " "))
	}
	return strings.Join(statements, "; ")
}
