package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/verify"
)

// formulaFlags are the flags of the commands that take a model and one formula.
type formulaFlags struct {
	modelFlags
	formulas    []string // a list, so that a second -f is not dropped in silence
	asPublished bool
	timeout     time.Duration
}

func (f *formulaFlags) addFormula(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	cli.ListFlag(cmd, &f.formulas, "formula", "f", "the `formula`")
}

// addReading adds the flags that say how to read the formula, and the limits.
func (f *formulaFlags) addReading(cmd *cobra.Command) {
	f.addStuck(cmd)
	f.addFair(cmd)
	cmd.Flags().BoolVar(&f.asPublished, "as-published", false, "use the paper's reduction without our repairs")
	cli.TimeoutFlag(cmd, &f.timeout, "time limit, such as 30s")
	f.addLimits(cmd)
}

func (f *formulaFlags) options(m *verify.Model, engine string) verify.Options {
	return verify.Options{Engine: engineOf(engine, f.asPublished), Stuck: f.stuckMode(), From: m.From, Timeout: f.timeout}
}

func engineOf(name string, asPublished bool) verify.Engine {
	switch {
	case asPublished:
		return verify.AsPublished
	case name == "abpds":
		return verify.ABPDS
	}
	return verify.Summary
}

const asPublishedCaveat = "--as-published follows the paper's printed rules, whose verdicts can differ from the semantics"

func (f *formulaFlags) needOneFormula(cmd *cobra.Command, _ []string) error {
	switch len(f.formulas) {
	case 0:
		return fmt.Errorf("%s needs a formula: give one with -f", cmd.Name())
	case 1:
		return nil
	}
	return fmt.Errorf("%s takes one formula, and -f is given %d times", cmd.Name(), len(f.formulas))
}

func (f *formulaFlags) loadFormula(ctx context.Context, console *cli.Console, paths []string) (*verify.Model, logic.Check, error) {
	m, err := f.loadPushdown(ctx, console, paths, f.formulas)
	if err != nil {
		return nil, logic.Check{}, err
	}
	check := m.Checks[len(m.Checks)-1]
	for _, warning := range check.Warnings {
		console.Warnf("%v", warning)
	}
	if f.asPublished {
		console.Warnf(asPublishedCaveat)
	}
	return m, check, nil
}
