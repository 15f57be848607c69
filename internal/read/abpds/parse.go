// Package abpds reads alternating Büchi pushdown systems, in the .abpds format that docs/paper.md describes.
package abpds

import (
	"context"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/alternating"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

// maxProduct bounds the targets that parentheses in one rule may multiply out to.
const maxProduct = 1_000_000

// Parse reads a system. A mistake in the text is a *source.Error; any other
// error is a *limit.Error, or the context's cause.
func Parse(ctx context.Context, file *source.File) (*alternating.System, error) {
	p := parser{guard: limit.NewGuard(ctx), system: &alternating.System{Accepting: map[alternating.State]bool{}}}
	err := native.Scan(ctx, file, func(l *native.Lexer) {
		for p.Lexer = *l; p.Kind != native.End; {
			p.statement()
		}
	})
	if err != nil {
		return nil, err
	}
	if len(p.system.Init) == 0 {
		return nil, file.At(0).Errorf("the system has no initial configuration; add one, such as `init p<a>`")
	}
	// Only now is it known which names the rules use.
	for _, listed := range p.accepting {
		if state, known := p.system.States.Lookup(listed.Text); known {
			p.system.Accepting[state] = true
		} else if p.system.Warning == nil {
			p.system.Warning = file.At(listed.Offset).Errorf("the accepting state %s occurs in no rule%s",
				cite(listed.Text), native.NearestIn(&p.system.States, listed.Text))
		}
	}
	return p.system, nil
}

// ParseConfig reads a configuration of a system, such as p<a b>.
func ParseConfig(file *source.File, s *alternating.System) (config alternating.Config, err error) {
	err = native.Scan(context.Background(), file, func(l *native.Lexer) {
		p := parser{Lexer: *l, guard: limit.NewGuard(context.Background()), system: s, closed: true}
		config = p.config("a configuration such as p<a b>", "a configuration cannot hold the wildcard `_`")
		p.Expect(native.End, "nothing after the configuration")
	})
	return config, err
}

type parser struct {
	native.Lexer
	guard     *limit.Guard
	system    *alternating.System
	closed    bool // a new name is a mistake
	accepting []native.Token

	noWildcard string // why the current rule's targets cannot hold one, if so
}

func (p *parser) statement() {
	switch {
	case startsConfig(p.Lexer):
		p.rule()
	case p.IsWord("init"):
		p.Next()
		p.system.Init = limit.Append(p.guard, p.system.Init, p.config("a configuration such as p<a>", "an initial stack cannot hold the wildcard `_`"))
	case p.IsWord("accepting"):
		if p.Next(); p.Kind != native.End && !startsConfig(p.Lexer) && !startsInit(p.Lexer) {
			p.acceptingStates()
		}
	case isModelKeyword(&p.Token):
		p.Failf("an alternating system has no `%s`: its one question is whether it accepts its initial configurations", p.Text)
	default:
		p.Expected("`init`, `accepting`, or a rule such as p<a> --> q<b c> & r<>")
	}
}

func (p *parser) acceptingStates() {
	for more := true; more; more = p.Accept(native.Comma) {
		p.accepting = limit.Append(p.guard, p.accepting, p.Token)
		p.Expect(native.Name, "an accepting state")
	}
	if p.Kind == native.Name && !startsConfig(p.Lexer) && !p.IsWord("init") && !p.IsWord("accepting") && !isModelKeyword(&p.Token) {
		p.Expected("`,` between accepting states, or the next statement")
	}
}

func (p *parser) rule() {
	start := p.Pos()
	from := p.config("a rule", "")
	if len(from.Stack) != 1 {
		limit.Stop(start.Errorf("a rule reads exactly one stack symbol, or `_` for any, but this one reads %d", len(from.Stack)))
	}
	if p.noWildcard = ""; from.Stack[0] != alternating.Any {
		p.noWildcard = "`_` on the right repeats the symbol that `_` on the left matched, but this rule has none there"
	}
	if p.Kind > native.Arrow {
		p.Failf("the rules of an alternating system have no kind; write `-->` for `%s`", p.Text)
	}
	p.Expect(native.Arrow, "`-->`")
	p.system.Rules = limit.Append(p.guard, p.system.Rules, alternating.Rule{From: from.State, Top: from.Stack[0], Body: p.alternatives(0)})
}

func (p *parser) alternatives(depth int) alternating.Body {
	var bodies []alternating.Body
	for more := true; more; more = p.Accept(native.Or) {
		bodies = limit.Append(p.guard, bodies, p.conjunction(depth))
	}
	return alternating.Or(bodies...)
}

func (p *parser) conjunction(depth int) alternating.Body {
	start := p.Pos()
	var factors []alternating.Body
	alternatives, targets := 1, 0 // of their product
	for more := true; more; more = p.Accept(native.And) {
		factor := p.factor(depth)
		factors = limit.Append(p.guard, factors, factor)
		alternatives, targets = alternatives*len(factor), targets*len(factor)+alternatives*factor.Targets()
		if alternatives > 1 && targets > maxProduct {
			limit.Stop(start.Errorf("these parentheses multiply out to more than %d configurations; give some of them a state and a rule of their own", maxProduct))
		}
	}
	p.guard.Reserve(64 * targets)
	return alternating.And(factors...)
}

func (p *parser) factor(depth int) alternating.Body {
	switch {
	case p.Kind == native.OpenParen:
		if depth == native.MaxNesting {
			p.Failf("parentheses nest more than %d deep here", native.MaxNesting)
		}
		p.Next()
		body := p.alternatives(depth + 1)
		p.Expect(native.CloseParen, "`&`, `|` or `)`")
		return body
	case p.Kind == native.Not:
		p.Failf("a rule cannot negate: its right side joins configurations by `&` and `|`")
	case isConstant(p.Lexer):
		return alternating.Constant(p.Expect(native.Name, "") == "true")
	}
	return alternating.Body{{p.config("a configuration such as q<b c>, or `true`", p.noWildcard)}}
}

// config reads p<a b>. With an objection, the wildcard is a mistake.
func (p *parser) config(wanted, objection string) alternating.Config {
	if p.closed && p.Kind == native.Name && !p.system.States.Has(p.Text) {
		p.Failf("the system has no control state %s%s", cite(p.Text), native.NearestIn(&p.system.States, p.Text))
	}
	c := alternating.Config{State: p.system.States.Intern(p.Expect(native.Name, wanted))}
	p.Expect(native.Less, "`<` and a stack, as in p<a b>")
	for ; p.Kind == native.Name || p.Kind == native.Wildcard; p.Next() {
		c.Stack = limit.Append(p.guard, c.Stack, p.symbol(objection))
	}
	p.Expect(native.Greater, "a stack symbol or `>`")
	return c
}

func (p *parser) symbol(objection string) alternating.Symbol {
	switch {
	case p.Kind == native.Wildcard && objection != "":
		p.Failf("%s", objection)
	case p.Kind == native.Wildcard:
		return alternating.Any
	case p.closed && !p.system.Symbols.Has(p.Text):
		p.Failf("the system has no stack symbol %s%s", cite(p.Text), native.NearestIn(&p.system.Symbols, p.Text))
	}
	return p.system.Symbols.Intern(p.Text)
}

// longestCitation keeps a message readable, whatever it cites.
const longestCitation = 300

func cite(name string) string { return "`" + shorten.Middle(logic.Quote(name), longestCitation) + "`" }
