package flat

// This file declares a proposition of the flat model for each atom about values, states or symbols.

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// proposition returns the use of the proposition for an atom whose arguments are constants.
func (f *flattener) proposition(atom *logic.Formula) *logic.Formula {
	args := make([]string, len(atom.Args))
	for i, t := range atom.Args {
		args[i] = t.Name
	}
	key := fmt.Sprintf("%d %q %q", atom.Op, atom, args)
	if f.props[key] != nil {
		return f.props[key]
	}
	var prop *pds.Prop
	switch m := f.explored; atom.Op {
	case logic.Prop:
		prop = f.flat.Declare(atom.Name, args...)
		f.fill(prop, m.Meaning(atom.Name, args...))
	case logic.Test:
		prop = f.flat.Declare(f.nameFor(atom.Condition.String()), args...)
		f.fillTest(prop, atom)
	case logic.State:
		prop, args = f.flat.Declare(f.nameFor(atom.String())), nil
		prop.States = lift(f.states, lookUp(&m.States, atom.Args))
	case logic.Top:
		prop, args = f.flat.Declare(f.nameFor(atom.String())), nil
		prop.Symbols = lift(f.symbols, lookUp(&m.Symbols, atom.Args))
	}
	f.guard.Reserve(4 * (len(prop.States) + len(prop.Symbols)))
	f.props[key] = &logic.Formula{Op: logic.Prop, Name: prop.Name, Args: atom.Args[:len(args)], Pos: atom.Pos}
	return f.props[key]
}

// nameFor returns the text of an atom, with primes if the model has that name for something else.
func (f *flattener) nameFor(text string) string {
	if f.names[text] == "" {
		m, name := f.explored, text
		for len(m.PropsNamed(name))+len(f.flat.PropsNamed(name)) > 0 || m.States.Has(name) || m.Symbols.Has(name) {
			name += "'"
		}
		f.names[text] = name
	}
	return f.names[text]
}

func (f *flattener) fill(prop, from *pds.Prop) {
	prop.States, prop.Symbols = lift(f.states, from.States), lift(f.symbols, from.Symbols)
	for _, body := range from.Bodies {
		prop.Bodies = append(prop.Bodies, f.translate(body, nil))
	}
	for _, a := range from.Automata {
		prop.Automata = append(prop.Automata, f.automaton(a))
	}
}

// automaton gives each flat state an initial node of its own, which copies that of its location.
func (f *flattener) automaton(a *pds.Automaton) *pds.Automaton {
	result := &pds.Automaton{Nodes: slices.Clone(a.Nodes), Initial: map[pds.State]pds.Node{}, Final: slices.Clone(a.Final)}
	copies := make([][]pds.Node, len(a.Nodes))
	for _, location := range slices.Sorted(maps.Keys(a.Initial)) {
		original := a.Initial[location]
		for _, state := range f.states[location] {
			node := pds.Node(len(result.Nodes))
			result.Nodes, result.Initial[state] = append(result.Nodes, f.flat.States.Name(state)), node
			copies[original] = append(copies[original], node)
			if slices.Contains(a.Final, original) {
				result.Final = append(result.Final, node)
			}
		}
	}
	for _, edge := range a.Edges {
		symbols := []pds.Symbol{pds.Any}
		if edge.Symbol != pds.Any {
			symbols = f.symbols[edge.Symbol]
		}
		for _, from := range append(slices.Clip(copies[edge.From]), edge.From) {
			f.guard.Reserve(24 * len(symbols))
			for _, symbol := range symbols {
				result.Edges = append(result.Edges, pds.Edge{From: from, Symbol: symbol, To: edge.To})
			}
		}
	}
	return result
}

// fillTest lists the states and the symbols with which a test always holds, and then its other heads.
func (f *flattener) fillTest(prop *pds.Prop, atom *logic.Formula) {
	args := make([]int64, len(prop.Args))
	for i, arg := range prop.Args {
		var err error
		if args[i], err = strconv.ParseInt(arg, 10, 64); err != nil {
			return
		}
	}
	test := f.explored.Expansion.Test(atom)
	var holding []pds.Head
	failsIn, failsUnder := make([]bool, f.flat.States.Len()), map[pds.Symbol]bool{}
	for _, head := range f.heads {
		f.guard.Tick()
		if test(head, args) {
			holding = append(holding, head)
		} else {
			failsIn[head.State], failsUnder[head.Top] = true, true
		}
	}
	// One kind of list alone is the shortest, and the one that a reader expects.
	bySymbols := !slices.ContainsFunc(holding, func(head pds.Head) bool { return failsUnder[head.Top] })
	byStates := !bySymbols || !slices.ContainsFunc(holding, func(head pds.Head) bool { return failsIn[head.State] })
	others := map[pds.Symbol][]pds.State{}
	for _, head := range holding {
		if byStates && !failsIn[head.State] {
			prop.States = append(prop.States, head.State)
		} else {
			others[head.Top] = append(others[head.Top], head.State)
		}
	}
	slices.Sort(prop.States)
	prop.States = slices.Clone(slices.Compact(prop.States))
	for _, top := range slices.Sorted(maps.Keys(others)) {
		onTop := emptyStack
		if top != pds.Bottom {
			onTop = &logic.Formula{Op: logic.Top, Args: termsOf(&f.flat.Symbols, []pds.Symbol{top})}
		}
		switch {
		case failsUnder[top]:
			f.guard.Reserve(formulaBytes * len(others[top]))
			inState := &logic.Formula{Op: logic.State, Args: termsOf(&f.flat.States, others[top])}
			prop.Bodies = append(prop.Bodies, &logic.Formula{Op: logic.And, Sub: []*logic.Formula{onTop, inState}})
		case top == pds.Bottom:
			prop.Bodies = append(prop.Bodies, onTop)
		default:
			prop.Symbols = append(prop.Symbols, top)
		}
	}
}
