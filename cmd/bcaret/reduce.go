package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
)

func init() { commands = append(commands, reduceCommand) }

type reduceFlags struct{ formulaFlags }

func reduceCommand() *cobra.Command {
	var f reduceFlags
	cmd := &cobra.Command{
		Use:   "reduce MODEL [CHECKS…] -f FORMULA",
		Short: "Print the paper's alternating Büchi pushdown system for a formula",
		Long: `Print the alternating Büchi pushdown system to which the paper reduces a model
and a formula. It accepts its initial configurations if and only if the formula
holds, and "bcaret check" decides that. It has only the rules that they can
reach, each with its number in the paper.

Of the files of checks, only the props and defs are used.`,
		Example: `  bcaret reduce examples/locking.pds -f 'AG !error' > safe.abpds
  bcaret check safe.abpds`,
		Args:                  modelArgs(true),
		DisableFlagsInUseLine: true,
		PreRunE:               f.needOneFormula,
		RunE:                  cli.Run(f.run),
	}
	f.addFormula(cmd)
	f.addFrom(cmd)
	f.addReading(cmd)
	return cmd
}

func (f *reduceFlags) run(ctx context.Context, console *cli.Console, args []string) (cli.Status, error) {
	ctx = console.LimitMemory(ctx, f.maxMemory)
	m, check, err := f.loadFormula(ctx, console, args)
	if err != nil {
		return cli.Bad, err
	}
	system, err := m.Reduce(ctx, check, f.options(m, "abpds"))
	if err != nil {
		return cli.Bad, err
	}
	return cli.OK, system.Print(console.Out)
}
