package native

import (
	"context"
	"iter"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// A Dialect is the language of the formulas about a model with variables. It
// adds comparisons and `forall $v in lo..hi`. To make room for them, a name has
// no dot and starts with no digit, and `<` starts no rule.
//
// The nil Dialect is the plain language of models of rules.
type Dialect struct {
	Scope Scope

	// Program refuses what would show how values are packed: state(…),
	// automata, quantifiers without a range, and a frame's name as an atom.
	Program bool
}

// A Scope knows the names that a model with variables declares. It is safe for concurrent use.
type Scope interface {
	// Kind says what a name stands for by itself.
	Kind(name string) NameKind
	// Names yields the names that have a kind.
	Names() iter.Seq[string]
	// Test gives an expression its meaning as an atom. Its variables become the Args.
	Test(e *Expression) (*logic.Formula, error)
	// WhyNowhere says why an atom from Test, or a call(…), can hold nowhere by its very form; "" if it may hold.
	WhyNowhere(atom *logic.Formula) string
	// Misplaced says which operand of an & or an -> cannot be seen where another holds; "" if none.
	Misplaced(f *logic.Formula) string
	// Range works out low..high or, without high, the type that low names. If
	// the values of that type are no integers, it returns their names.
	Range(low, high *Expression) (_ logic.Range, names []string, _ error)
}

// A NameKind is what a name stands for in a Scope.
type NameKind uint8

const (
	NotDeclared NameKind = iota
	ValueName            // a constant, or a variable that is no array
	ArrayName
	AtomName // such as a label
)

func (d *Dialect) kind(name string) NameKind {
	if d == nil || d.Scope == nil {
		return NotDeclared
	}
	return d.Scope.Kind(name)
}

func (d *Dialect) isProgram() bool { return d != nil && d.Program }

// Scan calls read with a lexer that stands on the first token of a file. It
// returns the mistake at which the lexer failed, or the reason why ctx ended.
func Scan(ctx context.Context, file *source.File, read func(*Lexer)) error {
	return (*Dialect)(nil).Scan(ctx, file, read)
}

// Scan is the function of that name, for the tokens of a dialect.
func (d *Dialect) Scan(ctx context.Context, file *source.File, read func(*Lexer)) (err error) {
	defer limit.Catch(&err)
	l := d.lexer(file, 0, len(file.Text), limit.NewGuard(ctx))
	read(&l)
	return nil
}

// ParseEmbedded reads the statements that a file has among others of its own. Each
// starts where a lexer from Scan stands.
func (d *Dialect) ParseEmbedded(file *source.File, starts []Lexer) (_ *Document, err error) {
	defer limit.Catch(&err)
	p := statementParser{doc: &Document{file: file}, checkNames: map[string]source.Pos{}}
	for _, p.Lexer = range starts {
		p.dialect = d
		if p.statement(); p.Kind != End && p.Kind != Semicolon && !StartsDeclaration(p.Lexer) && !p.IsWord("automaton") {
			p.unexpectedAfterFormula("an operator such as & or ->, or the next declaration")
		}
	}
	return p.doc, nil
}

// declarationWords start what a program has at its top level. They are reserved there.
var declarationWords = map[string]bool{
	"const": true, "type": true, "var": true, "proc": true, "prop": true, "def": true, "fair": true, "check": true,
}

// StartsDeclaration reports whether l stands on a word that ends any formula in a program.
func StartsDeclaration(l Lexer) bool { return l.Kind == Name && !l.Quoted && declarationWords[l.Text] }
