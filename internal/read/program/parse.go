package program

import (
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

// A parser reads a program by recursive descent.
type parser struct {
	*native.Lexer
	syntax
	warnings []source.Warning

	hasResult bool // of the procedure being read
	depth     int  // of blocks, or of array types
}

// reserved has the words that cannot be names. Those that are atoms only before "(", such as top, can.
var reserved = func() map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(`const type var proc bool true false if else while break continue skip
		assert assume where return throw try catch prop def fair check forall exists in automaton error thrown finished`) {
		set[word] = true
	}
	return set
}()

func (p *parser) acceptWord(word string) bool {
	found := p.IsWord(word)
	if found {
		p.Next()
	}
	return found
}

// name reads a name that is being declared.
func (p *parser) name(wanted string) name {
	switch {
	case p.Kind == native.Number:
		p.Failf("expected %s, but a name cannot start with a digit", wanted)
	case p.Kind == native.Name && p.Quoted:
		p.Failf("expected %s, which has no quotes in a program", wanted)
	case p.Kind == native.Name && reserved[p.Text]:
		p.Failf("expected %s, but `%s` is a reserved word", wanted, p.Text)
	}
	n := name{pos: p.Pos()}
	if n.text = p.Expect(native.Name, wanted); p.Kind == native.Dot {
		p.Failf("a name in a program has no dot; use `_`")
	}
	return n
}

// descend counts a level of nesting. The caller restores p.depth.
func (p *parser) descend() {
	if p.depth++; p.depth > native.MaxNesting {
		p.Failf("this is nested more than %d levels deep, which is the limit; each `else if` counts as one", native.MaxNesting)
	}
}

func (p *parser) declarations() {
	for p.Kind != native.End {
		switch {
		case p.Accept(native.Semicolon):
		case p.acceptWord("const"):
			d := &definition{name: p.name("the name of the constant")}
			p.Expect(native.Equals, "`=` and a value, as in `const N = 3`")
			d.value = p.Expression()
			p.definitions = append(p.definitions, d)
		case p.acceptWord("type"):
			d := &definition{name: p.name("the name of the type")}
			p.Expect(native.Equals, "`=` and a type, as in `type Count = 0..3`")
			d.typ = p.typ()
			p.definitions = append(p.definitions, d)
		case p.acceptWord("var"):
			p.globals = append(p.globals, p.initialised())
		case p.acceptWord("proc"):
			p.procedures = append(p.procedures, p.procedure())
		case p.IsWord("def") && p.startsPythonFunction():
			p.Failf("%s", declarationHints["func"])
		case native.StartsDeclaration(*p.Lexer) || p.IsWord("automaton"):
			p.formulas = append(p.formulas, *p.Lexer)
			p.skipFormula()
		default:
			p.refuseDeclaration()
		}
	}
}

// skipFormula steps over a statement that package native will read.
func (p *parser) skipFormula() {
	if !p.acceptWord("fair") {
		p.Next() // and then its name, whatever that is
	}
	if p.Kind != native.End {
		p.Next()
	}
	for p.Kind != native.End && p.Kind != native.Semicolon && !native.StartsDeclaration(*p.Lexer) && !p.startsForeignFunction() && !p.IsWord("automaton") {
		p.Next()
	}
}

func (p *parser) refuseDeclaration() {
	words := []string{"const", "type", "var", "proc", "prop", "def", "fair", "check"}
	next := p.Peek()
	switch {
	case p.Kind == native.CloseBrace:
		p.Failf("this `}` closes nothing")
	case p.Kind != native.Name:
	case declarationHints[p.Text] != "":
		p.Failf("%s", declarationHints[p.Text])
	case foreignTypes[p.Text] != "" || p.IsWord("bool"):
		p.Failf("a declaration starts with `var` or `proc`, and its type comes last: `var n: 0..7`, or `proc f(n: 0..7): bool { … }`")
	case statementWords[p.Text] || next.Kind == native.Equals || next.Kind == native.OpenParen:
		p.Failf("a statement belongs in a procedure, such as `proc main() { … }`; a declaration starts with const, type, var or proc")
	default:
		if hint := native.DidYouMean(p.Text, slices.Values(words)); hint != "" {
			p.Failf("%s starts no declaration%s", native.Cite(p.Text), hint)
		}
	}
	p.Expected("one of const, type, var, proc, prop, def, fair and check")
}

// variables reads `a, b: T`.
func (p *parser) variables(what string) *variables {
	v := &variables{}
	if (foreignTypes[p.Text] != "" || p.IsWord("bool")) && p.Peek().Kind == native.Name {
		p.Failf("the type comes after the name and a colon, as in `n: 0..7` or `done: bool`")
	}
	for len(v.names) == 0 || p.Accept(native.Comma) {
		v.names = append(v.names, p.name("the name of a "+what))
	}
	if p.Kind == native.Colon && p.Peek().Kind == native.Equals {
		p.Failf("there is no `:=`; a variable needs a type, as in `var n: 0..7 = 1`")
	}
	p.Expect(native.Colon, "`:` and the type of the "+what+", as in `n: 0..7` or `done: bool`")
	v.typ = p.typ()
	return v
}

// initialised reads what follows `var`.
func (p *parser) initialised() *variables {
	v := p.variables("variable")
	if p.Accept(native.Equals) {
		v.value = p.Expression()
	}
	if p.Kind == native.Comma {
		p.Failf("one `var` has one type and one value; start another `var` here")
	}
	return v
}

func (p *parser) typ() *typeSyntax {
	t := &typeSyntax{pos: p.Pos()}
	switch {
	case p.Accept(native.OpenBracket):
		if p.Kind == native.CloseBracket {
			p.Failf("an array needs a constant length, as in `[4]bool`")
		}
		if t.length = p.Sum(); p.Kind == native.DotDot {
			p.Failf("an array has a length, and is indexed from 0, as in `[4]bool`")
		}
		p.Expect(native.CloseBracket, "`]`")
		p.descend()
		t.elem = p.typ()
		p.depth--
	case p.Accept(native.OpenBrace):
		for len(t.values) == 0 || p.Accept(native.Comma) && p.Kind != native.CloseBrace {
			t.values = append(t.values, p.name("the name of a value, as in {idle, busy}"))
		}
		p.Expect(native.CloseBrace, "`,` or `}`")
		p.enumerations = append(p.enumerations, t)
	case p.Kind != native.Name && p.Kind != native.Number && p.Kind != native.Minus && p.Kind != native.OpenParen:
		p.Expected("a type: bool, a range such as 0..7, {idle, busy} or [4]bool")
	default:
		low := p.Sum()
		switch {
		case low.Form == native.Named && p.Kind != native.DotDot:
			t.name = low.Text
		case low.Form == native.Indexed:
			fail(t.pos, "the length of an array comes first, as in `[4]bool`")
		default:
			p.Expect(native.DotDot, "`..`, as in the range 0..7")
			t.low, t.high = low, p.Sum()
		}
	}
	return t
}

func (p *parser) procedure() *procedure {
	proc := &procedure{name: p.name("the name of the procedure")}
	p.Expect(native.OpenParen, "`(` after the name of the procedure")
	for len(proc.params) == 0 && p.Kind != native.CloseParen || p.Accept(native.Comma) {
		proc.params = append(proc.params, p.variables("parameter"))
	}
	p.Expect(native.CloseParen, "`,` or `)`")
	switch {
	case p.Kind == native.Colon && p.startsIndentedBlock():
		p.Failf(blockHint)
	case p.Accept(native.Colon):
		proc.result = p.typ()
	case p.Kind == native.Implies || p.Kind == native.Number || p.Kind == native.Name && !p.OnNewLine():
		p.Failf("the type of the result comes after a colon, as in `proc f(): bool {`")
	}
	p.hasResult = proc.result != nil
	proc.body, proc.end = p.block()
	return proc
}
