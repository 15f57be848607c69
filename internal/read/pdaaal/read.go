// Package pdaaal reads the reachability problems of PDAAAL.
package pdaaal

import (
	"cmp"
	"context"
	"strings"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/jsonscan"
)

// maxUnlistedStates bounds how far a rule's "to" may lie beyond the list of
// states. PDAAAL takes such a number for a state without rules.
const maxUnlistedStates = 1 << 20

// Options say how to read a problem.
type Options struct {
	Jobs           int
	Initial, Final *input.Text // automata in files of their own, or nil; they replace those of an instance
	Lightest       bool        // the weights will be used
}

// A reader reads a system and its automata, from one file or from three.
type reader struct {
	Options
	s        *jsonscan.Scanner
	model    *pds.Model
	rules    batches // on their way into model, until the states are read
	warnings []source.Warning
	named    bool // states have names, not numbers

	initial, final *automaton // nil if not given

	weights    pds.Weights
	weight     []int64 // of the current rule
	unweighted int32   // the line of the first rule without one, or 0

	weightLine, starLine, idleLine int32 // the first of each, or 0

	// Of numbered states: how many are listed, the last that a rule starts or ends in, and where a rule ends in the highest.
	listed, lastState, highestTo pds.State
	highestToAt                  jsonscan.Place
}

var (
	metaShape          = jsonscan.Shape{Keys: []string{"state-names", "weight-type"}, Closed: true}
	automatonFileShape = jsonscan.Shape{Keys: []string{"P-automaton"}, Required: 1}
	pdaShape           = jsonscan.Shape{Keys: []string{"states"}, Required: 1}
	ruleShape          = jsonscan.Shape{Keys: []string{"to", "swap", "push", "pop", "weight"}, Required: 1, Closed: true}
)

// OnlyAutomaton is the refusal of an automaton in the place of a model.
const OnlyAutomaton = "this is a P-automaton of PDAAAL; name the pushdown system as the model, and give this file with --initial or --final"

// Keys are those by which a file shows that it is PDAAAL's.
var Keys = []string{"instance", "pda", "P-automaton"}

// Read reads an instance, or a system.
func Read(ctx context.Context, text *input.Text, options Options) (result *format.Result, err error) {
	defer limit.Catch(&err)
	r := &reader{Options: options, model: &pds.Model{File: text.Name, Undeclared: pds.UndeclaredIsFalse}, lastState: -1}
	r.rules = batches{whole: r.model, current: &pds.Model{}, previous: &pds.Model{}, beside: options.Jobs > 1}
	if err := r.scan(ctx, text, r.readModel); err != nil {
		return nil, err
	}
	if err := r.replace(ctx, &r.initial, options.Initial); err != nil {
		return nil, err
	}
	if err := r.replace(ctx, &r.final, options.Final); err != nil {
		return nil, err
	}
	return r.problem(limit.NewGuard(ctx))
}

// scan reads a file of JSON, and then adds its warnings.
func (r *reader) scan(ctx context.Context, text *input.Text, read func()) error {
	r.starLine, r.idleLine = 0, 0
	return jsonscan.Scan(ctx, text, func(s *jsonscan.Scanner) {
		r.s = s
		read()
		if r.starLine > 0 {
			r.warn(r.starLine, `as in PDAAAL, this "*" is an ordinary label: it means "any" only as a rule's key, and "unchanged" only in a swap under that key`)
		}
		if r.idleLine > 0 {
			r.warn(r.idleLine, "as in PDAAAL, a listed state after the last that a rule mentions is no control state, only a node of this automaton")
		}
	})
}

func (r *reader) readModel() {
	s, found := r.s, false
	for top := s.Object(&jsonscan.Shape{Keys: Keys}); s.Field(&top); found = true {
		switch {
		case top.Key == "P-automaton":
			s.FailAt(s.Start, "", OnlyAutomaton)
		case found:
			s.Fail(s.Start, "a file has only one pushdown system")
		case top.Key == "instance":
			r.readInstance()
		default:
			for o := s.Object(&pdaShape); s.Field(&o); {
				r.named = s.Peek() == '{'
				r.readStates()
			}
		}
	}
	r.finishWeights()
}

func (r *reader) readInstance() {
	s := r.s
	parts := s.Tuple("an instance has four parts: the settings, the pushdown system, the initial automaton and the final automaton")
	s.Part(&parts)
	r.readMeta()
	s.Part(&parts)
	for o := s.Object(&pdaShape); s.Field(&o); {
		r.readStates()
	}
	s.Part(&parts)
	r.initial = r.readAutomaton()
	s.Part(&parts)
	r.final = r.readAutomaton()
	s.Close(&parts)
}

// replace reads an automaton from a file of its own, if there is one: as JSON, or as an expression.
func (r *reader) replace(ctx context.Context, a **automaton, text *input.Text) error {
	if text == nil {
		return nil
	}
	defer func() { r.warnings = append(r.warnings, text.Warnings()...) }()
	if strings.HasPrefix(strings.TrimLeftFunc(text.Peek(4096), format.IsBlank), "{") {
		return r.scan(ctx, text, func() {
			for o := r.s.Object(&automatonFileShape); r.s.Field(&o); {
				*a = r.readAutomaton()
			}
		})
	}
	file, err := text.File()
	if err == nil {
		*a, err = readExpression(ctx, file, r.model)
	}
	return err
}

// warn speaks of the file that is being scanned.
func (r *reader) warn(line int32, message string) {
	r.warnings = append(r.warnings, source.Warning{File: r.s.Text.Name, Line: int(line), Message: message})
}

func (r *reader) readMeta() {
	for o := r.s.Object(&metaShape); r.s.Field(&o); {
		if o.Key == "state-names" {
			r.named = r.s.Boolean()
		} else {
			r.s.Skip()
		}
	}
}

func (r *reader) readStates() {
	s := r.s
	switch bracket := s.Begin(); {
	case bracket == '[' && r.named:
		s.Fail(s.Start, `with "state-names": true, the states are an object, not a list`)
	case bracket == '{' && !r.named:
		s.Fail(s.Start, `states with names need "state-names": true`)
	case r.named:
		for s.Open('{'); s.Member(); {
			name := s.Key()
			r.readState(func() pds.State { return r.rules.current.States.InternBytes(name) })
		}
		r.rules.finish(s.Guard)
		return
	}
	for s.Open('['); s.Element(); r.listed++ {
		r.readState(func() pds.State { return r.listed })
	}
	r.rules.finish(s.Guard)
	if r.highestTo-maxUnlistedStates > r.listed {
		s.Fail(r.highestToAt, "there is no state %d: the list has %d, and the limit on states without an entry is %d", r.highestTo, r.listed, maxUnlistedStates)
	}
	// To PDAAAL, states after the last that a rule mentions do not exist, and the automata may use their numbers.
	r.model.States = pds.Numerals(r.lastState + 1)
}

// readState reads the rules of a state, whose id is another in each batch.
func (r *reader) readState(id func() pds.State) {
	s, from := r.s, id()
	for s.Open('{'); s.Member(); {
		if r.rules.full() {
			r.rules.handOver(float64(s.Text.Size())/float64(s.Start.Offset), s.Guard)
			from = id()
		}
		top := pds.Any
		if string(s.Key()) != "*" {
			top = r.rules.current.Symbols.InternBytes(s.Key())
		}
		if s.Peek() != '[' {
			r.readRule(from, top)
			continue
		}
		for s.Open('['); s.Element(); {
			r.readRule(from, top)
		}
	}
}

func (r *reader) readRule(from pds.State, top pds.Symbol) {
	s := r.s
	o := s.Object(&ruleShape)
	rule := pds.Rule{From: from, Top: top, Line: o.Start.Line}
	word, pushed, operations := [2]pds.Symbol{top, top}, 0, 0
	weighted := false
	for s.Field(&o) {
		switch o.Key {
		case "to":
			rule.To = r.readTo()
		case "weight":
			r.readWeight()
			weighted = true
		case "pop":
			if operations++; len(s.String()) > 0 {
				s.Fail(s.Start, `a pop takes no label: write "pop": ""`)
			}
		case "swap":
			operations, pushed = operations+1, 1
			if label := s.String(); top != pds.Any || string(label) != "*" {
				word[0] = r.symbol(r.rules.current, label)
			}
		case "push":
			operations, pushed = operations+1, 2
			word[0] = r.symbol(r.rules.current, s.String())
		}
	}
	if operations != 1 {
		s.Fail(o.Start, `a rule has exactly one of "pop", "swap" and "push"`)
	}
	if !weighted {
		r.unweighted = cmp.Or(r.unweighted, rule.Line)
	}
	r.lastState = max(r.lastState, from, rule.To)
	rule.Kind = pds.KindByLength(pushed)
	r.rules.current.AddRule(rule, word[:pushed]...)
}

func (r *reader) readTo() pds.State {
	if r.named {
		return r.rules.current.States.InternBytes(r.s.String())
	}
	to := pds.State(r.s.Index("the number of a state"))
	if to > r.highestTo {
		r.highestTo, r.highestToAt = to, r.s.Start
	}
	return to
}

// symbol returns the symbol of a label that was just read.
func (r *reader) symbol(in *pds.Model, label []byte) pds.Symbol {
	if string(label) == "*" {
		r.starLine = cmp.Or(r.starLine, r.s.Start.Line)
	}
	return in.Symbols.InternBytes(label)
}
