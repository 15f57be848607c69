package verify

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/flat"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/explicit"
	"github.com/bcaret/bcaret/internal/read/native"
)

// Flatten returns the reachable part of a model with variables as rules, and
// formulas that have the same verdicts on it. A model of rules stays as it is.
func Flatten(ctx context.Context, m *pds.Model, formulas []*logic.Formula) (*pds.Model, []*logic.Formula, error) {
	if m.Generator == nil {
		return m, formulas, nil
	}
	graph, err := exploreAll(ctx, m, append(slices.Clip(formulas), pds.Faithful))
	if err != nil {
		return nil, nil, err
	}
	return flat.Model(ctx, graph.Model(), graph.StuckHeads(), formulas)
}

// exploreAll explores a model. If a limit stops that, the error names the variables that grew.
func exploreAll(ctx context.Context, m *pds.Model, formulas []*logic.Formula) (*summary.Graph, error) {
	var expansion pds.Expansion
	graph, err := summary.Explore(ctx, m, m.Init, summary.Options{
		Formulas: formulas,
		Watch:    func(p summary.Progress) { expansion = p.Model.Expansion },
	})
	if errors.As(err, new(*limit.Error)) && expansion != nil {
		if growth := expansion.Growth(); growth != "" {
			err = fmt.Errorf("%w while listing all that the model can reach; the most values were taken by %s", err, growth)
		}
	}
	return graph, err
}

// FlowOf returns the control flow of a model that is a program, or else nil.
func FlowOf(m *pds.Model) *program.Flow {
	if generator, ok := m.Generator.(*explicit.Generator); ok {
		return generator.Flow
	}
	return nil
}

// WriteRules writes a model with its checks in the native language of rules, where they have the same verdicts.
func WriteRules(ctx context.Context, w io.Writer, m *pds.Model, checks []logic.Check, fairness []logic.Fairness) error {
	if m.Generator == nil {
		return native.Print(w, m, checks, fairness...)
	}
	checks, fairness = slices.Clone(checks), slices.Clone(fairness)
	var places []**logic.Formula
	for i := range checks {
		places = append(places, &checks[i].Formula)
	}
	for i := range fairness {
		if places = append(places, &fairness[i].Often); fairness[i].Premise != nil {
			places = append(places, &fairness[i].Premise)
		}
	}
	var formulas []*logic.Formula
	for _, place := range places {
		formulas = append(formulas, *place)
	}
	rules, formulas, err := Flatten(ctx, m, append(formulas, namedAtoms(m)...))
	if err != nil {
		return err
	}
	for i, place := range places {
		*place = formulas[i]
	}
	if _, err := io.WriteString(w, flatOpening); err != nil {
		return err
	}
	return native.Print(w, rules, checks, fairness...)
}

const flatOpening = `# The reachable part of a model with variables. A state holds the globals, and a
# symbol holds a place with its locals. A variable that a name leaves out has the
# least value of its type, or waits in a symbol below, or is never read again.

`

// namedAtoms returns the atoms that a later formula may want: the model's propositions, and a program's labels.
func namedAtoms(m *pds.Model) (atoms []*logic.Formula) {
	for _, prop := range m.Props() {
		atom := &logic.Formula{Op: logic.Prop, Name: prop.Name}
		for _, arg := range prop.Args {
			atom.Args = append(atom.Args, logic.Term{Name: arg})
		}
		atoms = append(atoms, atom)
	}
	flow := FlowOf(m)
	if flow == nil {
		return atoms
	}
	conditions := []logic.Condition{program.Failed, program.Thrown, program.Finished}
	for _, point := range flow.Points {
		for _, label := range point.Labels {
			conditions = append(conditions, program.Label{Name: label})
		}
	}
	for _, condition := range conditions {
		atoms = append(atoms, &logic.Formula{Op: logic.Test, Condition: condition})
	}
	return atoms
}

// Write writes the model and its checks in the native language.
func (m *Model) Write(ctx context.Context, w io.Writer) error {
	return WriteRules(ctx, w, m.Model, m.Checks, m.Fairness)
}
