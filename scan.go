package bcaret

import (
	"context"
	"os"
	"strings"

	"github.com/bcaret/bcaret/internal/base/fault"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// A Report is what [Scan] found in a file.
type Report struct {
	// Status is "ok" if every rule was decided, "skipped" for what is no Windows
	// program, "error" for a malformed one, and "unknown" if the program is out
	// of reach (packed, .NET, ARM) or a limit was reached. Only "ok" without
	// findings means that no behaviour was found.
	Status   string
	Reason   string // for any other status than "ok"
	Findings []Finding
	Coverage Coverage // zero if the program was not analysed
}

// Coverage says how much of a program the analysis saw.
type Coverage struct {
	CodeBytes, ReachedBytes          int   // in executable sections, and of those in some procedure
	Procedures, UnfollowedStacks     int   // all, and those whose stack height was lost
	IndirectCalls, OpenIndirectCalls int   // all, and those without a known target
	Imports, CalledImports           int   // all, and those of which a call was seen
	UnreadableInstructions           int   // where a procedure runs into bytes that are no instruction
	SimplifiedProcedures             int   // in which values were given up, to bound the time
	OverlayBytes                     int64 // after the sections, and not analysed
}

// A Finding is a behaviour that a program has. It is no verdict of malice.
type Finding struct {
	Rule     string
	Bindings map[string]string // the values of the rule's outer variables, by "$name"
	Calls    []Call            // what the finding rests on, in order

	Summary    string   // what happens, and to what
	Level      string   // "routine", "common", "unusual" or "rare"; empty if the rule has none
	Tactic     string   // such as "Persistence"; empty if the rule has none
	References []string // the rule's identifiers in ATT&CK and MBC

	Runtime   bool   // it lies in the compiler's runtime
	Unreached bool   // no entry point, export or callback is seen to lead to it
	RefinedBy string // a rule that has a finding which says more about the same call
}

// A Call is an instruction that calls an API.
type Call struct {
	Address uint64 // as a disassembler shows it
	API     string

	Function  string // that holds the instruction
	Arguments string // the known ones, for people: `hKey = HKCU, samDesired = KEY_SET_VALUE`
}

// Rules are behaviours to look for. They are safe for concurrent use.
type Rules struct {
	// Warnings tell of what is allowed in the rules but seldom meant, such as an API that Windows lacks.
	Warnings []string

	compiled *scan.Rules
}

// LoadRules reads the rules in some files or folders, or returns the built-in
// ones if there is no path. The path "-" is the process's standard input.
// A mistake in the rules, or a file that cannot be read, is an [*Error].
func LoadRules(ctx context.Context, paths ...string) (_ *Rules, err error) {
	defer publish(&err)
	defer fault.Catch(&err)
	compiled, warnings, err := scan.LoadRules(ctx, paths, os.Stdin)
	if err != nil {
		return nil, err
	}
	return newRules(compiled, warnings), nil
}

// ParseRules reads rules from a text. The name stands for its file in errors.
func ParseRules(name, text string) (_ *Rules, err error) {
	defer publish(&err)
	defer fault.Catch(&err)
	compiled, err := scan.ParseText(name, text)
	if err != nil {
		return nil, err
	}
	return newRules(compiled, nil), nil
}

func newRules(compiled *scan.Rules, warnings []source.Warning) *Rules {
	rules := &Rules{compiled: compiled}
	for _, warning := range warnings {
		rules.Warnings = append(rules.Warnings, warning.String())
	}
	for _, doubt := range compiled.Doubts {
		rules.Warnings = append(rules.Warnings, doubt.Error())
	}
	return rules
}

// Scan is [LoadRules] and [Rules.Scan] in one, for a single program.
func Scan(ctx context.Context, program []byte, rules ...string) (Report, error) {
	loaded, err := LoadRules(ctx, rules...)
	if err != nil {
		return Report{}, err
	}
	return loaded.Scan(ctx, program)
}

// Scan looks for the behaviours in the content of a Windows program, without
// running it. What is wrong with the program is told in the report: an error
// is the cause of the context's end.
func (r *Rules) Scan(ctx context.Context, program []byte) (Report, error) {
	result := (&scan.Scanner{Rules: r.compiled}).Sample(ctx, program)
	if ctx.Err() != nil {
		return Report{}, context.Cause(ctx)
	}
	report := Report{Status: string(result.Status), Reason: result.Reason}
	if c := result.Coverage; c != nil {
		report.Coverage = Coverage{
			c.CodeBytes, c.ReachedBytes, c.Procedures, c.UnfollowedStacks, c.IndirectCalls, c.OpenIndirectCalls,
			c.Imports, c.CalledImports, c.UnreadableInstructions, c.SimplifiedProcedures, c.OverlayBytes,
		}
	}
	for _, found := range result.Findings {
		report.Findings = append(report.Findings, publicFinding(found))
	}
	return report, nil
}

func publicFinding(found scan.Finding) Finding {
	finding := Finding{
		Rule: found.Rule, Bindings: found.Bindings, Summary: found.Summary, Level: found.Level.String(), Tactic: found.Tactic,
		References: found.References, Runtime: found.Runtime, Unreached: found.Unreached, RefinedBy: found.RefinedBy,
	}
	for _, call := range found.Calls {
		finding.Calls = append(finding.Calls, Call{uint64(call.Address), call.API, call.Function.Name, strings.Join(call.Notable(), ", ")})
	}
	return finding
}
