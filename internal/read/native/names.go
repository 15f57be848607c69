package native

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
)

// names sees to it that the names in formulas mean something in a model.
type names struct {
	model   *pds.Model
	dialect *Dialect
	defs    map[string]*declaration
	policy  pds.Undeclared

	undeclared   []string
	isUndeclared map[string]bool
	doubts       []*source.Error
	doubted      map[string]bool

	// These are gathered at their first use.
	arities  map[string][]int
	callees  map[string]bool
	facts    *ruleFacts
	declared map[*pds.Prop]bool
	propArgs map[string]bool
	oddNames map[string]bool // the looks of the names that have invisible characters
}

func newNames(m *pds.Model, dialect *Dialect, defs map[string]*declaration) names {
	return names{
		model: m, dialect: dialect, defs: defs, policy: m.Undeclared,
		isUndeclared: map[string]bool{}, doubted: map[string]bool{}, arities: map[string][]int{},
	}
}

// unknown deals with a name that means nothing, as the policy says.
func (n *names) unknown(name string, pos source.Pos, message func() string) {
	switch {
	case n.policy == pds.UndeclaredIsError:
		fail(pos, "%s", message())
	case n.hasLookalike(name):
		fail(pos, "%s is not the model's name that looks the same: %s", Cite(name), onlyLooksAlike)
	case n.policy == pds.UndeclaredIsFalse && !n.isUndeclared[name]:
		n.isUndeclared[name] = true
		n.undeclared = append(n.undeclared, name)
	}
}

// hasLookalike reports whether the model has a name that only invisible characters tell from this one.
func (n *names) hasLookalike(name string) bool {
	m, plain := n.model, looks(name)
	if plain != name {
		return m.States.Has(plain) || m.Symbols.Has(plain) || len(m.PropsNamed(plain)) > 0
	}
	if !strings.Contains(name, " ") {
		return false
	}
	if n.oddNames == nil {
		n.oddNames = map[string]bool{}
		for _, known := range []iter.Seq[string]{namesOf(&m.States), namesOf(&m.Symbols), n.propNames} {
			for other := range known {
				if looks(other) != other {
					n.oddNames[looks(other)] = true
				}
			}
		}
	}
	return n.oddNames[name]
}

func (n *names) propNames(yield func(string) bool) {
	for _, prop := range n.model.Props() {
		if !yield(prop.Name) {
			return
		}
	}
}

// isKnown reports whether a name is that of a proposition, a control state or a stack symbol.
func (n *names) isKnown(name string) bool {
	return n.model.States.Has(name) || n.model.Symbols.Has(name) || len(n.model.PropsNamed(name)) > 0
}

func (n *names) needState(name string, pos source.Pos) {
	if !n.model.States.Has(name) {
		n.unknown(name, pos, func() string { return unknownState(n.model, name) })
	}
}

func (n *names) needProcedure(name string, pos source.Pos) {
	if !n.model.Symbols.Has(name) {
		fail(pos, "the program has no procedure named %s%s", Cite(name), NearestIn(&n.model.Symbols, name))
	}
}

// needSymbol also lets the argument of a proposition pass, since a variable can have that value too.
func (n *names) needSymbol(name string, pos source.Pos) {
	if !n.isConstant(name) {
		n.unknown(name, pos, func() string { return unknownSymbol(n.model, name) })
	}
}

func (n *names) isConstant(name string) bool {
	if n.model.Symbols.Has(name) {
		return true
	}
	if n.propArgs == nil {
		n.propArgs = map[string]bool{}
		for _, prop := range n.model.Props() {
			for _, arg := range prop.Args {
				n.propArgs[arg] = true
			}
		}
	}
	return n.propArgs[name]
}

func (n *names) needCallee(name string, pos source.Pos) {
	if n.policy == pds.UndeclaredIsQuietlyFalse || n.model.Symbols.Has(name) {
		return
	}
	if !n.calleeNames()[name] {
		n.unknown(name, pos, func() string {
			return "no call has a callee named " + Cite(name) + DidYouMean(name, maps.Keys(n.callees), namesOf(&n.model.Symbols))
		})
	}
}

// calleeNames returns the `as` names of the model's calls.
func (n *names) calleeNames() map[string]bool {
	if n.callees == nil {
		n.callees = map[string]bool{}
		for id := range pds.RuleID(len(n.model.Rules)) {
			for _, callee := range n.model.Callees(id) {
				n.callees[callee] = true
			}
		}
	}
	return n.callees
}

func (n *names) needProp(e *expr) {
	arities := n.aritiesOf(e.name)
	switch {
	case len(arities) > 0 && (len(e.sub) > 0 || slices.Contains(arities, 0)):
	case len(arities) > 0:
		n.unknown(e.name, e.pos, func() string { return wrongArity(e.name, arities[0], 0) })
	case len(e.sub) == 0 && !n.dialect.isProgram() && (n.model.States.Has(e.name) || n.model.Symbols.Has(e.name)):

	// Under any policy, a malformed formula must not pass for a false proposition.
	case !e.quoted && operatorWord.MatchString(e.name):
		fail(e.pos, "`%s` lacks an operand, and the model has no proposition of that name", e.name)
	case !e.quoted && len(e.sub) == 1 && (unaryOps[e.name].Temporal() || gluedOperators.MatchString(e.name)):
		fail(e.pos, "%s", misspeltOperator(e.name))
	default:
		n.unknown(e.name, e.pos, func() string { return n.unknownProp(e) })
		n.doubtGlued(e)
	}
}

func wrongArity(name string, declared, written int) string {
	return fmt.Sprintf("the proposition %s takes %s, but here it has %d", Cite(name), CountArguments(declared), written)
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
	declared := []iter.Seq[string]{n.propNames, maps.Keys(n.defs)}
	if n.dialect != nil {
		declared = append(declared, n.dialect.Scope.Names())
	}
	builtIn := slices.Values([]string{"state", "top", "stack", "call", "ret", "hang", "contains"})
	if spaced := n.unglued(e); spaced != "" {
		return Cite(e.name) + " means nothing in the model; did you mean `" + spaced + "`?"
	}
	if n.dialect.isProgram() && n.model.Symbols.Has(e.name) {
		return fmt.Sprintf("%s is a procedure; write call(%s) where it is called, or top(%[2]s) while it runs", Cite(e.name), logic.Quote(e.name))
	}
	if len(e.sub) > 0 {
		return "there is no proposition or def named " + Cite(e.name) + DidYouMean(e.name, append(declared, builtIn)...)
	}
	message := Cite(e.name) + " is not a proposition, a def, a control state or a stack symbol"
	if n.dialect.isProgram() {
		message = Cite(e.name) + " is not a variable, a label, a prop or a def"
	}
	if op := atomOps[e.name]; op == logic.Call || op == logic.Ret || op == logic.Hang {
		return message + "; did you mean `" + e.name + "()`?"
	}
	truth := slices.Values([]string{"true", "false"})
	if !n.dialect.isProgram() {
		declared = append(declared, namesOf(&n.model.States), namesOf(&n.model.Symbols))
	}
	return message + DidYouMean(e.name, append(declared, truth)...)
}
