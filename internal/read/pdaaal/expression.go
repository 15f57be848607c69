package pdaaal

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
)

// This file reads an automaton that is written as an expression, by Thompson's construction:
//
//	< [p, q], [A]? ([B] | [^C])* . > | < r, >

const (
	maxNesting = 1000
	// maxExpressionEdges bounds the edges that "." and "[^…]" stand for.
	maxExpressionEdges = 10_000_000
)

type expressionReader struct {
	*automaton
	model *pds.Model
	file  *source.File
	guard *limit.Guard
	pos   int
	depth int

	nodeOf map[pds.State]pds.Node
}

// A complement is the edges for all labels but some. Which those are is known once every file is read.
type complement struct {
	from, to pds.Node
	except   []pds.Symbol
}

func readExpression(ctx context.Context, file *source.File, model *pds.Model) (_ *automaton, err error) {
	defer limit.Catch(&err)
	defer format.Catch(&err)
	r := &expressionReader{automaton: &automaton{file: file.Name, line: 1}, model: model, file: file, guard: limit.NewGuard(ctx), nodeOf: map[pds.State]pds.Node{}}
	for more := true; more; more = r.accept('|') {
		r.configurations()
	}
	if r.peek() != 0 {
		r.expected(`"|" or the end of the file`)
	}
	return r.automaton, nil
}

// configurations reads < states, stack >.
func (r *expressionReader) configurations() {
	r.expect('<', `"<", as in < [p], [A] .* >`)
	start := r.newNode()
	isList := r.accept('[')
	for more := true; more; more = isList && r.accept(',') {
		r.link(r.state(), start)
	}
	if isList {
		r.expect(']', `"," or "]"`)
	}
	r.expect(',', `"," and a stack`)
	end := start
	if r.peek() != '>' {
		end = r.choice(start)
	}
	r.expect('>', `a label in brackets, ".", "(", "|" or ">"`)
	r.nodes[end].accepting = true
}

func (r *expressionReader) state() pds.Node {
	name, at := r.name("a control state")
	state, ok := r.model.States.Lookup(name)
	if !ok {
		r.fail(at, "%s has no control state %s", r.model.File, format.Quote(name))
	}
	if _, known := r.nodeOf[state]; !known {
		r.nodeOf[state] = r.newNode()
		r.nodes[r.nodeOf[state]] = automatonNode{name: name, state: state, isState: true}
	}
	return r.nodeOf[state]
}

// choice, sequence and repetition add what they read after a node, and return where that ends. They add no edge into the node.
func (r *expressionReader) choice(from pds.Node) pds.Node {
	if r.depth++; r.depth > maxNesting {
		r.fail(r.pos, "this is nested more than %d deep", maxNesting)
	}
	to := r.newNode()
	for more := true; more; more = r.accept('|') {
		r.link(r.sequence(from), to)
	}
	r.depth--
	return to
}

func (r *expressionReader) sequence(from pds.Node) pds.Node {
	for from = r.repetition(from); r.peek() == '[' || r.peek() == '.' || r.peek() == '('; {
		from = r.repetition(from)
	}
	return from
}

func (r *expressionReader) repetition(from pds.Node) pds.Node {
	first, to := r.newNode(), r.newNode()
	last := r.operand(first)
	r.link(from, first)
	r.link(last, to)
	if sign := r.peek(); r.accept('*') || r.accept('+') || r.accept('?') {
		if sign != '?' {
			r.link(last, first)
		}
		if sign != '+' {
			r.link(from, to)
		}
	}
	return to
}

func (r *expressionReader) operand(from pds.Node) pds.Node {
	if r.accept('(') {
		to := r.choice(from)
		r.expect(')', `a label in brackets, ".", "(", "|" or ")"`)
		return to
	}
	to := r.newNode()
	if r.accept('.') {
		r.complements = append(r.complements, complement{from: from, to: to})
		return to
	}
	r.expect('[', `a label in brackets such as [A], "." or "("`)
	negated := r.accept('^')
	var labels []pds.Symbol
	for more := true; more; more = r.accept(',') {
		name, _ := r.name("a label")
		labels = append(labels, r.model.Symbols.Intern(name))
	}
	r.expect(']', `"," or "]"`)
	slices.Sort(labels)
	if negated {
		r.complements = append(r.complements, complement{from, to, labels})
		return to
	}
	for _, label := range slices.Compact(labels) {
		r.nodes[from].edges = append(r.nodes[from].edges, pds.Edge{From: from, Symbol: label, To: to})
	}
	return to
}

// writeOutComplements gives each complement an edge for each of its labels. It reports whether those are few enough.
func (a *automaton) writeOutComplements(symbols int, guard *limit.Guard) bool {
	if len(a.complements)*symbols > maxExpressionEdges {
		return false
	}
	for _, c := range a.complements {
		guard.Reserve(32 * symbols)
		for symbol := range pds.Symbol(symbols) {
			if _, excepted := slices.BinarySearch(c.except, symbol); !excepted {
				a.nodes[c.from].edges = append(a.nodes[c.from].edges, pds.Edge{From: c.from, Symbol: symbol, To: c.to})
			}
		}
	}
	return true
}

func (r *expressionReader) newNode() pds.Node {
	r.guard.Tick()
	r.nodes = format.AppendWithin(r.guard, r.nodes, automatonNode{name: strconv.Itoa(len(r.nodes))})
	return pds.Node(len(r.nodes) - 1)
}

func (r *expressionReader) link(from, to pds.Node) {
	r.nodes[from].epsilons = append(r.nodes[from].epsilons, to)
}

// peek passes white space and comments, and returns the next byte, or 0 at the end.
func (r *expressionReader) peek() byte {
	for text := r.file.Text; ; {
		r.pos = len(text) - len(strings.TrimLeftFunc(text[r.pos:], format.IsBlank))
		switch {
		case r.pos == len(text):
			return 0
		case text[r.pos] != '#':
			return text[r.pos]
		}
		comment, _, _ := strings.Cut(text[r.pos:], "\n")
		r.pos += len(comment)
	}
}

func (r *expressionReader) accept(sign byte) bool {
	if r.peek() != sign {
		return false
	}
	r.pos++
	return true
}

func (r *expressionReader) expect(sign byte, what string) {
	if !r.accept(sign) {
		r.expected(what)
	}
}

// word returns the name without quotes that comes next, if one does.
func (r *expressionReader) word() string {
	r.peek()
	rest := r.file.Text[r.pos:]
	return rest[:len(rest)-len(strings.TrimLeftFunc(rest, func(c rune) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) }))]
}

// name reads a word, or any text in double quotes, where a backslash escapes the next character.
func (r *expressionReader) name(what string) (name string, at int) {
	if word := r.word(); word != "" {
		r.pos += len(word)
		return word, r.pos - len(word)
	}
	at = r.pos
	opening, size := utf8.DecodeRuneInString(r.file.Text[at:])
	if !format.IsQuote(opening) {
		r.expected(what)
	}
	var text strings.Builder
	escaped := false
	for i, c := range r.file.Text[at+size:] {
		if c == '\n' {
			break
		}
		if !escaped && (c == '"' || opening != '"' && format.IsQuote(c)) {
			r.pos = at + size + i + utf8.RuneLen(c)
			return text.String(), at
		}
		if escaped = !escaped && c == '\\'; !escaped {
			text.WriteRune(c)
		}
	}
	r.fail(at, "this name has no closing quote on its line")
	return "", at
}

func (r *expressionReader) expected(what string) {
	if r.peek() == 0 {
		r.fail(len(strings.TrimRightFunc(r.file.Text, format.IsBlank)), "expected %s, found the end of the file", what)
	}
	next, _ := utf8.DecodeRuneInString(r.file.Text[r.pos:])
	r.fail(r.pos, "expected %s, found %s", what, format.Quote(cmp.Or(r.word(), string(next))))
}

func (r *expressionReader) fail(offset int, message string, args ...any) {
	format.Fail(r.file.At(offset), message, args...)
}
