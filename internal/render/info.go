package render

import (
	"fmt"
	"io"

	"github.com/dustin/go-humanize"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/render/colour"
)

// Info describes a model, in two parts: what can be read off it, and what takes exploring.
type Info struct {
	Out     io.Writer
	Palette colour.Palette
	Model   *pds.Model
	All     bool // list everything, not only the start of a long list
}

// listed is how much of a list is shown without Info.All.
const listed = 10

// Contents writes the model's sizes, and lists what it declares.
func (in Info) Contents(format string, checks []logic.Check) {
	m := in.Model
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
	in.fact("model", m.File)
	in.fact("format", format)
	in.fact("control states", number(m.States.Len()))
	in.fact("stack symbols", number(m.Symbols.Len()))
	in.fact("rules", rules+")")
	in.list("initial configurations", len(m.Init), func(i int) string { return ShortConfig(m, m.Init[i]) })
	props := m.Props()
	in.list("propositions", len(props), func(i int) string { return propHead(props[i]) })
	in.list("checks", len(checks), func(i int) string { return checks[i].Name })
}

// Reach lists the reachable heads without a rule, and the rules that no run takes.
func (in Info) Reach(stuck []pds.Config, unreachable []pds.RuleID) {
	m := in.Model
	in.list("stuck heads", len(stuck), func(i int) string { return m.FormatConfig(stuck[i]) })
	in.list("unreachable rules", len(unreachable), func(i int) string {
		id := unreachable[i]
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

func (in Info) list(name string, length int, item func(int) string) {
	in.fact(name, number(length))
	for i := range length {
		if i == listed && length > listed+1 && !in.All {
			fmt.Fprintf(in.Out, "  %s\n", in.Palette.Dim("… and "+number(length-i)+" more (--all lists them)"))
			return
		}
		fmt.Fprintf(in.Out, "  %s\n", source.Printable(item(i)))
	}
}

func propHead(prop *pds.Prop) string {
	f := logic.Formula{Op: logic.Prop, Name: prop.Name}
	for _, arg := range prop.Args {
		f.Args = append(f.Args, logic.Term{Name: arg})
	}
	return f.String()
}

func number(n int) string { return humanize.Comma(int64(n)) }
