package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/verify"
)

// modelFlags are the flags of the commands that read a model. Each command adds those that it takes.
type modelFlags struct {
	maxMemory  int64
	jobs       int
	stuck      string
	from, fair []string

	defines        map[string]string
	initial, final string
}

// addLimits adds the flags that every such command has: those that complete a model, and the limits.
func (f *modelFlags) addLimits(cmd *cobra.Command) {
	cli.DefineFlag(cmd, &f.defines, "give a constant of the model another value; may be repeated")
	cmd.Flags().StringVar(&f.initial, "initial", "", "the `file` with the initial automaton, for a system of PDAAAL")
	cmd.Flags().StringVar(&f.final, "final", "", "the `file` with its final automaton")
	cli.MemoryFlag(cmd, &f.maxMemory)
	cli.JobsFlag(cmd, &f.jobs, "how many cores to use")
}

func (f *modelFlags) addStuck(cmd *cobra.Command) {
	cli.ChoiceFlag(cmd, &f.stuck, "stuck", "whether a path ends or loops where no rule is enabled", "end", "loop")
}

func (f *modelFlags) addFrom(cmd *cobra.Command) {
	cli.ListFlag(cmd, &f.from, "from", "", "start in this `configuration`, such as 'p<a b>', and not in the model's own")
}

func (f *modelFlags) addFair(cmd *cobra.Command) {
	cli.ListFlag(cmd, &f.fair, "fair", "", "count only the runs that meet this `condition` infinitely often; may be repeated")
}

func (f *modelFlags) stuckMode() pds.Stuck {
	if f.stuck == "loop" {
		return pds.StuckLoops
	}
	return pds.StuckEnds
}

// modelArgs wants a model and, if the command takes them, files of checks.
func modelArgs(takesChecks bool) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) == 0:
			return errors.New(`name a model, or "-" for standard input`)
		case len(args) > 1 && !takesChecks:
			return fmt.Errorf("%s takes one model, and %q is a second file", cmd.Name(), args[1])
		}
		return nil
	}
}

// request asks for the model paths[0], the files of checks after it, and some formulas.
func (f *modelFlags) request(console *cli.Console, paths, formulas []string) verify.Request {
	request := verify.Request{
		Model: verify.File{Name: paths[0]}, Checks: verify.Paths(paths[1:]...), Fair: f.fair, From: f.from,
		Defines: f.defines, Initial: verify.File{Name: f.initial}, Final: verify.File{Name: f.final},
		Stdin: console.In, Jobs: f.jobs,
	}
	for i, text := range formulas {
		request.Formulas = append(request.Formulas, verify.Formula{Name: formulaName(i), Text: text})
	}
	return request
}

// A loader is verify.Load or verify.LoadPushdown.
type loader func(context.Context, verify.Request) (*verify.Model, error)

// load reads a model, and shows the warnings. The context should come from Console.LimitMemory.
func load(ctx context.Context, console *cli.Console, request verify.Request, read loader) (*verify.Model, error) {
	if request.StdinUses() == 0 { // which someone may be typing
		defer console.Progress("reading "+request.Model.Name, 0).Stop()
	}
	m, err := cli.AwaitInput(ctx, console, func(ctx context.Context) (*verify.Model, error) { return read(ctx, request) })
	if reached, ok := errors.AsType[*limit.Error](err); ok && reached.Memory {
		return nil, fmt.Errorf("%w while reading the input", reached)
	} else if err != nil {
		return nil, explainAbsent(err, request.Checks)
	}
	for _, warning := range m.Warnings {
		console.Warnf("%v", warning)
	}
	return m, nil
}

// loadPushdown is load for a command that has no use for an alternating system.
func (f *modelFlags) loadPushdown(ctx context.Context, console *cli.Console, paths, formulas []string) (*verify.Model, error) {
	return load(ctx, console, f.request(console, paths, formulas), verify.LoadPushdown)
}

// explainAbsent adds a hint to the error about a file of checks whose name may be a formula, or the rest of one.
func explainAbsent(err error, checks []verify.File) error {
	mistake, ok := errors.AsType[*source.Error](err)
	if !ok || !slices.Contains(checks, verify.File{Name: mistake.File}) || filepath.Ext(mistake.File) != "" {
		return err
	}
	if _, absent := os.Stat(mistake.File); absent != nil {
		mistake.Message += "; a formula goes after -f, in quotes: -f 'AG p'"
	}
	return err
}

// formulaName names the check of a -f flag.
func formulaName(index int) string { return "f" + strconv.Itoa(index+1) }
