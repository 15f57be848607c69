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
	"github.com/bcaret/bcaret/internal/read"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/read/native"
)

// modelFlags are the flags of the commands that read a model. Each command adds those that it takes.
type modelFlags struct {
	maxMemory int64
	jobs      int
	stuck     string
	from      []string
}

func (f *modelFlags) addLimits(cmd *cobra.Command) {
	cli.MemoryFlag(cmd, &f.maxMemory)
	cli.JobsFlag(cmd, &f.jobs, "how many cores to use")
}

func (f *modelFlags) addStuck(cmd *cobra.Command) {
	cli.ChoiceFlag(cmd, &f.stuck, "stuck", "whether a path ends or loops where no rule is enabled", "end", "loop")
}

func (f *modelFlags) addFrom(cmd *cobra.Command) {
	cli.ListFlag(cmd, &f.from, "from", "", "start in this `configuration`, such as 'p<a b>', and not in the model's own")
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

// load reads the model paths[0], the files of checks after it, and some
// formulas, and shows the warnings. The context should come from Console.LimitMemory.
func (f *modelFlags) load(ctx context.Context, console *cli.Console, paths, formulas []string) (*read.Result, error) {
	request := read.Request{Model: read.File{Name: paths[0]}, Checks: read.Paths(paths[1:]...), Stdin: console.In, Jobs: f.jobs}
	for i, text := range formulas {
		request.Formulas = append(request.Formulas, read.Formula{Name: formulaName(i), Text: text})
	}
	if !slices.Contains(paths, input.Stdin) { // which someone may be typing
		defer console.Progress("reading "+paths[0], 0).Stop()
	}
	loaded, err := cli.AwaitInput(ctx, console, func(ctx context.Context) (*read.Result, error) { return read.Load(ctx, request) })
	if reached, ok := errors.AsType[*limit.Error](err); ok && reached.Memory {
		return nil, fmt.Errorf("%w while reading the input", reached)
	} else if err != nil {
		return nil, explainAbsent(err, paths[1:])
	}
	for _, warning := range loaded.Warnings {
		console.Warnf("%v", warning)
	}
	return loaded, nil
}

// explainAbsent adds a hint to the error about a file of checks whose name may be a formula, or the rest of one.
func explainAbsent(err error, checks []string) error {
	mistake, ok := errors.AsType[*source.Error](err)
	if !ok || !slices.Contains(checks, mistake.File) || filepath.Ext(mistake.File) != "" {
		return err
	}
	if _, absent := os.Stat(mistake.File); absent != nil {
		mistake.Message += "; a formula goes after -f, in quotes: -f 'AG p'"
	}
	return err
}

// loadPushdown is load for a command that has no use for an alternating system.
func (f *modelFlags) loadPushdown(ctx context.Context, console *cli.Console, paths, formulas []string) (*read.Result, error) {
	loaded, err := f.load(ctx, console, paths, formulas)
	if err == nil && loaded.Model == nil {
		return nil, &source.Error{File: paths[0], Message: read.OnlyForCheck}
	}
	return loaded, err
}

// formulaName names the check of a -f flag.
func formulaName(index int) string { return "f" + strconv.Itoa(index+1) }

// start returns the configurations of --from, if any.
func (f *modelFlags) start(m *pds.Model) ([]pds.Config, error) {
	return parseFrom(f.from, func(file *source.File) (pds.Config, error) { return native.ParseConfig(file, m) })
}

func parseFrom[Config any](texts []string, parse func(*source.File) (Config, error)) (configs []Config, err error) {
	for _, text := range texts {
		file, err := input.Argument("<from>", text)
		if err != nil {
			return nil, err
		}
		config, err := parse(file)
		if err != nil {
			return nil, err
		}
		configs = append(configs, config)
	}
	return configs, nil
}
