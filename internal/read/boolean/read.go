// Package boolean reads Boolean programs (Ball and Rajamani, 2000), in the
// dialects of Moped and of SATABS, into the typed form of programs.
package boolean

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/explicit"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/moped"
	language "github.com/bcaret/bcaret/internal/read/program"
)

// A dialect is a set of tools. They differ in how tightly operators bind, and in where `enforce` applies.
type dialect uint8

const (
	mopedDialect dialect = 1 << iota
	satabsDialect
)

// Options say how to read a program.
type Options struct {
	// MopedSteps makes storing the results of a call a step of its own, as it is in Moped.
	MopedSteps bool
}

type parser struct {
	Options
	file   *source.File
	guard  *limit.Guard
	tokens []token
	next   int

	dialect dialect // that the text is read in
	only    dialect // those that alone accept something in the text
	// The first tokens of an expression that the dialects group differently, and of an `enforce`; or 0.
	firstMixed, firstEnforce int

	program *program.Program
	globals map[string]*program.Expr
	procs   map[string]*program.Proc
	procedure
	expressionState
}

// Read reads a program as a model. Its own question is whether an assert can fail.
func Read(ctx context.Context, text *input.Text, options Options) (*format.Result, error) {
	file, err := text.File()
	if err != nil {
		return nil, err
	}
	p, warnings, err := parse(ctx, file, options)
	if err != nil {
		return nil, err
	}
	return &format.Result{
		Format: format.Boolean, Model: explicit.NewModel(p), Warnings: warnings,
		Question: new(language.NoError()), Dialect: language.Dialect(p, nil), Query: moped.ProgramQuery(p),
	}, nil
}

// parse reads a program in Moped's dialect, unless it has something that only SATABS accepts and nothing that only Moped does.
func parse(ctx context.Context, file *source.File, options Options) (_ *program.Program, warnings []source.Warning, err error) {
	defer limit.Catch(&err)
	defer format.Catch(&err)
	p := &parser{Options: options, file: file, guard: limit.NewGuard(ctx)}
	p.tokenize()
	p.parseAs(mopedDialect)
	switch {
	case p.only == satabsDialect && (p.firstMixed > 0 || p.firstEnforce > 0):
		p.parseAs(satabsDialect)
	case p.only != mopedDialect && p.firstMixed > 0:
		warnings = append(warnings, source.Warning{File: file.Name, Line: p.pos(p.firstMixed).Line(), Message: "Moped and SATABS " +
			"group these operators differently, and the file does not show whose it is; it is read as Moped does, unless you add parentheses"})
	}
	return p.program, warnings, nil
}

func (p *parser) pos(index int) source.Pos { return p.file.At(int(p.tokens[index].start)) }

// parseAs reads the declarations first and then the bodies, since a body may use what is declared after it.
func (p *parser) parseAs(as dialect) {
	p.dialect, p.next = as, 0
	p.program, p.globals, p.procs = &program.Program{File: p.file}, map[string]*program.Expr{}, map[string]*program.Proc{}
	var bodies []int
	for p.peek() != endOfFile {
		if p.peek() == declWord {
			p.declareGlobals()
			continue
		}
		p.signature()
		bodies = append(bodies, p.next)
		p.skipBody()
	}
	for i, proc := range p.program.Procs {
		p.next = bodies[i]
		p.body(proc)
	}
	if p.program.Main = p.procs["main"]; p.program.Main == nil {
		p.fail(len(p.tokens)-1, "the program has no procedure main")
	}
}

func (p *parser) declareGlobals() {
	if p.next++; len(p.procs) > 0 {
		p.only |= satabsDialect
	}
	for _, v := range p.variables(p.globals) {
		v.Init = anyValue
		p.program.Globals = append(p.program.Globals, v)
	}
	p.expect(semicolon, `"," or ";"`)
}

// variables reads a list of new names, and adds them to a scope.
func (p *parser) variables(scope map[string]*program.Expr) (declared []*program.Var) {
	for more := true; more; more = p.accept(comma) {
		p.refuseThreads()
		at := p.next
		text := p.expect(name, "the name of a variable")
		switch {
		case text == "T" || text == "F":
			p.fail(at, "%s is a truth value, and cannot name a variable", text)
		case scope[text] != nil:
			p.fail(at, "%s is declared already", format.Quote(text))
		}
		declared = append(declared, p.newVariable(scope, at))
	}
	return declared
}

func (p *parser) newVariable(scope map[string]*program.Expr, at int) *program.Var {
	p.guard.Reserve(256)
	v := &program.Var{Name: p.textOf(at), Type: program.Boolean, Pos: p.pos(at)}
	scope[v.Name] = program.Use(v)
	return v
}

// maxResults bounds the n of bool<n>.
const maxResults = 1 << 12

// signature reads a procedure up to its body.
func (p *parser) signature() {
	p.refuseThreads()
	if p.textOf(p.next) == "dfs" {
		p.next, p.only = p.next+1, p.only|satabsDialect
	}
	proc := &program.Proc{}
	if !p.accept(voidWord) {
		p.expect(boolWord, `"decl", or a procedure, which starts with "void" or "bool"`)
		proc.Results = slices.Repeat([]*program.Type{program.Boolean}, p.resultCount())
	}
	at := p.next
	proc.Name, proc.Pos = p.expect(name, "the name of a procedure"), p.pos(at)
	if p.procs[proc.Name] != nil {
		p.fail(at, "the procedure %s is declared already", format.Quote(proc.Name))
	}
	if p.expect(openParen, `"("`); p.peek() != closeParen {
		proc.Params = p.variables(map[string]*program.Expr{})
	}
	p.expect(closeParen, `"," or ")"`)
	p.expect(beginWord, `"begin"`)
	p.procs[proc.Name], p.program.Procs = proc, append(p.program.Procs, proc)
}

// resultCount reads what may follow "bool".
func (p *parser) resultCount() int {
	if !p.accept(less) {
		return 1
	}
	count, err := strconv.Atoi(p.expect(number, "the number of results"))
	if err != nil || count > maxResults {
		p.fail(p.next-1, "this passes the limit of %d results", maxResults)
	}
	p.expect(greater, `">"`)
	return count
}

// skipBody goes on to the next declaration. It leaves a missing "end" for body to find.
func (p *parser) skipBody() {
	for !p.accept(endWord) && p.peek() != endOfFile && p.peek() != voidWord && p.peek() != boolWord {
		p.next++
	}
}

// refuseThreads stops if the next token is one of SATABS's words for threads, and is not used as a name.
func (p *parser) refuseThreads() {
	if p.peek() != name {
		return
	}
	switch word, after := p.textOf(p.next), p.peekSecond(); {
	case strings.HasPrefix(word, "ASYNC_") && after == colon:
		p.fail(p.next, "a label that starts with ASYNC_ starts a thread, and bcaret checks only programs without threads")
	case word == "start_thread" || word == "end_thread" || word == "atomic_begin" || word == "atomic_end" || word == "thread_local",
		word == "sync" && after == name:
		p.fail(p.next, "%s belongs to threads, and bcaret checks only programs without threads", word)
	}
}
