// Package alternating defines alternating Büchi pushdown systems, to which the
// paper reduces a model and a formula.
package alternating

import (
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/shorten"
	"github.com/bcaret/bcaret/internal/model/source"
)

type (
	// A State is a control state: an id in System.States.
	State int32
	// A Symbol is a stack symbol: an id in System.Symbols.
	Symbol int32
)

// Any is the wildcard. As a rule's Top it matches every symbol, and in that
// rule's targets it stands for the symbol that was matched.
const Any Symbol = -1

// A Config is a control state and a stack, top first.
type Config struct {
	State State
	Stack []Symbol
}

// A Body is a positive Boolean formula in disjunctive normal form: a run picks
// one alternative, and goes on from each of its targets. Without alternatives
// it is false; an alternative without targets is true.
type Body [][]Config

// A Rule rewrites From<Top>. Several rules for one head are joined by "or".
type Rule struct {
	From    State
	Top     Symbol
	Body    Body
	Comment string
}

// A System is an alternating Büchi pushdown system. It accepts a configuration
// that has a run, a tree, in which every infinite branch passes accepting
// states infinitely often and every finite one ends in the body true.
type System struct {
	States    pds.Names[State]
	Symbols   pds.Names[Symbol]
	Accepting map[State]bool
	Init      []Config
	Rules     []Rule
	Header    []string      // lines of comment
	Warning   *source.Error // the first likely mistake in the text that it was read from, or nil
}

// Question says in words what is asked of the system.
func (s *System) Question() string {
	const cells = 300
	if len(s.Init) == 1 {
		return "the system accepts " + shorten.Middle(s.FormatConfig(s.Init[0]), cells)
	}
	return "the system accepts every initial configuration"
}
