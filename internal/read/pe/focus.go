package pe

import (
	"maps"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/read/pe/flow"
	"github.com/bcaret/bcaret/internal/read/pe/winapi"
)

// A Focus has the names of the APIs whose values some formulas ask for. A model for it
// has values only at the calls of these. A procedure that leads to none of them returns
// at once, and several calls in a row that lead to none are one. The nil Focus has all APIs, and the program's procedures too.
type Focus map[string]bool

// FocusOf returns the focus of some formulas without uses of a def. It is nil
// unless each names an API, and each atom about a call's values stands beside a call of named APIs.
func FocusOf(formulas ...*logic.Formula) Focus {
	focus := Focus{}
	for _, f := range formulas {
		w := focusWalk{Focus{}, map[focusVisit]bool{}}
		if !w.visit(f, anywhere) || len(w.focus) == 0 {
			return nil
		}
		maps.Copy(focus, w.focus)
	}
	return focus
}

func (focus Focus) has(api *winapi.API) bool {
	return focus == nil || api != nil && slices.ContainsFunc(api.Names, func(name string) bool { return focus[name] })
}

// leadsThere reports whether a callee is an API in focus, or can call one.
func (focus Focus) leadsThere(c flow.Callee) bool {
	if c.API == nil {
		return c.Procedure.InFocus
	}
	return focus.has(c.API)
}

// A position says where a subformula matters.
type position uint8

const (
	anywhere position = iota
	atNamedCall
	afterNamedCall
)

type focusWalk struct {
	focus Focus
	seen  map[focusVisit]bool
}

type focusVisit struct {
	formula *logic.Formula
	at      position
}

// visit adds the APIs of a formula, and reports whether it asks for values only at their calls.
func (w focusWalk) visit(f *logic.Formula, at position) bool {
	if w.seen[focusVisit{f, at}] {
		return true
	}
	w.seen[focusVisit{f, at}] = true
	switch {
	case f.Op == logic.Call:
		for _, api := range f.Args {
			if api.Variable || strings.HasPrefix(api.Name, "sub_") {
				return false
			}
			w.focus[api.Name] = true
		}
	case f.Op == logic.Stack, f.Op == logic.Top, f.Op == logic.State:
		return false
	case f.Op == logic.Prop:
		return w.visitAtom(f, at)
	case f.Op == logic.And && isNamedCall(f):
		at = atNamedCall
	case (f.Op == logic.Next || f.Op == logic.LinearNext) && f.Abstract && at == atNamedCall:
		at = afterNamedCall
	case f.Op.Temporal():
		at = anywhere
	}
	return !slices.ContainsFunc(f.Sub, func(sub *logic.Formula) bool { return !w.visit(sub, at) })
}

func (w focusWalk) visitAtom(f *logic.Formula, at position) bool {
	parameters, known := signatures[f.Name]
	if i := slices.Index(parameters, anAPI); i >= 0 && i < len(f.Args) {
		w.focus[f.Args[i].Name] = true
	}
	if f.Name == eaxAtom {
		return at != anywhere
	}
	return known && (at == atNamedCall || !slices.Contains(parameters, aPlace))
}

// isNamedCall reports whether a formula holds only at calls of APIs that it names.
func isNamedCall(f *logic.Formula) bool {
	isNot := func(sub *logic.Formula) bool { return !isNamedCall(sub) }
	switch f.Op {
	case logic.Call:
		return len(f.Args) > 0
	case logic.And, logic.Exists:
		return slices.ContainsFunc(f.Sub, isNamedCall)
	case logic.Or:
		return !slices.ContainsFunc(f.Sub, isNot)
	}
	return false
}
