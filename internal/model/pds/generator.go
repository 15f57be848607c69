package pds

import (
	"iter"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
)

// A Generator gives a model with variables its steps. Such a model has no
// rules. Its States are only control locations and its Symbols only kinds of
// frames, such as procedures: the names that formulas use. It is safe for concurrent use.
type Generator interface {
	// Expand starts afresh. The expansion may drop the values that neither the
	// model nor the formulas can still read. Its work counts against guard.
	Expand(guard *limit.Guard, formulas []*logic.Formula) Expansion

	// Reads returns equal texts for lists of formulas that one expansion can serve.
	Reads(formulas []*logic.Formula) string
}

// A Guarded is the Generator of a model that is written as rules with guards.
type Guarded interface {
	Generator
	// Skeleton returns those rules without their guards, with the model's States and Symbols.
	Skeleton() *Model
	// Declarations spells each variable with its type.
	Declarations() []string
}

// Faithful, among the formulas of Expand, asks for the model's own configurations:
// values may be dropped, but none is chosen late or stands for another. It says AG EF true.
var Faithful = &logic.Formula{Op: logic.Globally, Universal: true, Sub: []*logic.Formula{
	{Op: logic.Finally, Sub: []*logic.Formula{{Op: logic.True}}},
}}

// An Expansion packs values into control states and stack symbols. It numbers
// both densely from 0, in the order in which it meets them.
//
// One goroutine calls Initial and Steps. Once that is over, the other methods
// are safe for concurrent use, and no longer touch the guard.
type Expansion interface {
	// Initial yields the initial configurations, each once.
	Initial() iter.Seq[Config]
	// Steps calls yield for each step of a head, until that returns false. It
	// makes them one by one, as there may be billions. The step is only lent to yield.
	Steps(head Head, yield func(*Step) bool)
	// OnlyInt reports whether all steps of a head are known to be int steps.
	OnlyInt(Head) bool

	// Size returns how many states and symbols have been numbered.
	Size() (states, symbols int)
	// Location and Frame return what formulas know a state and a symbol as: an id in Model.States or Model.Symbols.
	Location(State) State
	Frame(Symbol) Symbol
	// StateName and SymbolName are readable, and differ for different ids.
	StateName(State) string
	SymbolName(Symbol) string

	// Test compiles a logic.Test. Its function serves one goroutine, and takes
	// the integer value of each of the atom's Args.
	Test(atom *logic.Formula) func(head Head, args []int64) bool

	// Equals returns, for a Test of the form `e == $v`, the value of e at a head; not ok
	// where no value fits. For any other Test it returns nil.
	Equals(atom *logic.Formula) func(Head) (value int64, ok bool)

	// Stuck says, with its place, why a head has no step. It is empty for a
	// regular end of a run, such as an error that no_error reports.
	Stuck(Head) string
	// Growth names the variables that have taken the most values so far.
	Growth() string
}

// A Head is a control state and a top symbol, or Bottom.
type Head struct {
	State State
	Top   Symbol
}

// Head returns the head of a configuration.
func (c Config) Head() Head {
	if len(c.Stack) == 0 {
		return Head{c.State, Bottom}
	}
	return Head{c.State, c.Stack[0]}
}

// Bottom is the top of an empty stack.
const Bottom Symbol = -2

// A Step is what a rule does to one head.
type Step struct {
	Kind Kind
	To   State
	Push []Symbol // top first, without Any
	Line int32
}

// Expand returns a copy of a model with a Generator, in which an engine records the
// steps that it asks for as Rules. Their states and symbols are the Expansion's.
func (m *Model) Expand(guard *limit.Guard, formulas []*logic.Formula) *Model {
	expanded := *m
	expanded.Expansion = m.Generator.Expand(guard, formulas)
	return &expanded
}

// Size returns how many states and symbols the rules can have.
func (m *Model) Size() (states, symbols int) {
	if m.Expansion != nil {
		return m.Expansion.Size()
	}
	return m.States.Len(), m.Symbols.Len()
}

// Location returns the id in m.States by which formulas know the state of a rule.
func (m *Model) Location(state State) State {
	if m.Expansion != nil {
		return m.Expansion.Location(state)
	}
	return state
}

// Frame returns the id in m.Symbols by which formulas know the symbol of a rule.
func (m *Model) Frame(symbol Symbol) Symbol {
	if m.Expansion != nil && symbol >= 0 {
		return m.Expansion.Frame(symbol)
	}
	return symbol
}

// StateName returns the name of the state of a rule.
func (m *Model) StateName(state State) string {
	if m.Expansion != nil {
		return m.Expansion.StateName(state)
	}
	return m.States.Name(state)
}

// SymbolName returns the name of the symbol of a rule.
func (m *Model) SymbolName(symbol Symbol) string {
	if m.Expansion != nil {
		return m.Expansion.SymbolName(symbol)
	}
	return m.Symbols.Name(symbol)
}
