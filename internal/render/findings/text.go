package findings

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/render/colour"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// lineWidth is where a list goes on in the next line. A single long value is never broken, so that it can be searched for.
const lineWidth = 100

// placesShown is how many places of a behaviour the text lists without Options.All.
var placesShown = map[scan.Level]int{scan.Routine: 3, scan.Common: 5, scan.Unusual: 10, scan.Rare: 20}

type text struct {
	w io.Writer
	Options
	rules   *scan.Rules
	ranking ranking

	started, afterBlock bool // a file with findings has an empty line on either side
}

func (t *text) File(result scan.Result) {
	var b strings.Builder
	isBlock := len(result.Findings) > 0
	if t.afterBlock || isBlock && t.started {
		b.WriteString("\n")
	}
	t.started, t.afterBlock = true, isBlock
	t.ranking.add(t.rules, result)

	fmt.Fprintf(&b, "%s: %s\n", t.Palette.Bold(source.Printable(result.Path)), t.outcome(result))
	shown := byTactic(t.rules, filter(result.Findings, func(f scan.Finding) bool { return t.All || isProminent(f) }))
	for i, one := range shown {
		if i == 0 || one.Tactic != shown[i-1].Tactic {
			fmt.Fprintf(&b, "  %s\n", t.Palette.Bold(source.Printable(one.tactic())))
		}
		t.behaviour(&b, one)
	}
	if folded := t.folded(result.Findings); folded != "" && !t.All {
		fmt.Fprintf(&b, "  %s\n", folded)
	}
	if result.Coverage != nil {
		writeList(&b, "  ", "coverage", coverage(*result.Coverage), t.Palette.Dim)
	}
	io.WriteString(t.w, b.String())
}

func (t *text) outcome(result scan.Result) string {
	found := t.Palette.Yellow(english.Plural(len(result.Findings), "finding", ""))
	paint := t.Palette.Red
	switch result.Status {
	case scan.OK:
		if len(result.Findings) == 0 {
			return "no finding"
		}
		return found
	case scan.Skipped:
		paint = t.Palette.Dim
	case scan.Unknown:
		paint = t.Palette.Yellow
	}
	status := paint(string(result.Status)) + ": " + source.Printable(result.Reason)
	if len(result.Findings) > 0 {
		return found + ", the rest " + status
	}
	return status
}

func (t *text) behaviour(b *strings.Builder, one behaviour) {
	fmt.Fprintf(b, "    %s\n", heading(t.Palette, one.Rule))
	findings := one.findings
	if most := placesShown[one.Level]; !t.All && len(findings) > most+1 {
		findings = mostInformative(one, most)
	}
	for _, finding := range findings {
		t.finding(b, one.Rule, finding)
	}
	if more := len(one.findings) - len(findings); more > 0 {
		fmt.Fprintf(b, "      %s\n", t.Palette.Dim(fmt.Sprintf("and %d more; --all shows them", more)))
	}
}

// mostInformative returns so many findings, and prefers those whose summary says something new.
func mostInformative(one behaviour, count int) []scan.Finding {
	var fresh, stale []scan.Finding
	said := map[string]bool{one.Blank(): true}
	for _, finding := range one.findings {
		if said[finding.Summary] {
			stale = append(stale, finding)
		} else {
			fresh, said[finding.Summary] = append(fresh, finding), true
		}
	}
	return slices.Concat(fresh, stale)[:count]
}

func (t *text) finding(b *strings.Builder, rule scan.Rule, finding scan.Finding) {
	var lines strings.Builder
	const indent = "        "
	if rule.Shows != "" && finding.Summary != rule.Blank() {
		fmt.Fprintf(&lines, "%s%s\n", indent, source.Printable(finding.Summary))
	}
	for _, call := range finding.Calls {
		writeList(&lines, indent, place(call), arguments(call), t.Palette.Dim)
	}
	if rule.Shows == "" {
		for _, value := range finding.Values() {
			fmt.Fprintf(&lines, "%s%s\n", indent, source.Printable(value))
		}
	}
	for _, mark := range marks(finding) {
		fmt.Fprintf(&lines, "%s%s\n", indent, t.Palette.Yellow(mark))
	}
	if len(finding.Way) > 0 {
		fmt.Fprintf(&lines, "%sthe way:\n", indent)
	}
	for _, step := range finding.Way {
		fmt.Fprintf(&lines, "%s  %v  %s%s\n", indent, step.Address, strings.Repeat("  ", min(step.Depth, 12)), t.step(step))
	}
	if lines.Len() > 0 {
		b.WriteString("      - " + strings.TrimPrefix(lines.String(), indent))
	}
}

func (t *text) step(step scan.Step) string {
	if step.Kind == scan.API {
		return t.Palette.Bold(source.Printable(step.Text))
	}
	return source.Printable(step.Text)
}

// folded returns the line that stands for the marked findings, if there are any.
func (t *text) folded(findings []scan.Finding) string {
	var parts []string
	for _, where := range []string{inRuntime, unreached} {
		some := filter(findings, func(f scan.Finding) bool { return f.IsMarked() && marks(f)[0] == where })
		if len(some) > 0 {
			parts = append(parts, fmt.Sprintf("%d %s (%s)", len(some), where, listed(names(rarestFirst(t.rules, some)), 3)))
		}
	}
	if parts == nil {
		return ""
	}
	return "shown only with --all: " + source.Printable(strings.Join(parts, ", "))
}

func (t *text) End(total Tally) {
	fmt.Fprintf(t.w, "\n%v\n", total)
	if total.Findings > 0 {
		fmt.Fprintln(t.w, scan.Notice)
	}
	t.ranking.write(t.w, t.Palette)
}

// writeList writes a head and its items, in as many lines as they need.
func writeList(b *strings.Builder, indent, head string, items []string, paint func(string) string) {
	line := source.Printable(head)
	if len(items) > 0 {
		line += ":"
	}
	for i, item := range items {
		if item = source.Printable(item); i < len(items)-1 {
			item += ","
		}
		if len(indent)+source.Width(line+" "+item) <= lineWidth {
			line += " " + item
			continue
		}
		b.WriteString(indent + paint(line) + "\n")
		line = "  " + item
	}
	b.WriteString(indent + paint(line) + "\n")
}

// heading returns a rule's name, title, level and identifiers, for one line of a terminal.
func heading(palette colour.Palette, rule scan.Rule) string {
	line := palette.Cyan(source.Printable(rule.Name))
	if rule.Title != "" {
		line += ": " + source.Printable(rule.Title)
	}
	if ids := rule.IDs(); len(ids) > 0 {
		line += " " + palette.Dim("["+source.Printable(strings.Join(ids, ", "))+"]")
	}
	return line + " " + paintLevel(palette, rule.Level, "("+rule.Level.String()+")")
}

func paintLevel(palette colour.Palette, level scan.Level, text string) string {
	switch level {
	case scan.Rare:
		return palette.Red(text)
	case scan.Unusual:
		return palette.Yellow(text)
	}
	return palette.Dim(text)
}
