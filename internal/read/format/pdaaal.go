package format

import (
	"cmp"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/input"
)

// maxUnlistedStates bounds how far a rule's "to" may lie beyond the list of
// states. PDAAAL takes such a number for a state without rules.
const maxUnlistedStates = 1 << 20

// A pdaaalReader reads an instance: [meta, pda, initial automaton, final automaton].
type pdaaalReader struct {
	s        *scanner
	model    *pds.Model
	rules    batches // on their way into model, until the states are read
	warnings []input.Warning
	named    bool // states have names, not numbers

	weightLine, starLine, idleLine int32 // the first of each, or 0

	// Of numbered states: how many are listed, the last that a rule starts or ends in, and where a rule ends in the highest.
	listed, lastState, highestTo pds.State
	highestToAt                  place
}

var (
	metaShape = shape{keys: []string{"state-names", "weight-type"}, closed: true}
	pdaShape  = shape{keys: []string{"states"}, required: 1}
	ruleShape = shape{keys: []string{"to", "swap", "push", "pop", "weight"}, required: 1, closed: true}
)

func readPDAAAL(s *scanner, jobs int) *Result {
	r := &pdaaalReader{s: s, model: &pds.Model{File: s.text.Name, Undeclared: pds.UndeclaredIsFalse}, lastState: -1}
	r.rules = batches{whole: r.model, current: &pds.Model{}, previous: &pds.Model{}, beside: jobs > 1}
	s.open('[')
	start := s.start
	next := func(want bool) {
		if s.element() != want {
			if !want {
				s.path = s.path[:1]
			}
			s.fail(start, "an instance has four parts: the settings, the pushdown system, the initial automaton and the final automaton")
		}
	}
	next(true)
	r.readMeta()
	next(true)
	for o := s.object(&pdaShape); s.field(&o); {
		r.readStates()
	}
	next(true)
	initial := r.readAutomaton()
	next(true)
	final := r.readAutomaton()
	next(false)

	if r.weightLine > 0 {
		r.warn(r.weightLine, "weights are ignored")
	}
	if r.starLine > 0 {
		r.warn(r.starLine, `as in PDAAAL, this "*" is an ordinary label: it means "any" only as a rule's key, and "unchanged" only in a swap under that key`)
	}
	if r.idleLine > 0 {
		r.warn(r.idleLine, "as in PDAAAL, a listed state after the last that a rule mentions is no control state, only a node of this automaton")
	}
	p := &problem{model: r.model, guard: s.guard, line: initial.line}
	p.declareFinal(final)
	if !p.setInitial(initial) {
		r.warn(initial.line, "the initial automaton accepts no configuration")
	}
	return &Result{Format: PDAAAL, Model: r.model, Warnings: r.warnings, Ask: p.ask}
}

func (r *pdaaalReader) warn(line int32, message string) {
	r.warnings = append(r.warnings, input.Warning{File: r.model.File, Line: int(line), Message: message})
}

func (r *pdaaalReader) readMeta() {
	for o := r.s.object(&metaShape); r.s.field(&o); {
		if o.key == "state-names" {
			r.named = r.s.boolean()
		} else {
			r.s.skip()
		}
	}
}

func (r *pdaaalReader) readStates() {
	s := r.s
	switch bracket := s.begin(); {
	case bracket == '[' && r.named:
		s.fail(s.start, `with "state-names": true, the states are an object, not a list`)
	case bracket == '{' && !r.named:
		s.fail(s.start, `states with names need "state-names": true`)
	case r.named:
		for s.open('{'); s.member(); {
			name := s.key()
			r.readState(func() pds.State { return r.rules.current.States.InternBytes(name) })
		}
		r.rules.finish(s.guard)
		return
	}
	for s.open('['); s.element(); r.listed++ {
		r.readState(func() pds.State { return r.listed })
	}
	r.rules.finish(s.guard)
	if r.highestTo-maxUnlistedStates > r.listed {
		s.fail(r.highestToAt, "there is no state %d: the list has %d", r.highestTo, r.listed)
	}
	// To PDAAAL, states after the last that a rule mentions do not exist, and the automata may use their numbers.
	r.model.States = pds.Numerals(r.lastState + 1)
}

// readState reads the rules of a state, whose id is another in each batch.
func (r *pdaaalReader) readState(id func() pds.State) {
	s, from := r.s, id()
	for s.open('{'); s.member(); {
		if r.rules.full() {
			r.rules.handOver(float64(s.text.Size())/float64(s.start.offset), s.guard)
			from = id()
		}
		top := pds.Any
		if string(s.key()) != "*" {
			top = r.rules.current.Symbols.InternBytes(s.key())
		}
		if s.peek() != '[' {
			r.readRule(from, top)
			continue
		}
		for s.open('['); s.element(); {
			r.readRule(from, top)
		}
	}
}

func (r *pdaaalReader) readRule(from pds.State, top pds.Symbol) {
	s := r.s
	o := s.object(&ruleShape)
	rule := pds.Rule{From: from, Top: top, Line: o.start.line}
	word, pushed, operations := [2]pds.Symbol{top, top}, 0, 0
	for s.field(&o) {
		switch o.key {
		case "to":
			rule.To = r.readTo()
		case "weight":
			r.weightLine = cmp.Or(r.weightLine, s.start.line)
			s.skip()
		case "pop":
			if operations++; len(s.string()) > 0 {
				s.fail(s.start, `a pop takes no label: write "pop": ""`)
			}
		case "swap":
			operations, pushed = operations+1, 1
			if label := s.string(); top != pds.Any || string(label) != "*" {
				word[0] = r.symbol(r.rules.current, label)
			}
		case "push":
			operations, pushed = operations+1, 2
			word[0] = r.symbol(r.rules.current, s.string())
		}
	}
	if operations != 1 {
		s.fail(o.start, `a rule has exactly one of "pop", "swap" and "push"`)
	}
	r.lastState = max(r.lastState, from, rule.To)
	rule.Kind = pds.KindByLength(pushed)
	r.rules.current.AddRule(rule, word[:pushed]...)
}

func (r *pdaaalReader) readTo() pds.State {
	if r.named {
		return r.rules.current.States.InternBytes(r.s.string())
	}
	to := pds.State(r.s.index("the number of a state"))
	if to > r.highestTo {
		r.highestTo, r.highestToAt = to, r.s.start
	}
	return to
}

// symbol returns the symbol of a label that was just read.
func (r *pdaaalReader) symbol(in *pds.Model, label []byte) pds.Symbol {
	if string(label) == "*" {
		r.starLine = cmp.Or(r.starLine, r.s.start.line)
	}
	return in.Symbols.InternBytes(label)
}
