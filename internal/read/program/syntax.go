package program

import (
	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

// A syntax is a program as written.
type syntax struct {
	definitions  []*definition
	globals      []*variables
	procedures   []*procedure
	enumerations []*typeSyntax  // wherever they stand, since their values are global
	formulas     []native.Lexer // each on the first word of a prop, a def, a fair or a check
}

type name struct {
	text string
	pos  source.Pos
}

// A definition is `const name = value` or `type name = typ`.
type definition struct {
	name
	value *native.Expression
	typ   *typeSyntax
}

// A typeSyntax is bool, a type's name, low..high, {values} or [length]elem.
type typeSyntax struct {
	pos       source.Pos
	name      string
	low, high *native.Expression
	values    []name
	length    *native.Expression
	elem      *typeSyntax
}

// A variables is `a, b: typ`, with `= value` if that is not nil.
type variables struct {
	names []name
	typ   *typeSyntax
	value *native.Expression
}

type procedure struct {
	name
	params []*variables
	result *typeSyntax // may be nil
	body   []*statement
	end    source.Pos
}

// A statement has the fields of a typed.Stmt. A Call is an Assign with one value, or the value alone.
type statement struct {
	kind       typed.StmtKind
	labels     []string
	declared   *variables
	targets    []*native.Expression
	values     []*native.Expression
	cond       *native.Expression
	body, rest []*statement // rest is the block after `else` or `catch`
	text       string
	pos        source.Pos
}
