package findings

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"github.com/bcaret/bcaret/internal/verify/scan"
)

const (
	inRuntime = "in the compiler's runtime"
	unreached = "in code that nothing is seen to reach"
)

// marks says where a finding lies, if that is not in the program's own live code.
func marks(f scan.Finding) (marks []string) {
	if f.Runtime {
		marks = append(marks, inRuntime)
	}
	if f.Unreached {
		marks = append(marks, unreached)
	}
	return marks
}

// place returns a call without its arguments.
func place(call scan.Call) string {
	if call.Function.Name == "" {
		return call.String()
	}
	return fmt.Sprintf("%v in %s", call, call.Function.Name)
}

// callLine returns a call with its arguments.
func callLine(call scan.Call) string {
	return strings.TrimSuffix(place(call)+": "+strings.Join(call.Notable(), ", "), ": ")
}

func chain(calls []scan.Call) string {
	steps := make([]string, len(calls))
	for i, call := range calls {
		steps[i] = call.String()
	}
	return strings.Join(steps, " -> ")
}

// listed joins the first few of some names.
func listed(names []string, most int) string {
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

func names(behaviours []behaviour) (names []string) {
	for _, b := range behaviours {
		names = append(names, b.Name)
	}
	return names
}

// codeCoverage returns a phrase for each thing that the coverage always counts.
func codeCoverage(c scan.Coverage) []string {
	percent := 100 * int64(c.ReachedBytes) / int64(max(1, c.CodeBytes))
	return []string{
		fmt.Sprintf("%d%% of %s of code reached", percent, humanize.Bytes(uint64(c.CodeBytes))),
		fmt.Sprintf("%d of %d indirect calls left open", c.OpenIndirectCalls, c.IndirectCalls),
		fmt.Sprintf("stack not followed in %d of %d procedures", c.UnfollowedStacks, c.Procedures),
	}
}

// otherCoverage returns a phrase for each of the other counts that is not zero.
func otherCoverage(c scan.Coverage) (phrases []string) {
	if c.Imports > 0 {
		phrases = append(phrases, fmt.Sprintf("calls seen of %d of %s", c.CalledImports, english.Plural(c.Imports, "import", "")))
	}
	count := func(n int, thing, what string) {
		if n > 0 {
			phrases = append(phrases, english.Plural(n, thing, "")+" "+what)
		}
	}
	count(c.SkippedInstructions, "instruction", "stepped over")
	count(c.UnreadableInstructions, "instruction", "unreadable")
	count(c.SimplifiedProcedures, "procedure", "simplified")
	count(c.MergedProcedures, "procedure", "with merged callers")
	count(c.SkippedProcedures, "Go function", "without an API call skipped")
	if c.OverlayBytes > 0 {
		phrases = append(phrases, "an overlay of "+humanize.Bytes(uint64(c.OverlayBytes))+" not analysed")
	}
	return phrases
}
