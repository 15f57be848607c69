package native

// This file warns of what makes a check say less than it seems to: an atom that
// can hold nowhere by its very form, and a premise that lacks its brackets.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
)

// A remark is a warning that still has its exact place.
type remark struct {
	pos     source.Pos
	message string
}

// remarksOn returns those about a formula and the props that it uses, each once.
func (b *binder) remarksOn(f *logic.Formula) []remark {
	if f.Op == logic.Prop && len(b.model.PropsNamed(f.Name)) == 0 {
		return nil
	}
	remarks, known := b.remarks[f]
	if known {
		return remarks
	}
	b.guard.Tick()
	if b.loosePremises[f] {
		remarks = append(remarks, remark{f.Pos, bracketAdvice(f.Sub[0])})
	}
	if reason := b.whyNowhere(f); reason != "" {
		remarks = append(remarks, remark{f.Pos, "`" + Shorten(f.String()) + "` holds nowhere: " + reason})
	}
	if b.dialect != nil && (f.Op == logic.And || f.Op == logic.Implies) {
		if message := b.dialect.Scope.Misplaced(f); message != "" {
			remarks = append(remarks, remark{f.Pos, message})
		}
	}
	parts := f.Sub
	if f.Op == logic.Prop && !hasVariable(f.Args) {
		parts = b.model.Meaning(f.Name, termNames(f.Args)...).Bodies
	}
	for _, part := range parts {
		for _, r := range b.remarksOn(part) {
			if len(remarks) < maxDoubts && !slices.ContainsFunc(remarks, func(other remark) bool { return other.message == r.message }) {
				remarks = append(remarks, r)
			}
		}
	}
	if len(parts) > 0 || len(remarks) > 0 {
		b.remarks[f] = remarks
	}
	return remarks
}

func hasVariable(terms []logic.Term) bool {
	return slices.ContainsFunc(terms, func(t logic.Term) bool { return t.Variable })
}

// isLoosePremise reports whether an implication that starts with e, without a bracket, was most likely meant to lie under e's operator.
func isLoosePremise(e *expr) bool {
	return logic.OftenOutermost(e.op, e.universal) && e.sub[0].op.Atomic()
}

func bracketAdvice(premise *logic.Formula) string {
	bare := *premise
	bare.Sub = []*logic.Formula{{Op: logic.True}}
	operator, atom := strings.TrimSuffix(bare.String(), " true"), Shorten(premise.Sub[0].String())
	return fmt.Sprintf("`%[1]s %[2]s -> …` is read as `(%[1]s %[2]s) -> …`; write those brackets if you mean that, or else `%[1]s (%[2]s -> …)`", operator, atom)
}

// whyNowhere returns "" for what is no atom, may hold, or has had a warning about its names.
func (n *names) whyNowhere(f *logic.Formula) string {
	if n.policy == pds.UndeclaredIsQuietlyFalse || slices.ContainsFunc(f.Args, func(t logic.Term) bool { return n.isUndeclared[t.Name] && !t.Variable }) {
		return ""
	}
	hasRules := n.model.Generator == nil && n.dialect == nil
	switch {
	case n.dialect != nil && (f.Op == logic.Test || f.Op == logic.Call):
		return n.dialect.Scope.WhyNowhere(f)
	case hasRules && f.Op == logic.Ret && !n.rules().kinds[pds.Ret]:
		return "the model has no rule of kind ret"
	case hasRules && (f.Op == logic.Call || f.Op == logic.Hang) && !n.rules().kinds[pds.Call]:
		return "the model has no rule of kind call"
	case hasVariable(f.Args):
	case hasRules && f.Op == logic.Call:
		return n.whyUncalled(f.Args)
	case f.Op == logic.Top && !slices.ContainsFunc(f.Args, n.mayBeSymbol), f.Op == logic.Stack && !n.mayMatch(f.Pattern):
		return "no stack can be made of the model's symbols in that way"
	case f.Op == logic.Contains && !logic.NameContains(f.Args[0].Name, f.Args[1].Name):
		return "the first name does not have the second in it"
	case f.Op == logic.Prop:
		return n.whyEmpty(f)
	}
	return ""
}

// ruleFacts is what the warnings need to know of a model's rules.
type ruleFacts struct {
	kinds    [3]bool
	entries  []bool                // by symbol: a call without `as` enters it
	anyEntry bool                  // such a call enters whatever is on top
	renamed  map[pds.Symbol]string // the first `as` name of a call that enters the symbol
}

func (n *names) rules() *ruleFacts {
	if n.facts != nil {
		return n.facts
	}
	m := n.model
	n.facts = &ruleFacts{entries: make([]bool, m.Symbols.Len()), renamed: map[pds.Symbol]string{}}
	for id, rule := range m.Rules {
		if n.facts.kinds[rule.Kind] = true; rule.Kind != pds.Call {
			continue
		}
		switch entry, callees := m.Push(pds.RuleID(id))[0], m.Callees(pds.RuleID(id)); {
		case len(callees) > 0 && n.facts.renamed[entry] == "":
			n.facts.renamed[entry] = callees[0]
		case len(callees) > 0:
		case entry == pds.Any:
			n.facts.anyEntry = true
		default:
			n.facts.entries[entry] = true
		}
	}
	return n.facts
}

func (n *names) whyUncalled(callees []logic.Term) (reason string) {
	facts := n.rules()
	for _, t := range callees {
		symbol, isSymbol := n.model.Symbols.Lookup(t.Name)
		switch {
		case !isSymbol || facts.anyEntry || facts.entries[symbol] || n.calleeNames()[t.Name]:
			return ""
		case facts.renamed[symbol] != "":
			reason = fmt.Sprintf("the call that enters %s is named %s by its `as`, so write call(%s)", Cite(t.Name), Cite(facts.renamed[symbol]), logic.Quote(facts.renamed[symbol]))
		case reason == "":
			reason = fmt.Sprintf("no call enters %s; call(…) takes the callee's entry symbol, or its `as` name", Cite(t.Name))
		}
	}
	return reason
}

func (n *names) mayBeSymbol(t logic.Term) bool {
	return t.Variable || n.model.Symbols.Has(t.Name) || n.isUndeclared[t.Name]
}

// mayMatch reports whether a pattern matches some word of the model's symbols.
func (n *names) mayMatch(p *logic.Pattern) bool {
	switch p.Op {
	case logic.OneOf:
		return slices.ContainsFunc(p.Terms, n.mayBeSymbol)
	case logic.NoneOf:
		excluded := map[string]bool{}
		for _, t := range p.Terms {
			if !t.Variable && n.model.Symbols.Has(t.Name) {
				excluded[t.Name] = true
			}
		}
		return len(excluded) < n.model.Symbols.Len()
	case logic.Choice:
		return slices.ContainsFunc(p.Sub, n.mayMatch)
	case logic.Sequence, logic.Plus:
		return !slices.ContainsFunc(p.Sub, func(sub *logic.Pattern) bool { return !n.mayMatch(sub) })
	}
	return true
}

func (n *names) whyEmpty(f *logic.Formula) string {
	prop := n.model.Meaning(f.Name, termNames(f.Args)...)
	switch {
	case len(prop.States)+len(prop.Symbols)+len(prop.Bodies)+len(prop.Automata) > 0, n.isUndeclared[f.Name]:
		return ""
	case n.isDeclared(prop):
		if n.policy == pds.UndeclaredIsError {
			return "" // its author wrote `= false`
		}
		return "the model gives this proposition to none of its states and symbols"
	case !slices.Contains(n.aritiesOf(f.Name), len(f.Args)) || slices.ContainsFunc(f.Args, func(t logic.Term) bool { return !n.isConstant(t.Name) }):
		return "" // see doubtArguments
	}
	return Cite(f.Name) + " is not declared for these arguments"
}

func (n *names) isDeclared(prop *pds.Prop) bool {
	if n.declared == nil {
		n.declared = map[*pds.Prop]bool{}
		for _, p := range n.model.Props() {
			n.declared[p] = true
		}
	}
	return n.declared[prop]
}
