package program

// This file recognises what people write out of habit from C, Go and Python.
// None of these words is reserved: a hint is given only where there is a mistake anyway.

import (
	"maps"
	"strings"

	"github.com/bcaret/bcaret/internal/read/native"
)

const blockHint = "a block stands in braces, `{ … }`, and has no `:` before it"

// hints turns pairs of words and their hint into a table.
func hints(pairs ...string) map[string]string {
	table := map[string]string{}
	for i := 0; i < len(pairs); i += 2 {
		for word := range strings.FieldsSeq(pairs[i]) {
			table[word] = pairs[i+1]
		}
	}
	return table
}

var (
	declarationHints = hints(
		"func function fn void procedure", "a procedure starts with `proc`, as in `proc f(n: 0..7): bool { … }`",
		"package import from include using", "a program is one file, and needs no package, import or include",
		"enum typedef", "an enumeration is a type in braces, as in `type Mode = {idle, busy}`",
		"struct class", "there are no records or classes; use a variable or an array for each field",
		"let global static", "a variable is declared with `var`, as in `var n: 0..7`",
		"init", "a program has no `init` and no rules: its run starts in `proc main()`",
		"undeclared", "in a program, an undeclared name is always an error",
	)
	foreignTypes = hints(
		"int uint long short byte char unsigned integer int8 int16 int32 int64 uint8 uint16 uint32 uint64 size_t i32 u8 u32",
		"there is no `int` or its like: an integer has a range, such as 0..7",
		"boolean Bool", "the type of truth values is `bool`",
		"string str float double float64", "the types are bool, ranges such as 0..7, enumerations such as {idle, busy}, and arrays",
		"void", "a procedure without a result has no type, as in `proc f() { … }`",
	)
	statementHints = hints(
		"for", "there is no `for`; write `var i: 0..N`, and then `while i < N { …; i = i + 1 }`",
		"do loop repeat", "the only loop is `while c { … }`",
		"elif elseif elsif", "write `else if`",
		"switch match case", "there is no `switch`; write `if … else if …`",
		"goto", "there is no `goto`; use `while`, `break` and `continue`",
		"pass", "the statement that does nothing is `skip`",
		"raise panic", "an exception is raised with `throw`",
		"except finally", "a `try` has one `catch { … }`, and nothing else",
		"let auto", "a variable is declared with `var`, as in `var n: 0..7`",
		"global nonlocal", "a procedure sees every global without declaring it",
		"print printf println", "a program has no output; a check asks about its values, and `--explain` shows them",
		"func function fn", "a procedure starts with `proc`, and cannot stand in another",
	)
	valueHints = hints(
		"True TRUE", "write `true`",
		"False FALSE", "write `false`",
		"nil null NULL None", "there are no pointers; give an enumeration a value for nothing, as in {none, some}",
		"not", "`not` is written `!` here",
		"len", "there is no `len`; name the length with a constant, as in `const N = 4` and `[N]bool`",
		"rand random nondet", "any value is `*`, as in `x = *` or `if * { … }`",
	)
)

// statementHint is for a statement that starts with this word, and has a mistake.
func statementHint(word string) string {
	if foreignTypes[word] != "" {
		return "a variable is declared with `var`, and an integer has a range, as in `var n: 0..7`"
	}
	return statementHints[word]
}

// refuseAssignment fails where the "=" after some targets is missing.
func (p *parser) refuseAssignment(first *native.Expression) {
	next := p.Peek()
	switch {
	case p.Kind == native.Colon && next.Kind == native.Equals:
		p.Failf("there is no `:=`; store with `=`, and declare with `var %s: 0..7 = …`", first)
	case (p.Kind == native.Plus || p.Kind == native.Minus) && next.Kind == p.Kind:
		p.Failf("there is no `%[1]s%[1]s`; write `%[2]s = %[2]s %[1]s 1`", p.Text, first)
	case p.Kind != native.Name && p.Kind != native.EqualEqual && next.Kind == native.Equals:
		p.Failf("there is no `%[1]s=`; write `%[2]s = %[2]s %[1]s …`", p.Text, first)
	case p.Kind == native.EqualEqual:
		p.Failf("`==` compares; to store a value, write `=`")
	case first.Form == native.Named:
		if hint := native.DidYouMean(first.Text, maps.Keys(statementWords)); hint != "" {
			fail(first.Pos, "%s starts no statement%s", native.Cite(first.Text), hint)
		}
	}
	p.Expected("`=` to store a value in `" + first.String() + "`, or `(` to call it")
}

// continuesForeignExpression reports whether the token cannot start a statement, but would go on with an expression elsewhere.
func (p *parser) continuesForeignExpression() bool {
	isWord := (p.IsWord("and") || p.IsWord("or")) && !p.OnNewLine()
	return p.Kind == native.Equals || p.Kind == native.Question || p.Kind == native.Caret || p.Kind == native.Implies ||
		isWord && p.Peek().Kind != native.OpenParen && p.Peek().Kind != native.Equals
}

// startsIndentedBlock reports whether the ":" after a procedure's parameters is followed by a statement, not a type.
func (p *parser) startsIndentedBlock() bool {
	next := p.Peek()
	after := next.Peek()
	return next.OnNewLine() && next.Kind == native.Name && (statementWords[next.Text] || after.Kind == native.Equals || after.Kind == native.OpenParen)
}

// startsPythonFunction reports whether the `def` here goes on as in `def f(n):`.
func (p *parser) startsPythonFunction() bool {
	l := p.Peek()
	if !l.Accept(native.Name) || !l.Accept(native.OpenParen) {
		return false
	}
	for l.Kind != native.CloseParen && l.Kind != native.End && !native.StartsDeclaration(l) {
		l.Next()
	}
	return l.Accept(native.CloseParen) && l.Kind != native.Equals
}

// startsForeignFunction reports whether a line starts here as in `func f(`.
func (p *parser) startsForeignFunction() bool {
	if !p.IsWord("func") && !p.IsWord("void") || !p.OnNewLine() {
		return false
	}
	next := p.Peek()
	return next.Accept(native.Name) && next.Kind == native.OpenParen
}
