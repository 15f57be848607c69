package native

import (
	"maps"
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
)

// maxDoubts keeps the warnings readable, and their search for near names quick.
const maxDoubts = 10

// doubt notes a warning, once for each topic.
func (n *names) doubt(topic string, pos source.Pos, message func() string) {
	if len(n.doubts) < maxDoubts && !n.doubted[topic] {
		n.doubted[topic] = true
		n.doubts = append(n.doubts, pos.Errorf("%s", message()))
	}
}

// doubtArguments looks at the use of a proposition. Undeclared arguments only
// make it false, but the wrong number of them, or one that is no constant at all, is most likely a mistake.
func (n *names) doubtArguments(f *logic.Formula) {
	arities := n.aritiesOf(f.Name)
	if n.policy == pds.UndeclaredIsQuietlyFalse || len(arities) == 0 || len(f.Args) == 0 {
		return
	}
	if !slices.Contains(arities, len(f.Args)) {
		n.doubt("arity "+f.Name, f.Pos, func() string { return wrongArity(f.Name, arities[0], len(f.Args)) + ", so it is false" })
		return
	}
	for _, t := range f.Args {
		if !t.Variable && !n.isConstant(t.Name) {
			n.doubt("constant "+t.Name, t.Pos, func() string {
				return "the model has no constant " + Cite(t.Name) + ", so " + Cite(f.Name) + " is false of it" +
					DidYouMean(t.Name, maps.Keys(n.propArgs), namesOf(&n.model.Symbols))
			})
		}
	}
}

// doubtGlued looks for a missing space in an unknown name, which was taken to be false.
func (n *names) doubtGlued(e *expr) {
	if spaced := n.unglued(e); spaced != "" {
		n.doubt("glued "+e.name, e.pos, func() string {
			return Cite(e.name) + " is read as one name, which is false; did you mean `" + spaced + "`?"
		})
	}
}

// doubtBuiltIn looks for a def that a built-in atom hides.
func (n *names) doubtBuiltIn(e *expr) {
	_, isBuiltIn := atomOps[e.name]
	if def := n.defs[e.name]; isBuiltIn && def != nil && len(def.params) > 0 {
		n.doubt("built-in "+e.name, e.pos, func() string {
			return "this is the built-in " + Cite(e.name) + "; for the def of that name, put the name in quotes"
		})
	}
}

// doubtAutomaton looks for an automaton that cannot start.
func (n *names) doubtAutomaton(written *automaton, a *pds.Automaton) {
	if len(a.Initial) == 0 && len(a.Edges) > 0 && n.policy != pds.UndeclaredIsQuietlyFalse {
		n.doubt("automaton "+written.name, written.pos, func() string {
			return "no state of the automaton " + Cite(written.name) + " is a control state, so it accepts nothing; " +
				unknownState(n.model, written.edges[0].from)
		})
	}
}
