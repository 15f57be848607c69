package moped

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
)

// This file reads what Moped takes on its command line: a target to reach, or a formula of LTL.

// A vocabulary gives the names in a query their meaning.
type vocabulary interface {
	// target returns what is to be reached, or nil if the query is LTL.
	target(q *queryParser) *logic.Formula
	atom(q *queryParser, name string) *logic.Formula
	// property reads a test of variables, which starts at an offset and ends before a quote.
	property(q *queryParser, start, end int) *logic.Formula
}

type queryParser struct {
	vocabulary
	ctx      context.Context
	file     *source.File
	text     string // without white space around it
	offset   int    // of text, in the file
	pos      int
	depth    int
	warnings []source.Warning
}

// readQuery returns the check that holds if Moped's answer is YES.
func readQuery(ctx context.Context, file *source.File, names vocabulary) (check logic.Check, err error) {
	defer limit.Catch(&err)
	defer format.Catch(&err)
	q := &queryParser{vocabulary: names, ctx: ctx, file: file, text: strings.TrimFunc(file.Text, format.IsBlank)}
	q.offset = strings.Index(file.Text, q.text)
	check = logic.Check{Name: strings.Join(strings.Fields(q.text), " "), Pos: file.At(q.offset)}
	if goal := q.target(q); goal != nil {
		check.Formula, check.SomeInitial = compose(logic.Finally, goal), true
	} else {
		claim := q.formula(0)
		if q.skip(); q.pos < len(q.text) {
			q.expected("&&, ||, ->, <->, U, V or the end of the query")
		}
		check.Formula = &logic.Formula{Op: logic.Runs, Universal: true, Sub: []*logic.Formula{compose(logic.Implies, isInfinite, claim)}}
	}
	check.Text, check.Warnings = check.Formula.String(), q.warnings
	return check, nil
}

// isInfinite holds of a run that never ends.
var isInfinite = compose(logic.LinearGlobally, compose(logic.LinearNext, compose(logic.True)))

// AllRunsEnd holds where no run is infinite.
var AllRunsEnd = &logic.Formula{Op: logic.Runs, Universal: true, Sub: []*logic.Formula{compose(logic.Not, isInfinite)}}

// IsAboutInfiniteRuns reports whether a formula is what a query in LTL became.
func IsAboutInfiniteRuns(f *logic.Formula) bool {
	return f != nil && f.Op == logic.Runs && f.Sub[0].Op == logic.Implies && f.Sub[0].Sub[0] == isInfinite
}

func compose(op logic.Op, sub ...*logic.Formula) *logic.Formula {
	return &logic.Formula{Op: op, Sub: sub}
}

// An operator is a sign or a word of LTL. One of a higher level binds tighter.
type operator struct {
	text  string
	op    logic.Op
	level int
}

// Unlike in Spin and in our own formulas, the operand of [], <> and X reaches over U, || and &&.
var (
	prefixes = []operator{
		{"[]", logic.LinearGlobally, 3}, {"G", logic.LinearGlobally, 3}, {"<>", logic.LinearFinally, 3}, {"F", logic.LinearFinally, 3},
		{"X", logic.LinearNext, 3}, {"!", logic.Not, 7},
	}
	infixes = []operator{
		{"<->", logic.Iff, 1}, {"->", logic.Implies, 2}, {"U", logic.LinearUntil, 4}, {"V", logic.LinearRelease, 4},
		{"||", logic.Or, 5}, {"&&", logic.And, 6},
	}
)

// formula reads operands and the operators of at least a level between them. All group to the left.
func (q *queryParser) formula(least int) *logic.Formula {
	defer func(depth int) { q.depth = depth }(q.depth)
	left := q.operand()
	for {
		infix, ok := q.acceptOne(infixes, least)
		if !ok {
			return left
		}
		q.deepen()
		left = compose(infix.op, left, q.formula(infix.level+1))
	}
}

func (q *queryParser) deepen() {
	if q.depth++; q.depth > maxNesting {
		q.fail(q.pos, "the query is nested more than %d deep", maxNesting)
	}
}

func (q *queryParser) operand() *logic.Formula {
	q.deepen()
	if prefix, ok := q.acceptOne(prefixes, 0); ok {
		return compose(prefix.op, q.formula(prefix.level))
	}
	word := q.word()
	at := q.pos
	switch {
	case q.accept("("):
		inner := q.formula(0)
		if !q.accept(")") {
			q.expected(`&&, ||, ->, <->, U, V or ")"`)
		}
		return inner
	case q.accept(`"`):
		length := strings.IndexByte(q.text[q.pos:], '"')
		if length < 0 {
			q.fail(at, "this property has no closing quote")
		}
		q.pos += length + 1
		return q.property(q, at+1, q.pos-1)
	case q.accept("true"):
		return compose(logic.True)
	case q.accept("false"):
		return compose(logic.False)
	case word == "" || word == "U" || word == "V":
		q.expected("a name, a property in quotes or a formula")
	}
	q.pos += len(word)
	return q.atom(q, word)
}

func (q *queryParser) acceptOne(operators []operator, least int) (operator, bool) {
	for _, o := range operators {
		if o.level >= least && q.accept(o.text) {
			return o, true
		}
	}
	return operator{}, false
}

// accept passes a sign or a whole word, if it comes next.
func (q *queryParser) accept(text string) bool {
	if word := q.word(); word != text && (word != "" || !strings.HasPrefix(q.text[q.pos:], text)) {
		return false
	}
	q.pos += len(text)
	return true
}

// word returns the name that comes next, if one does, without passing it.
func (q *queryParser) word() string {
	q.skip()
	rest := q.text[q.pos:]
	return rest[:len(rest)-len(strings.TrimLeftFunc(rest, isWordRune))]
}

func isWordRune(r rune) bool { return logic.IsNameRune(r) || strings.ContainsRune("+.$#@'", r) }

func (q *queryParser) skip() {
	q.pos = len(q.text) - len(strings.TrimLeftFunc(q.text[q.pos:], format.IsBlank))
}

func (q *queryParser) expected(what string) {
	found := "the end of the query"
	if word := q.word(); q.pos < len(q.text) {
		r, _ := utf8.DecodeRuneInString(q.text[q.pos:])
		found = format.Quote(cmp.Or(word, string(r)))
	}
	q.fail(q.pos, "expected %s, found %s", what, found)
}

func (q *queryParser) fail(at int, message string, args ...any) {
	format.Fail(q.file.At(q.offset+at), message, args...)
}

// nowhere warns of a name that Moped takes as false.
func (q *queryParser) nowhere(message string, args ...any) *logic.Formula {
	warning := source.Warning{File: q.file.Name, Message: fmt.Sprintf(message, args...)}
	if !slices.Contains(q.warnings, warning) {
		q.warnings = append(q.warnings, warning)
	}
	return compose(logic.False)
}
