package bcaret

import (
	"context"
	"os"

	"github.com/bcaret/bcaret/internal/base/fault"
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
}

// A Finding is a behaviour that a program has. It is no verdict of malice.
type Finding struct {
	Rule     string
	Bindings map[string]string // the values of the rule's outer variables, by "$name"
	Calls    []Call            // what the finding rests on, in order
}

// A Call is an instruction that calls an API.
type Call struct {
	Address uint64 // as a disassembler shows it
	API     string
}

// Scan looks for behaviours in the content of a Windows program, without
// running it. It uses the rules in the given files or folders, or else the
// built-in ones. What is wrong with the program is told in the report: an
// error is an [*Error] in the rules, or the cause of the context's end.
func Scan(ctx context.Context, program []byte, rules ...string) (_ Report, err error) {
	defer publish(&err)
	defer fault.Catch(&err)
	loaded, _, err := scan.LoadRules(ctx, rules, os.Stdin)
	if err != nil {
		return Report{}, err
	}
	result := (&scan.Scanner{Rules: loaded}).Sample(ctx, program)
	if ctx.Err() != nil {
		return Report{}, context.Cause(ctx)
	}
	report := Report{Status: string(result.Status), Reason: result.Reason}
	for _, found := range result.Findings {
		finding := Finding{Rule: found.Rule, Bindings: found.Bindings}
		for _, call := range found.Calls {
			finding.Calls = append(finding.Calls, Call{uint64(call.Address), call.API})
		}
		report.Findings = append(report.Findings, finding)
	}
	return report, nil
}
