package pds

import (
	"strconv"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// A Prop is a proposition with constant arguments. It holds wherever one of
// its parts does: in one of States, with one of Symbols on top, where one of
// Bodies holds, or where one of Automata accepts.
type Prop struct {
	Name     string
	Args     []string
	States   []State
	Symbols  []Symbol
	Bodies   []*logic.Formula // closed and not temporal; they may name other propositions, but not in a circle
	Automata []*Automaton
}

// A Node is a state of an Automaton: an index into its Nodes.
type Node int32

// An Automaton is a multi-automaton. It accepts p<w> if w, read top first,
// leads from Initial[p] to a final node.
type Automaton struct {
	Nodes   []string       // a node in Initial has the name of its control state
	Initial map[State]Node // a control state that is absent accepts nothing
	Edges   []Edge
	Final   []Node
}

// An Edge reads one symbol, or any.
type Edge struct {
	From   Node
	Symbol Symbol
	To     Node
}

type propTable struct {
	all      []*Prop
	byName   map[string]family
	withArgs map[string]*Prop // by propHead
}

// A family is the propositions of one name.
type family struct {
	all  []*Prop
	bare *Prop // the one without arguments
}

func (t *propTable) find(name string, args []string) *Prop {
	if len(args) == 0 {
		return t.byName[name].bare
	}
	return t.withArgs[propHead(name, args)]
}

func propHead(name string, args []string) string {
	var key strings.Builder
	for _, part := range append([]string{name}, args...) {
		key.WriteString(strconv.Itoa(len(part)))
		key.WriteByte(':')
		key.WriteString(part)
	}
	return key.String()
}

// Declare returns the proposition name(args) for the caller to add parts to,
// and first creates it if it is new.
func (m *Model) Declare(name string, args ...string) *Prop {
	table := &m.props
	if prop := table.find(name, args); prop != nil {
		return prop
	}
	if table.byName == nil {
		table.byName, table.withArgs = map[string]family{}, map[string]*Prop{}
	}
	prop, named := &Prop{Name: name, Args: args}, table.byName[name]
	if len(args) == 0 {
		named.bare = prop
	} else {
		table.withArgs[propHead(name, args)] = prop
	}
	named.all = append(named.all, prop)
	table.all, table.byName[name] = append(table.all, prop), named
	return prop
}

// Props returns the declared propositions, in the order of their declaration.
func (m *Model) Props() []*Prop { return m.props.all }

// PropsNamed returns the declared propositions of one name, whatever their arguments.
func (m *Model) PropsNamed(name string) []*Prop { return m.props.byName[name].all }

// Meaning returns what the atom name(args) stands for: the declared
// proposition, or else the state and the symbol of that name. It may have no part.
func (m *Model) Meaning(name string, args ...string) *Prop {
	if prop := m.props.find(name, args); prop != nil {
		return prop
	}
	prop := &Prop{Name: name, Args: args}
	if len(args) > 0 || len(m.PropsNamed(name)) > 0 {
		return prop
	}
	if state, ok := m.States.Lookup(name); ok {
		prop.States = []State{state}
	}
	if symbol, ok := m.Symbols.Lookup(name); ok {
		prop.Symbols = []Symbol{symbol}
	}
	return prop
}

// Constants returns what a variable ranges over: the stack symbols in the
// order of their ids, then the other arguments of propositions.
func (m *Model) Constants() []string {
	constants := make([]string, 0, m.Symbols.Len())
	for _, name := range m.Symbols.All() {
		constants = append(constants, name)
	}
	seen := map[string]bool{}
	for _, prop := range m.Props() {
		for _, arg := range prop.Args {
			if _, isSymbol := m.Symbols.Lookup(arg); !isSymbol && !seen[arg] {
				seen[arg] = true
				constants = append(constants, arg)
			}
		}
	}
	return constants
}
