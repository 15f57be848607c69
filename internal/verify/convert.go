package verify

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/flat"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/native"
)

// flatten returns the reachable part of a model with variables as a model of rules, with
// checks and fairness that have the same verdicts there, and with propositions for some atoms.
// It fails with errTooLarge past a budget of heads, unless that is 0.
func (m *Model) flatten(ctx context.Context, checks []logic.Check, atoms []*logic.Formula, budget int) (*Model, error) {
	result := &Model{Format: m.Format, Checks: slices.Clone(checks), Fairness: slices.Clone(m.Fairness), Missing: m.Missing}
	var places []**logic.Formula
	for i := range result.Checks {
		places = append(places, &result.Checks[i].Formula)
	}
	for i, fairness := range result.Fairness {
		if places = append(places, &result.Fairness[i].Often); fairness.Premise != nil {
			places = append(places, &result.Fairness[i].Premise)
		}
	}
	var formulas []*logic.Formula
	for _, place := range places {
		formulas = append(formulas, *place)
	}
	formulas = append(formulas, atoms...)
	graph, err := exploreAll(ctx, m.Model, append(slices.Clip(formulas), pds.Faithful), budget)
	if err != nil {
		return nil, err
	}
	if result.Model, formulas, err = flat.Model(ctx, graph.Model(), graph.StuckHeads(), formulas); err != nil {
		return nil, err
	}
	for i, place := range places {
		*place = formulas[i]
	}
	return result, nil
}

var errTooLarge = errors.New("the model is too large")

// exploreAll explores a model with variables, apart from the graphs that checks share.
func exploreAll(ctx context.Context, m *pds.Model, formulas []*logic.Formula, budget int) (*summary.Graph, error) {
	var expanded *pds.Model
	graph, err := summary.Explore(ctx, m, nil, summary.Options{
		Formulas: formulas, Budget: budget, Watch: func(p summary.Progress) { expanded = p.Model },
	})
	if err != nil {
		return nil, withGrowth(err, growthOf(expanded))
	}
	if graph.Partial() {
		return nil, errTooLarge
	}
	return graph, nil
}

// ForSat returns the model of rules and the check to give to Sat. Of a small model with variables, that is the reachable part.
// The names are those of Write, unless the check reads other variables than the model's own do.
func (m *Model) ForSat(ctx context.Context, c logic.Check) (*Model, logic.Check, error) {
	const maxHeads = 20_000
	if m.Generator == nil {
		return m, c, nil
	}
	rules, err := m.flatten(ctx, append(slices.Clip(m.Checks), c), m.namedAtoms(), maxHeads)
	if errors.Is(err, errTooLarge) {
		err = &source.Error{File: m.File, Message: "sat lists configurations one by one, and this model reaches too many values for that; " +
			"give its variables smaller ranges, or ask `bcaret check`"}
	}
	if err != nil {
		return nil, c, err
	}
	return rules, rules.Checks[len(m.Checks)], nil
}

// Write writes the model and its checks in the native language of rules, where they have the same verdicts.
func (m *Model) Write(ctx context.Context, w io.Writer) error {
	if m.Generator != nil {
		var err error
		if m, err = m.flatten(ctx, m.Checks, m.namedAtoms(), 0); err != nil {
			return err
		}
		if _, err := io.WriteString(w, flatOpening); err != nil {
			return err
		}
	}
	o, checks, err := m.asWritten(Options{}, m.Checks)
	if err != nil {
		return err
	}
	return native.Print(w, o.rules, checks, m.Fairness...)
}

const flatOpening = `# The reachable part of a model with variables. A state holds the globals, and a
# symbol holds a place with its locals. A variable that a name leaves out has the
# least value of its type, or waits in a symbol below, or is never read again.

`

// namedAtoms returns the atoms that a later formula may want: the model's propositions, and a program's labels.
func (m *Model) namedAtoms() (atoms []*logic.Formula) {
	for _, prop := range m.Props() {
		atom := &logic.Formula{Op: logic.Prop, Name: prop.Name}
		for _, arg := range prop.Args {
			atom.Args = append(atom.Args, logic.Term{Name: arg})
		}
		atoms = append(atoms, atom)
	}
	flow := m.Flow()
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
