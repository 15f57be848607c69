package render

import (
	"fmt"
	"io"

	"github.com/dustin/go-humanize"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/render/colour"
	"github.com/bcaret/bcaret/internal/verify"
)

// Info describes a model, in two parts: what can be read off it, and what takes exploring.
type Info struct {
	Out     io.Writer
	Palette colour.Palette
	Model   *verify.Model
	All     bool // list everything, not only the start of a long list
}

// listed is how much of a list is shown without Info.All.
const listed = 10

// Contents writes the model's sizes, and lists what it declares.
func (in Info) Contents() {
	m := in.Model
	in.fact("model", m.File)
	in.fact("format", m.Format)
	if flow := m.Flow(); flow != nil {
		in.program(flow)
	} else {
		in.rules(m.Outline())
	}
	if guarded, ok := m.Generator.(pds.Guarded); ok {
		list(in, "variables", guarded.Declarations(), asIs)
	}
	list(in, "propositions", m.Props(), propHead)
	if len(m.Fairness) > 0 {
		list(in, "fairness statements", m.Fairness, func(f logic.Fairness) string { return f.Text })
	}
	list(in, "checks", m.Checks, func(c logic.Check) string { return c.Name })
}

func (in Info) program(flow *program.Flow) {
	list(in, "global variables", flow.Globals, (*program.Var).String)
	list(in, "procedures", flow.Procs, (*program.Proc).Signature)
	in.fact("statements", number(len(flow.Points)-len(flow.Procs))) // the end of a body is none
}

func (in Info) rules(m *pds.Model) {
	var kinds [pds.Ret + 1]int
	wildcards := 0
	for _, rule := range m.Rules {
		if kinds[rule.Kind]++; rule.Top == pds.Any {
			wildcards++
		}
	}
	rules := fmt.Sprintf("%s (%s call, %s ret, %s int", number(len(m.Rules)), number(kinds[pds.Call]), number(kinds[pds.Ret]), number(kinds[pds.Int]))
	if wildcards > 0 {
		rules += "; " + number(wildcards) + " with a wildcard"
	}
	in.fact("control states", number(m.States.Len()))
	in.fact("stack symbols", number(m.Symbols.Len()))
	in.fact("rules", rules+")")
	if m.Builder != nil && m.Builder.Needed {
		in.fact("initial configurations", "too many to list")
		return
	}
	list(in, "initial configurations", m.Init, func(c pds.Config) string { return ShortConfig(m, c) })
}

// Reach lists where runs get stuck, and what none of them reaches.
func (in Info) Reach(reach *verify.Reach) {
	m := in.Model.Outline()
	if in.Model.Generator == nil {
		list(in, "stuck heads", reach.StuckHeads, m.FormatConfig)
	} else {
		in.fact("explored", number(reach.Heads)+" positions, "+number(reach.Steps)+" steps")
		if reach.Growth != "" {
			in.fact("most values", reach.Growth)
		}
		list(in, "can get stuck", reach.Stuck, asIs)
	}
	if in.Model.Flow() != nil {
		list(in, "can err", reach.Failing, statementAt)
		list(in, "unreachable statements", reach.Unreached, statementAt)
		return
	}
	list(in, "unreachable rules", reach.Untaken, func(id pds.RuleID) string {
		rule := m.Rules[id]
		text := fmt.Sprintf("%s -%v-> %s", m.FormatConfig(pds.Config{State: rule.From, Stack: []pds.Symbol{rule.Top}}),
			rule.Kind, ShortConfig(m, pds.Config{State: rule.To, Stack: m.Push(id)}))
		if rule.Line > 0 {
			return fmt.Sprintf("line %d: %s", rule.Line, text)
		}
		return text
	})
}

func (in Info) fact(name, value string) {
	fmt.Fprintf(in.Out, "%s %s\n", in.Palette.Bold(fmt.Sprintf("%-23s", name+":")), source.Printable(value))
}

func list[T any](in Info, name string, items []T, spell func(T) string) {
	length := len(items)
	in.fact(name, number(length))
	for i, item := range items {
		if i == listed && length > listed+1 && !in.All {
			fmt.Fprintf(in.Out, "  %s\n", in.Palette.Dim("… and "+number(length-i)+" more (--all lists them)"))
			return
		}
		fmt.Fprintf(in.Out, "  %s\n", source.Printable(spell(item)))
	}
}

func asIs(text string) string { return text }

func statementAt(point *program.Point) string {
	return fmt.Sprintf("line %d: %s", point.Line, point.Statement())
}

func propHead(prop *pds.Prop) string {
	f := logic.Formula{Op: logic.Prop, Name: prop.Name}
	for _, arg := range prop.Args {
		f.Args = append(f.Args, logic.Term{Name: arg})
	}
	return f.String()
}

func number(n int) string { return humanize.Comma(int64(n)) }
