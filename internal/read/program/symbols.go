package program

import (
	"iter"

	typed "github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/source"
)

// A symbolKind is what a name is, in the words of a message.
type symbolKind string

const (
	constantName  symbolKind = "a constant"
	enumValueName symbolKind = "a value of an enumeration"
	variableName  symbolKind = "a variable"
	typeName      symbolKind = "a type"
	procedureName symbolKind = "a procedure"
)

// A symbol is what a name stands for.
type symbol struct {
	kind  symbolKind
	pos   source.Pos
	value *typed.Expr // of a constant, a value of an enumeration or a variable
	typ   *typed.Type // of a type
	proc  *typed.Proc

	// A constant or a type is worked out at its first use, so that they may come in any order.
	pending   *definition
	resolving bool
}

type symbols map[string]*symbol

// named yields the names of some kinds.
func (table symbols) named(kinds ...symbolKind) iter.Seq[string] {
	return func(yield func(string) bool) {
		for name, s := range table {
			for _, kind := range kinds {
				if s.kind == kind && !yield(name) {
					return
				}
			}
		}
	}
}

func (table symbols) values() iter.Seq[string] {
	return table.named(constantName, enumValueName, variableName)
}
