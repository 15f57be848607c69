// Package program defines the typed form of a program: procedures over finite
// variables. docs/programs.md gives the meaning.
//
// A front end resolves names, checks types and fills a Program. After that
// nobody changes it. Nothing here says how values are packed into a pushdown
// system: that is the business of package explicit.
package program

import (
	"strings"

	"github.com/bcaret/bcaret/internal/model/source"
)

// A Program is a set of procedures. A run starts in Main.
type Program struct {
	File    *source.File
	Globals []*Var
	Procs   []*Proc // with distinct names
	Main    *Proc   // one of Procs; its parameters start with any values
}

// A Var is a variable. Two variables differ if their addresses do.
type Var struct {
	Name string
	Type *Type
	Init *Expr // of a global: a Const that fits, Any, or nil for what its type starts as
	Pos  source.Pos
}

func (v *Var) String() string { return v.Name + ": " + v.Type.String() }

// A Proc is a procedure.
type Proc struct {
	Name    string
	Params  []*Var
	Locals  []*Var // visible in the whole body, and with any values on entry; Declare adds others
	Results []*Type
	Body    []*Stmt
	Pos     source.Pos
	End     source.Pos // of the body, where it returns if it owes no result
}

// Signature spells the head of the procedure: add(count: 0..2): bool.
func (p *Proc) Signature() string {
	var params, results []string
	for _, v := range p.Params {
		params = append(params, v.String())
	}
	for _, t := range p.Results {
		results = append(results, t.String())
	}
	return strings.TrimSuffix(p.Name+"("+strings.Join(params, ", ")+"): "+strings.Join(results, ", "), ": ")
}

// A StmtKind is the kind of a statement.
type StmtKind uint8

// The comments name the fields of Stmt that each kind uses.
const (
	Skip     StmtKind = iota
	Declare           // var Targets = Values: each target is a Load of a new local; without Values, they start as their types do
	Assign            // Targets = Values, with `where Cond` if there is one
	If                // if Cond { Body } else { Else }
	While             // while Cond { Body }
	Break             // only in a While
	Continue          // only in a While
	Goto              // to any statement of the procedure that has one of the labels in To
	Assert            // Cond
	Assume            // Cond
	Call              // Targets = Callee(Values), with a target for each result or none at all
	Return            // Values, one for each result
	Throw
	Try   // try { Body } catch { Else }; it is no step
	Block // { Body }; it is no step
)

// A Stmt is a statement. It stands at one place in one body.
type Stmt struct {
	Kind       StmtKind
	Labels     []string
	Targets    []*Expr // each a Load or an Index
	Values     []*Expr // one for each target, parameter or result
	Cond       *Expr
	Callee     *Proc
	Body, Else []*Stmt
	To         []string
	Text       string // as its author wrote it, on one line, without labels and blocks: "while n < 3"
	Pos        source.Pos
}
