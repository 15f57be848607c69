package syntax

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/pds"
	"github.com/bcaret/bcaret/internal/source"
)

// names sees to it that the names in formulas mean something in a model.
type names struct {
	model  *pds.Model
	defs   map[string]*declaration
	policy pds.Undeclared

	undeclared   []string
	isUndeclared map[string]bool

	// These are gathered at their first use.
	arities  map[string][]int
	callees  map[string]bool
	propArgs map[string]bool
}

func newNames(m *pds.Model, defs map[string]*declaration) names {
	return names{model: m, defs: defs, policy: m.Undeclared, isUndeclared: map[string]bool{}, arities: map[string][]int{}}
}

// unknown deals with a name that means nothing, as the policy says.
func (n *names) unknown(name string, pos source.Pos, message func() string) {
	switch {
	case n.policy == pds.UndeclaredIsError:
		fail(pos, "%s", message())
	case n.policy == pds.UndeclaredIsFalse && !n.isUndeclared[name]:
		n.isUndeclared[name] = true
		n.undeclared = append(n.undeclared, name)
	}
}

func has[ID ~int32](table *pds.Names[ID], name string) bool {
	_, known := table.Lookup(name)
	return known
}

func (n *names) needState(name string, pos source.Pos) {
	if !has(&n.model.States, name) {
		n.unknown(name, pos, func() string { return unknownState(n.model, name) })
	}
}

// needSymbol also lets the argument of a proposition pass, since a variable can have that value too.
func (n *names) needSymbol(name string, pos source.Pos) {
	if has(&n.model.Symbols, name) {
		return
	}
	if n.propArgs == nil {
		n.propArgs = map[string]bool{}
		for _, prop := range n.model.Props() {
			for _, arg := range prop.Args {
				n.propArgs[arg] = true
			}
		}
	}
	if !n.propArgs[name] {
		n.unknown(name, pos, func() string { return unknownSymbol(n.model, name) })
	}
}

func (n *names) needCallee(name string, pos source.Pos) {
	if n.policy == pds.UndeclaredIsQuietlyFalse || has(&n.model.Symbols, name) {
		return
	}
	if n.callees == nil {
		n.callees = map[string]bool{}
		for id := range pds.RuleID(len(n.model.Rules)) {
			for _, callee := range n.model.Callees(id) {
				n.callees[callee] = true
			}
		}
	}
	if !n.callees[name] {
		n.unknown(name, pos, func() string {
			return "no call has a callee named " + cite(name) + didYouMean(name, maps.Keys(n.callees), namesOf(&n.model.Symbols))
		})
	}
}

func (n *names) needProp(e *expr) {
	if arities := n.aritiesOf(e.name); len(arities) > 0 {
		if !slices.Contains(arities, len(e.sub)) {
			fail(e.pos, "the proposition %s takes %s, but here it has %d", cite(e.name), countArguments(arities[0]), len(e.sub))
		}
		return
	}
	if len(e.sub) == 0 && (has(&n.model.States, e.name) || has(&n.model.Symbols, e.name)) {
		return
	}
	// Under any policy, an unfinished formula must not pass for a false proposition.
	if !e.quoted && (isUnaryWord(e.name) || slices.Contains([]string{"not", "and", "or", "exists", "forall"}, e.name)) {
		fail(e.pos, "`%s` lacks an operand, and the model has no proposition of that name", e.name)
	}
	n.unknown(e.name, e.pos, func() string { return n.unknownProp(e) })
}

func (n *names) aritiesOf(name string) []int {
	arities, known := n.arities[name]
	if props := n.model.PropsNamed(name); !known && len(props) > 0 {
		for _, prop := range props {
			if !slices.Contains(arities, len(prop.Args)) {
				arities = append(arities, len(prop.Args))
			}
		}
		n.arities[name] = arities
	}
	return arities
}

func (n *names) unknownProp(e *expr) string {
	var props []string
	for _, prop := range n.model.Props() {
		props = append(props, prop.Name)
	}
	declared := []iter.Seq[string]{slices.Values(props), maps.Keys(n.defs)}
	builtIn := slices.Values([]string{"state", "top", "stack", "call", "ret", "hang", "contains"})
	if len(e.sub) > 0 {
		return "there is no proposition or def named " + cite(e.name) + didYouMean(e.name, append(declared, builtIn)...)
	}
	message := cite(e.name) + " is not a proposition, a def, a control state or a stack symbol"
	if op := atomOps[e.name]; op == logic.Call || op == logic.Ret || op == logic.Hang {
		return message + "; did you mean `" + e.name + "()`?"
	}
	truth := slices.Values([]string{"true", "false"})
	return message + didYouMean(e.name, append(declared, namesOf(&n.model.States), namesOf(&n.model.Symbols), truth)...)
}

func unknownState(m *pds.Model, name string) string {
	if has(&m.Symbols, name) {
		return cite(name) + " is a stack symbol, not a control state"
	}
	return "the model has no control state " + cite(name) + didYouMean(name, namesOf(&m.States))
}

func unknownSymbol(m *pds.Model, name string) string {
	if has(&m.States, name) {
		return cite(name) + " is a control state, not a stack symbol"
	}
	return "the model has no stack symbol " + cite(name) + didYouMean(name, namesOf(&m.Symbols))
}

func namesOf[ID ~int32](table *pds.Names[ID]) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, name := range table.All() {
			if !yield(name) {
				return
			}
		}
	}
}

// didYouMean returns the end of a message about a name: the nearest known one, if any is near.
func didYouMean(name string, known ...iter.Seq[string]) string {
	near, found := nearest(name, known...)
	switch {
	case !found:
		return ""
	case slices.Equal(strings.Fields(name), strings.Fields(near)):
		return "; " + cite(near) + " differs only in its spaces, perhaps by a no-break space"
	}
	return "; did you mean " + cite(near) + "?"
}
