package findings

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/render/colour"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// lineWidth is where a list of arguments goes on in the next line, if the output is no terminal.
const lineWidth = 100

// deepestIndent bounds how far a step of a way is moved to the right.
const deepestIndent = 12

// placesShown is how many places of a behaviour the text lists without Options.All. A rule without a level has all listed.
var placesShown = map[scan.Level]int{scan.Routine: 2, scan.Common: 5, scan.Unusual: 10, scan.Rare: 20}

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

	shown := filter(result.Findings, func(f scan.Finding) bool { return t.All || isProminent(f) })
	fmt.Fprintf(&b, "%s: %s\n", t.Palette.Bold(source.Printable(result.Path)), t.outcome(result, len(shown)))
	t.behaviours(&b, byTactic(t.rules, shown))
	if folded := t.folded(result.Findings); folded != "" && !t.All {
		fmt.Fprintf(&b, "  %s\n", folded)
	}
	if c := result.Coverage; c != nil {
		fmt.Fprintf(&b, "  %s\n", t.Palette.Dim("coverage: "+strings.Join(codeCoverage(*c), ", ")))
		if more := otherCoverage(*c); more != nil {
			fmt.Fprintf(&b, "    %s\n", t.Palette.Dim(strings.Join(more, ", ")))
		}
	}
	io.WriteString(t.w, fit(b.String(), t.Width))
}

func (t *text) outcome(result scan.Result, shown int) string {
	found := t.Palette.Yellow(english.Plural(shown, "finding", ""))
	if shown == 0 {
		found = "findings only in its runtime or in unreached code"
	}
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

// behaviours has no headings unless some rule names a tactic.
func (t *text) behaviours(b *strings.Builder, all []behaviour) {
	if !slices.ContainsFunc(all, func(one behaviour) bool { return one.Tactic != "" }) {
		for _, one := range all {
			t.behaviour(b, "  ", one)
		}
		return
	}
	for i, one := range all {
		if i == 0 || one.Tactic != all[i-1].Tactic {
			fmt.Fprintf(b, "  %s\n", t.Palette.Bold(source.Printable(one.tactic())))
		}
		t.behaviour(b, "    ", one)
	}
}

func (t *text) behaviour(b *strings.Builder, indent string, one behaviour) {
	fmt.Fprintf(b, "%s%s\n", indent, heading(t.Palette, one.Rule))
	findings := one.findings
	if most, isBounded := placesShown[one.Level]; isBounded && !t.All && len(findings) > most+1 {
		findings = mostInformative(one, most)
	}
	for _, finding := range findings {
		bullet := "  - "
		for _, line := range t.finding(one.Rule, finding, cmp.Or(t.Width, lineWidth)-len(indent+bullet)) {
			b.WriteString(indent + bullet + line + "\n")
			bullet = "    "
		}
	}
	if more := len(one.findings) - len(findings); more > 0 {
		fmt.Fprintf(b, "%s  %s\n", indent, t.Palette.Dim(fmt.Sprintf("and %d more; --all shows them", more)))
	}
}

// mostInformative returns so many findings, and prefers those whose summary says something new.
func mostInformative(one behaviour, count int) []scan.Finding {
	var fresh, stale []scan.Finding
	said := map[string]bool{one.Heading(): true}
	for _, finding := range one.findings {
		if said[finding.Summary] {
			stale = append(stale, finding)
		} else {
			fresh, said[finding.Summary] = append(fresh, finding), true
		}
	}
	return slices.Concat(fresh, stale)[:count]
}

// finding returns the lines of one place. A rule without a sentence shows its chain of calls and its bindings instead.
func (t *text) finding(rule scan.Rule, finding scan.Finding, width int) (lines []string) {
	switch {
	case rule.Shows == "" && len(finding.Calls) > 0:
		lines = append(lines, source.Printable(chain(finding.Calls)))
	case rule.Shows != "" && finding.Summary != rule.Heading():
		lines = append(lines, source.Printable(finding.Summary))
	}
	if rule.Shows == "" {
		for _, value := range finding.Values() {
			lines = append(lines, source.Printable(value))
		}
	}
	for _, call := range finding.Calls {
		if rule.Shows != "" || callLine(call) != call.String() {
			for _, line := range wrapList(place(call), call.Notable(), width) {
				lines = append(lines, t.Palette.Dim(line))
			}
		}
	}
	for _, mark := range marks(finding) {
		lines = append(lines, t.Palette.Yellow(mark))
	}
	if finding.RefinedBy != "" {
		lines = append(lines, t.Palette.Dim(source.Printable(finding.RefinedBy)+" says more about it"))
	}
	if t.Explain && len(finding.Way) > 0 {
		lines = append(lines, "the way there:")
		for _, step := range finding.Way {
			lines = append(lines, fmt.Sprintf("  %v  %s%s", step.Address, strings.Repeat("  ", min(max(step.Depth, 0), deepestIndent)), t.step(step)))
		}
	}
	return lines
}

func (t *text) step(step scan.Step) string {
	if step.Kind == scan.API {
		return t.Palette.Bold(source.Printable(step.Text))
	}
	return source.Printable(step.Text)
}

// folded returns the line that stands for the findings which are left out, if there are any.
func (t *text) folded(findings []scan.Finding) string {
	var parts []string
	for _, where := range []string{inRuntime, unreached} {
		some := filter(findings, func(f scan.Finding) bool { return f.IsMarked() && marks(f)[0] == where })
		if len(some) > 0 {
			parts = append(parts, fmt.Sprintf("%d %s (%s)", len(some), where, listed(names(rarestFirst(t.rules, some)), 3)))
		}
	}
	if refined := filter(findings, func(f scan.Finding) bool { return !f.IsMarked() && f.RefinedBy != "" }); len(refined) > 0 {
		parts = append(parts, fmt.Sprintf("%d that those above say more about", len(refined)))
	}
	if parts == nil {
		return ""
	}
	return "shown only with --all: " + source.Printable(strings.Join(parts, ", "))
}

func (t *text) End(total Tally) {
	var b strings.Builder
	fmt.Fprintf(&b, "\n%v\n", total)
	if total.Findings > 0 {
		fmt.Fprintln(&b, scan.Notice)
	}
	// Without levels there is nothing to rank by.
	if slices.ContainsFunc(t.rules.All, func(rule scan.Rule) bool { return rule.Level != 0 }) {
		t.ranking.write(&b, t.Palette)
	}
	io.WriteString(t.w, fit(b.String(), t.Width))
}

// wrapList returns a head and its items, in as many lines as they need.
func wrapList(head string, items []string, width int) (lines []string) {
	line := source.Printable(head)
	if len(items) > 0 {
		line += ":"
	}
	for i, item := range items {
		item = source.Printable(item)
		if i < len(items)-1 {
			item += ","
		}
		if source.Width(line+" "+item) <= width {
			line += " " + item
		} else {
			lines, line = append(lines, line), "  "+item
		}
	}
	return append(lines, line)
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
	if rule.Level == 0 {
		return line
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
