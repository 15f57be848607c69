package pdaaal

import (
	"sync"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
)

// This file puts PDAAAL's two automata into a model: the final one as a
// proposition, the initial one as configurations or as rules that build them.

func (r *reader) problem(guard *limit.Guard) (*format.Result, error) {
	result := &format.Result{Format: format.PDAAAL, Model: r.model, Warnings: r.warnings}
	for _, a := range []*automaton{r.initial, r.final} {
		if a == nil {
			continue
		}
		if err := a.simplify(r.model.Symbols.Len(), guard); err != nil {
			return nil, err
		}
	}
	if r.final != nil {
		result.Question = question(declareFinal(r.model, r.final, guard))
		if r.final.isEmpty() {
			result.Warnings = append(result.Warnings, r.final.warning("the final automaton accepts no configuration"))
		}
	}
	if r.initial == nil {
		result.NoStart = &source.Error{File: r.model.File, Message: "this is only a part of a PDAAAL problem: " +
			"give its initial configurations with --initial FILE, and those to reach with --final FILE"}
		return result, nil
	}
	r.initial.trim()
	configs, listed := r.initial.list()
	if r.model.Init = configs; listed && len(configs) == 0 {
		result.Warnings = append(result.Warnings, r.initial.warning("the initial automaton accepts no configuration"))
	}
	if len(configs) != 1 {
		r.model.Builder = &pds.Builder{Needed: !listed, Build: sync.OnceValues(func() (*pds.Model, *logic.Formula) { return build(r.model, r.initial) })}
	}
	return result, nil
}

func (a *automaton) warning(message string) source.Warning {
	return source.Warning{File: a.file, Line: int(a.line), Message: message}
}

func question(final string) *logic.Check {
	formula := &logic.Formula{Op: logic.Finally, Sub: []*logic.Formula{{Op: logic.Prop, Name: final}}}
	return &logic.Check{
		Name:        "reachable",
		Description: "Can some initial configuration reach a final one?",
		Formula:     formula,
		Text:        formula.String(),
		SomeInitial: true,
	}
}

// declareFinal returns the name of the proposition.
func declareFinal(model *pds.Model, a *automaton, guard *limit.Guard) string {
	states := &model.States
	prop := format.UnusedName("pdaaal.final", func(name string) bool { return states.Has(name) || model.Symbols.Has(name) })
	final := &pds.Automaton{Initial: map[pds.State]pds.Node{}}
	var others pds.Names[pds.Node]
	for id, n := range a.nodes {
		guard.Spend(1 + len(n.edges))
		if n.isState {
			final.Initial[n.state] = pds.Node(id)
		} else {
			// In the native language, a node with the name of a control state is that state.
			n.name = format.UnusedName("final."+n.name, func(name string) bool { return states.Has(name) || others.Has(name) })
			others.Intern(n.name)
		}
		if n.accepting {
			final.Final = append(final.Final, pds.Node(id))
		}
		final.Nodes, final.Edges = format.AppendWithin(guard, final.Nodes, n.name), append(final.Edges, n.edges...)
	}
	model.Declare(prop).Automata = []*pds.Automaton{final}
	return prop
}
