package findings

import (
	"fmt"
	"io"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/pe"
	"github.com/bcaret/bcaret/internal/render/colour"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

type text struct {
	w       io.Writer
	palette colour.Palette
	rules   map[string]scan.Rule

	started, afterBlock bool // a file with findings has an empty line on either side
}

func newText(w io.Writer, palette colour.Palette, rules *scan.Rules) *text {
	return &text{w: w, palette: palette, rules: rulesByName(rules)}
}

func rulesByName(rules *scan.Rules) map[string]scan.Rule {
	byName := map[string]scan.Rule{}
	for _, rule := range rules.All {
		byName[rule.Name] = rule
	}
	return byName
}

func (t *text) File(result scan.Result) {
	var b strings.Builder
	isBlock := len(result.Findings) > 0
	if t.afterBlock || isBlock && t.started {
		b.WriteString("\n")
	}
	t.started, t.afterBlock = true, isBlock

	fmt.Fprintf(&b, "%s: %s\n", t.palette.Bold(source.Printable(result.Path)), t.outcome(result))
	for i, finding := range result.Findings {
		if i == 0 || finding.Rule != result.Findings[i-1].Rule {
			fmt.Fprintf(&b, "  %s\n", heading(t.palette, t.rules[finding.Rule]))
		}
		t.finding(&b, finding)
	}
	if result.Coverage != nil {
		fmt.Fprintf(&b, "  %s\n", t.palette.Dim("coverage: "+coverage(*result.Coverage)))
	}
	io.WriteString(t.w, b.String())
}

func (t *text) outcome(result scan.Result) string {
	found := t.palette.Yellow(english.Plural(len(result.Findings), "finding", ""))
	paint := t.palette.Red
	switch result.Status {
	case scan.OK:
		if len(result.Findings) == 0 {
			return "no finding"
		}
		return found
	case scan.Skipped:
		paint = t.palette.Dim
	case scan.Unknown:
		paint = t.palette.Yellow
	}
	status := paint(string(result.Status)) + ": " + source.Printable(result.Reason)
	if len(result.Findings) > 0 {
		return found + ", the rest " + status
	}
	return status
}

func (t *text) finding(b *strings.Builder, finding scan.Finding) {
	var lines []string
	if len(finding.Calls) > 0 {
		lines = append(lines, source.Printable(chain(finding.Calls)))
	}
	for _, value := range finding.Values() {
		lines = append(lines, t.palette.Dim(source.Printable(value)))
	}
	if len(lines) > 0 {
		fmt.Fprintf(b, "    - %s\n", strings.Join(lines, "\n      "))
	}
}

func (t *text) End(total Tally) {
	fmt.Fprintf(t.w, "\n%v\n", total)
	if total.Findings > 0 {
		fmt.Fprintln(t.w, scan.Notice)
	}
}

// heading returns a rule's name, title and identifiers, for one line of a terminal.
func heading(palette colour.Palette, rule scan.Rule) string {
	line := palette.Cyan(source.Printable(rule.Name))
	if rule.Title != "" {
		line += ": " + source.Printable(rule.Title)
	}
	if ids := rule.IDs(); len(ids) > 0 {
		line += " " + palette.Dim("["+source.Printable(strings.Join(ids, ", "))+"]")
	}
	return line
}

func chain(calls []scan.Call) string {
	steps := make([]string, len(calls))
	for i, call := range calls {
		steps[i] = fmt.Sprintf("%s at %v", call.API, call.Address)
	}
	return strings.Join(steps, " -> ")
}

func coverage(c pe.Coverage) string {
	percent := 100 * int64(c.ReachedBytes) / int64(max(1, c.CodeBytes))
	return strings.Join([]string{
		fmt.Sprintf("%d%% of %s of code reached", percent, humanize.Bytes(uint64(c.CodeBytes))),
		fmt.Sprintf("%d of %d indirect calls left open", c.OpenIndirectCalls, c.IndirectCalls),
		fmt.Sprintf("stack not followed in %d of %d procedures", c.UnfollowedStacks, c.Procedures),
	}, ", ")
}
