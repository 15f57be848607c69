package native

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
)

// Print writes a model, its checks and their fairness in the native language, so that they read
// back with the same verdicts.
func Print(w io.Writer, m *pds.Model, checks []logic.Check, fairness ...logic.Fairness) error {
	p := newPrinter(w, m)
	if m.Undeclared != pds.UndeclaredIsError {
		p.write("undeclared false\n\n")
	}
	for _, config := range m.Init {
		p.write("init ", m.FormatConfig(config), "\n")
	}
	p.startSection(len(m.Rules) > 0)
	for id := range pds.RuleID(len(m.Rules)) {
		p.rule(id)
	}
	p.unusedNames()
	p.startSection(len(m.Props()) > 0)
	for _, prop := range m.Props() {
		p.prop(prop)
	}
	p.startSection(len(fairness) > 0)
	for _, f := range fairness {
		p.write("fair ", f.String(), "\n")
	}
	p.checks(checks)
	return p.Flush()
}

// PrintAutomaton writes an automaton block that can be pasted into a model.
func PrintAutomaton(w io.Writer, m *pds.Model, name string, a *pds.Automaton) error {
	p := newPrinter(w, m)
	p.automaton(name, a)
	return p.Flush()
}

// A printer leaves errors to Flush, which reports the first.
type printer struct {
	*bufio.Writer
	model *pds.Model
	taken map[string]bool // the names that the printer has made up
}

func newPrinter(w io.Writer, m *pds.Model) *printer {
	return &printer{Writer: bufio.NewWriterSize(w, 1<<16), model: m, taken: map[string]bool{}}
}

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		p.WriteString(part)
	}
}

func (p *printer) startSection(present bool) {
	if present {
		p.write("\n")
	}
}

func (p *printer) state(state pds.State) string { return logic.Quote(p.model.States.Name(state)) }

func (p *printer) symbol(symbol pds.Symbol) string {
	if symbol == pds.Any {
		return "_"
	}
	return logic.Quote(p.model.Symbols.Name(symbol))
}

// list writes the spellings of items with a separator between them.
func list[T any](p *printer, items []T, separator string, spell func(T) string) {
	for i, item := range items {
		if i > 0 {
			p.write(separator)
		}
		p.write(spell(item))
	}
}

func (p *printer) rule(id pds.RuleID) {
	rule := p.model.Rules[id]
	p.write(p.state(rule.From), "<", p.symbol(rule.Top), "> -", rule.Kind.String(), "-> ", p.state(rule.To), "<")
	list(p, p.model.Push(id), " ", p.symbol)
	p.write(">")
	if callees := p.model.Callees(id); len(callees) > 0 {
		p.write(" as ")
		list(p, callees, ", ", logic.Quote)
	}
	p.write("\n")
}

// fresh makes up a name that means nothing yet.
func (p *printer) fresh(hint string) string {
	name := "(" + hint + ")"
	for n := len(p.taken) + 1; p.taken[name] || p.model.States.Has(name) || p.model.Symbols.Has(name) || len(p.model.PropsNamed(name)) > 0; n++ {
		name = fmt.Sprintf("(%s %d)", hint, n)
	}
	p.taken[name] = true
	return name
}

// unusedNames keeps the states and symbols that occur in no rule: quantifiers
// range over the symbols, and formulas may name both. The language declares a
// name only by using it, so they go into the rules of a state that no run reaches.
func (p *printer) unusedNames() {
	m := p.model
	usedStates, usedSymbols := make([]bool, m.States.Len()), make([]bool, m.Symbols.Len())
	use := func(state pds.State, symbols ...pds.Symbol) {
		usedStates[state] = true
		for _, symbol := range symbols {
			if symbol != pds.Any {
				usedSymbols[symbol] = true
			}
		}
	}
	for _, config := range m.Init {
		use(config.State, config.Stack...)
	}
	for id, rule := range m.Rules {
		use(rule.From, rule.Top)
		use(rule.To, m.Push(pds.RuleID(id))...)
	}
	if !slices.Contains(usedStates, false) && !slices.Contains(usedSymbols, false) {
		return
	}
	holder := logic.Quote(p.fresh("unused"))
	p.write("\n# No run reaches these rules. They declare the names that occur in no other.\n")
	for state, used := range usedStates {
		if !used {
			p.write(holder, "<_> -int-> ", p.state(pds.State(state)), "<_>\n")
		}
	}
	for symbol, used := range usedSymbols {
		if !used {
			p.write(holder, "<", p.symbol(pds.Symbol(symbol)), "> -int-> ", holder, "<>\n")
		}
	}
}

func (p *printer) prop(prop *pds.Prop) {
	startLine := func() {
		if p.write("prop ", logic.QuoteProp(prop.Name)); len(prop.Args) > 0 {
			p.write("(")
			list(p, prop.Args, ", ", logic.Quote)
			p.write(")")
		}
		p.write(" = ")
	}
	if len(prop.States)+len(prop.Symbols)+len(prop.Bodies)+len(prop.Automata) == 0 {
		startLine()
		p.write("false\n")
	}
	if len(prop.States) > 0 {
		startLine()
		p.write("state(")
		list(p, prop.States, ", ", p.state)
		p.write(")\n")
	}
	if len(prop.Symbols) > 0 {
		startLine()
		p.write("top(")
		list(p, prop.Symbols, ", ", p.symbol)
		p.write(")\n")
	}
	for _, body := range prop.Bodies {
		startLine()
		p.write(body.String(), "\n")
	}
	for _, a := range prop.Automata {
		name := prop.Name
		if len(prop.Args) > 0 { // which an automaton cannot have
			name = p.fresh(prop.Name)
			startLine()
			p.write(logic.QuoteProp(name), "\n")
		}
		p.automaton(name, a)
	}
}

func (p *printer) automaton(name string, a *pds.Automaton) {
	// A node is initial by having the name of a control state, so no other node may.
	nodes, seen := make([]string, len(a.Nodes)), map[string]bool{}
	for id, node := range a.Nodes {
		state, isState := p.model.States.Lookup(node)
		initial, hasInitial := a.Initial[state]
		if seen[node] || p.taken[node] || isState && (!hasInitial || initial != pds.Node(id)) {
			node = p.fresh(node)
		}
		nodes[id], seen[node] = logic.QuoteProp(node), true
	}
	p.write("automaton ", logic.QuoteProp(name), " {\n")
	for _, e := range a.Edges {
		p.write("  ", nodes[e.From], " ", p.symbol(e.Symbol), " ", nodes[e.To], "\n")
	}
	if len(a.Final) > 0 {
		p.write("  final ")
		list(p, a.Final, ", ", func(node pds.Node) string { return nodes[node] })
		p.write("\n")
	}
	p.write("}\n")
}

func (p *printer) checks(checks []logic.Check) {
	// Two lists both have a check named 1, but one file cannot.
	suffixes := map[string]int{}
	for i, c := range checks {
		name := c.Name
		for suffixes[name] > 0 {
			suffixes[c.Name]++
			name = fmt.Sprintf("%s_%d", c.Name, suffixes[c.Name])
		}
		suffixes[name] = 1
		p.startSection(i == 0 || c.Description != "")
		for line := range strings.Lines(strings.ReplaceAll(c.Description, "\r", "\n")) {
			p.write(source.Printable(strings.ReplaceAll(strings.TrimSpace("# "+line), "\t", " ")), "\n")
		}
		p.write("check ", logic.Quote(name), ": ", c.Formula.String(), "\n")
	}
}
