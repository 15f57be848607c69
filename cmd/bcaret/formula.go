package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/engine/abpds"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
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
	cmd.Flags().BoolVar(&f.asPublished, "as-published", false, "use the paper's reduction without our repairs")
	cli.TimeoutFlag(cmd, &f.timeout, "time limit, such as 30s")
	f.addLimits(cmd)
}

func (f *formulaFlags) reading() abpds.Options {
	return abpds.Options{Stuck: f.stuckMode(), AsPublished: f.asPublished}
}

func (f *formulaFlags) needOneFormula(cmd *cobra.Command, _ []string) error {
	switch len(f.formulas) {
	case 0:
		return fmt.Errorf("%s needs a formula: give one with -f", cmd.Name())
	case 1:
		return nil
	}
	return fmt.Errorf("%s takes one formula, and -f is given %d times", cmd.Name(), len(f.formulas))
}

func (f *formulaFlags) loadFormula(ctx context.Context, console *cli.Console, paths []string) (*pds.Model, *logic.Formula, error) {
	loaded, err := f.loadPushdown(ctx, console, paths, f.formulas)
	if err != nil {
		return nil, nil, err
	}
	if f.asPublished {
		console.Warnf("--as-published follows the paper's printed rules, whose verdicts can differ from the semantics")
	}
	return loaded.Model, loaded.Checks[len(loaded.Checks)-1].Formula, nil
}
