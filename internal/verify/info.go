package verify

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/program/explicit"
)

// A Reach says what the runs of a model get to.
type Reach struct {
	StuckHeads []pds.Config // of a model without variables: the heads without a rule
	Untaken    []pds.RuleID // of the model's Outline: the rules that no run takes

	// Of a model with variables:
	Heads, Steps int
	Growth       string   // the variables that take the most values
	Stuck        []string // why runs get stuck, with the places

	// Of a program:
	Failing, Unreached []*program.Point
}

// Flow returns the control flow of a model that is a program, or else nil.
func (m *Model) Flow() *program.Flow {
	if generator, ok := m.Generator.(*explicit.Generator); ok {
		return generator.Flow
	}
	return nil
}

// Outline returns the rules as they are written, without any guards. A program has none.
func (m *Model) Outline() *pds.Model {
	if guarded, ok := m.Generator.(pds.Guarded); ok {
		return guarded.Skeleton()
	}
	return m.Model
}

// Reach explores the whole model.
func (m *Model) Reach(ctx context.Context) (*Reach, error) {
	if m.Generator == nil {
		session, err := m.Open(ctx, Options{})
		if err != nil {
			return nil, err
		}
		return &Reach{StuckHeads: session.Graph.StuckHeads(), Untaken: session.Graph.UnreachableRules()}, nil
	}
	graph, err := exploreAll(ctx, m.Model, nil, 0)
	if err != nil {
		return nil, err
	}
	explored, stuck := graph.Model(), graph.StuckHeads()
	reach := &Reach{
		Heads: graph.Size(), Steps: len(explored.Rules), Growth: explored.Expansion.Growth(),
		Stuck: reasonsFor(explored.Expansion, stuck), Untaken: untakenRules(m.Outline(), explored),
	}
	if x, ok := explored.Expansion.(*explicit.Expansion); ok {
		reach.Failing, reach.Unreached = x.Coverage(headsOf(explored, stuck))
	}
	return reach, nil
}

func reasonsFor(x pds.Expansion, stuck []pds.Config) []string {
	reasons := map[string]bool{}
	for _, config := range stuck {
		reasons[x.Stuck(config.Head())] = true
	}
	delete(reasons, "")
	// Each starts with "file:line: ", so the shorter place has the earlier line.
	return slices.SortedFunc(maps.Keys(reasons), func(a, b string) int {
		return cmp.Or(strings.Index(a, ": ")-strings.Index(b, ": "), strings.Compare(a, b))
	})
}

func headsOf(explored *pds.Model, stuck []pds.Config) iter.Seq[pds.Head] {
	return func(yield func(pds.Head) bool) {
		for _, rule := range explored.Rules {
			if !yield(pds.Head{State: rule.From, Top: rule.Top}) {
				return
			}
		}
		for _, config := range stuck {
			if !yield(config.Head()) {
				return
			}
		}
	}
}

// untakenRules knows a written rule by its line and its names, which is all that its steps keep of it.
func untakenRules(outline, explored *pds.Model) (untaken []pds.RuleID) {
	if len(outline.Rules) == 0 {
		return nil
	}
	shape := func(m *pds.Model, id pds.RuleID) string {
		rule := m.Rules[id]
		text := fmt.Sprint(rule.Line, m.Location(rule.From), m.Location(rule.To), m.Frame(rule.Top))
		for _, symbol := range m.Push(id) {
			text += fmt.Sprint(" ", m.Frame(symbol))
		}
		return text
	}
	taken := map[string]bool{}
	for id := range pds.RuleID(len(explored.Rules)) {
		taken[shape(explored, id)] = true
	}
	for id := range pds.RuleID(len(outline.Rules)) {
		if !taken[shape(outline, id)] {
			untaken = append(untaken, id)
		}
	}
	return untaken
}
