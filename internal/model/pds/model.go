// Package pds defines the model: a pushdown system whose rules are calls,
// returns and internal steps, with its propositions.
//
// A reader fills a Model. After that nobody changes it, and it may be read
// from several goroutines.
package pds

import (
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/base/bulk"
	"github.com/bcaret/bcaret/internal/model/logic"
)

type (
	// A State is a control state: an id in Model.States.
	State int32
	// A Symbol is a stack symbol: an id in Model.Symbols.
	Symbol int32
	// A RuleID is an index into Model.Rules.
	RuleID int32
)

// Any is the wildcard. As a rule's Top it matches every symbol, and in what
// that rule pushes it stands for the symbol that was matched.
const Any Symbol = -1

// StuckLoop stands for the step that StuckLoops gives to a stuck configuration.
const StuckLoop RuleID = -1

// A Kind says what a rule is to the abstract operators.
type Kind uint8

const (
	Int  Kind = iota // pushes any word
	Call             // pushes the callee's entry and the return point
	Ret              // pushes nothing
)

func (k Kind) String() string { return [...]string{"int", "call", "ret"}[k] }

// KindByLength returns the kind of a rule that states none, from how many symbols it pushes.
func KindByLength(pushed int) Kind {
	switch pushed {
	case 0:
		return Ret
	case 2:
		return Call
	}
	return Int
}

// A Stuck says what becomes of a configuration without an enabled rule.
type Stuck uint8

const (
	StuckEnds  Stuck = iota // its paths end
	StuckLoops              // it gets an int step to itself, even with an empty stack
)

// A Rule rewrites From<Top> to To<…>; Model.Push gives the word.
type Rule struct {
	From State
	Top  Symbol
	To   State
	Line int32 // in Model.File; 0 if there is none
	Kind Kind

	pushEnd int32 // in Model.pushed; the word starts where that of the rule before ends
}

// A Config is a control state and a stack, top first.
type Config struct {
	State State
	Stack []Symbol
}

// A Model is a labelled pushdown system. The zero value is an empty one.
type Model struct {
	File    string
	States  Names[State]
	Symbols Names[Symbol]
	Rules   []Rule // add to it with AddRule alone
	Init    []Config

	// A model with variables has a Generator in place of Rules and Init. Only
	// the result of Expand has an Expansion.
	Generator Generator
	Expansion Expansion

	// Builder may be set if Init has not just one configuration.
	Builder *Builder
	// Unnamed is how many of the last States are not the author's, so that no variable ranges over them.
	Unnamed int

	Weights *Weights // nil if the rules have none

	// Undeclared says what a name that means nothing in the model stands for.
	Undeclared Undeclared

	pushed  []Symbol
	callees map[RuleID][]string
	labels  []string // by rule; it may be shorter than Rules
	props   propTable
}

// An Undeclared is a way to treat unknown names in formulas.
type Undeclared uint8

const (
	UndeclaredIsError        Undeclared = iota
	UndeclaredIsFalse                   // with a warning
	UndeclaredIsQuietlyFalse            // a program, where most APIs are rightly absent
)

// Grow makes room for more rules, which push so many symbols in all.
func (m *Model) Grow(rules, pushed int) {
	m.Rules, m.pushed = grow(m.Rules, rules), grow(m.pushed, pushed)
}

// grow is slices.Grow, but at least doubles, and leaves the new room untouched:
// what stays unused then takes no real memory.
func grow[E any](s []E, more int) []E {
	if len(s)+more <= cap(s) {
		return s
	}
	return append(bulk.Make[E](len(s) + max(more, len(s)))[:0], s...)
}

// Append adds the names and the rules of part, whose lines count from an
// offset. Names get the ids that they would have got if added one by one.
// In a part that names no state, the rules have the states of m.
func (m *Model) Append(part *Model, lineOffset int32) {
	states, symbols := m.States.InternAll(&part.States), m.Symbols.InternAll(&part.Symbols)
	rename := func(symbol Symbol) Symbol {
		if symbol == Any {
			return Any
		}
		return symbols[symbol]
	}
	m.Grow(len(part.Rules), len(part.pushed))
	firstRule, firstPushed := len(m.Rules), len(m.pushed)
	m.Rules, m.pushed = append(m.Rules, part.Rules...), append(m.pushed, part.pushed...)
	rules, pushed := m.Rules[firstRule:], m.pushed[firstPushed:]
	for i := range rules {
		r := &rules[i]
		if len(states) > 0 {
			r.From, r.To = states[r.From], states[r.To]
		}
		r.Top, r.Line, r.pushEnd = rename(r.Top), r.Line+lineOffset, r.pushEnd+int32(firstPushed)
	}
	for i, symbol := range pushed {
		pushed[i] = rename(symbol)
	}
	for id, label := range part.labels {
		m.SetLabel(RuleID(firstRule+id), label)
	}
}

// Reset empties the model, and keeps its memory for new names and rules.
func (m *Model) Reset() {
	m.States.Reset()
	m.Symbols.Reset()
	*m = Model{States: m.States, Symbols: m.Symbols, Rules: m.Rules[:0], pushed: m.pushed[:0]}
}

// AddRule adds a rule that pushes a word, top first. The caller has seen to it
// that the word fits the kind, and holds Any only if the rule's Top is Any.
func (m *Model) AddRule(rule Rule, push ...Symbol) RuleID {
	m.pushed = append(m.pushed, push...)
	// Field by field: a copy of the whole would stall on the store of its one byte.
	m.Rules = append(m.Rules, Rule{})
	r := &m.Rules[len(m.Rules)-1]
	r.From, r.Top, r.To, r.Line, r.Kind, r.pushEnd = rule.From, rule.Top, rule.To, rule.Line, rule.Kind, int32(len(m.pushed))
	return RuleID(len(m.Rules) - 1)
}

// Push returns the word that a rule pushes, top first. Do not change it.
func (m *Model) Push(id RuleID) []Symbol {
	start, end := int32(0), m.Rules[id].pushEnd
	if id > 0 {
		start = m.Rules[id-1].pushEnd
	}
	return m.pushed[start:end:end]
}

// PushOn returns the word that a rule pushes in place of top: Push, with Any filled in.
func (m *Model) PushOn(id RuleID, top Symbol) []Symbol {
	word := slices.Clone(m.Push(id))
	for i, symbol := range word {
		if symbol == Any {
			word[i] = top
		}
	}
	return word
}

// SetCallees gives a call rule its `as` names.
func (m *Model) SetCallees(id RuleID, names ...string) {
	if m.callees == nil {
		m.callees = map[RuleID][]string{}
	}
	m.callees[id] = names
}

// Callees returns the `as` names of a call rule. To the atom call(…), a call
// rule without any is known by the Frame of its entry symbol.
func (m *Model) Callees(id RuleID) []string { return m.callees[id] }

// SetLabel gives a rule the label by which its file knows it.
func (m *Model) SetLabel(id RuleID, label string) {
	if missing := int(id) + 1 - len(m.labels); missing > 0 {
		m.labels = grow(m.labels, missing)[:id+1]
	}
	m.labels[id] = label
}

// Label returns the label of a rule, which may be empty.
func (m *Model) Label(id RuleID) string {
	if int(id) < len(m.labels) {
		return m.labels[id]
	}
	return ""
}

// FormatConfig spells a configuration in the native language: p<a b>.
func (m *Model) FormatConfig(c Config) string {
	names := make([]string, len(c.Stack))
	for i, symbol := range c.Stack {
		if names[i] = "_"; symbol != Any {
			names[i] = logic.Quote(m.SymbolName(symbol))
		}
	}
	return logic.Quote(m.StateName(c.State)) + "<" + strings.Join(names, " ") + ">"
}
