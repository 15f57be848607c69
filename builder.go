package bcaret

import (
	"context"
	"fmt"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/verify"
)

// Any is the wildcard. As a rule's top it matches every symbol, and among what
// that rule pushes it stands for the symbol that was matched.
const Any = "_"

// builtFile stands for a file in the errors and the traces of a built model.
const builtFile = "<model>"

// A Builder makes a model rule by rule. The zero value is ready to use.
//
// States and symbols are any text, and exist by being used. Stacks are given top
// first. In errors and traces, the line of a rule is its number, from 1.
type Builder struct {
	model        pds.Model
	declarations []verify.Declarations
	err          error // the first mistake
}

// Init adds the initial configuration state<stack>.
func (b *Builder) Init(state string, stack ...string) {
	if slices.Contains(stack, Any) {
		b.fail(0, "an initial configuration cannot hold the wildcard")
	}
	b.model.Init = append(b.model.Init, pds.Config{State: b.state(state), Stack: b.word(stack...)})
}

// Call adds the rule from<top> -call-> to<entry back>. The atom call(…) knows
// the call by its names or, without any, by its entry.
func (b *Builder) Call(from, top, to, entry, back string, names ...string) {
	id := b.rule(pds.Call, from, top, to, entry, back)
	if len(names) > 0 {
		composed := make([]string, len(names))
		for i, name := range names {
			composed[i] = norm.NFC.String(name)
		}
		b.model.SetCallees(id, composed...)
	}
}

// Ret adds the rule from<top> -ret-> to<>.
func (b *Builder) Ret(from, top, to string) { b.rule(pds.Ret, from, top, to) }

// Int adds the rule from<top> -int-> to<push>.
func (b *Builder) Int(from, top, to string, push ...string) { b.rule(pds.Int, from, top, to, push...) }

// Label makes a proposition hold wherever one of the symbols is on top.
func (b *Builder) Label(proposition string, symbols ...string) {
	if slices.Contains(symbols, Any) {
		b.fail(0, "the proposition %q is given the wildcard; use Declare", proposition)
	}
	prop := b.model.Declare(norm.NFC.String(proposition))
	prop.Symbols = append(prop.Symbols, b.word(symbols...)...)
}

// Declare adds props, automata, defs and checks, in the native language.
func (b *Builder) Declare(text string) {
	if b.err != nil {
		return
	}
	defer fault.Catch(&b.err)
	var declared verify.Declarations
	declared, b.err = verify.ParseDeclarations(text)
	b.declarations = append(b.declarations, declared)
}

// Build returns the model, or the first mistake in it. The builder is then empty again.
func (b *Builder) Build() (_ *Model, err error) {
	defer publish(&err)
	defer fault.Catch(&err)
	if len(b.model.Init) == 0 {
		b.fail(0, "the model has no initial configuration; add one with Init")
	}
	built := *b
	if *b = (Builder{}); built.err != nil {
		return nil, built.err
	}
	built.model.File = builtFile
	loaded, err := verify.Declare(context.Background(), &built.model, built.declarations)
	if err != nil {
		return nil, err
	}
	return newModel(loaded), nil
}

func (b *Builder) rule(kind pds.Kind, from, top, to string, push ...string) pds.RuleID {
	number := len(b.model.Rules) + 1
	if top != Any && slices.Contains(push, Any) {
		b.fail(number, "a rule can push the wildcard only if its top is the wildcard")
	}
	rule := pds.Rule{From: b.state(from), Top: b.symbol(top), To: b.state(to), Kind: kind, Line: int32(number)}
	return b.model.AddRule(rule, b.word(push...)...)
}

// Names are composed as those in a formula are, or one with an accent could not be written there.
func (b *Builder) state(name string) pds.State {
	if name == Any {
		b.fail(0, "the wildcard stands for a stack symbol, not for a control state")
	}
	return b.model.States.Intern(norm.NFC.String(name))
}

func (b *Builder) symbol(name string) pds.Symbol {
	if name == Any {
		return pds.Any
	}
	return b.model.Symbols.Intern(norm.NFC.String(name))
}

func (b *Builder) word(names ...string) []pds.Symbol {
	word := make([]pds.Symbol, len(names))
	for i, name := range names {
		word[i] = b.symbol(name)
	}
	return word
}

func (b *Builder) fail(line int, format string, args ...any) {
	if b.err == nil {
		b.err = &Error{File: builtFile, Line: line, Column: min(line, 1), Message: fmt.Sprintf(format, args...)}
	}
}
