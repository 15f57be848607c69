package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/render"
)

func init() { commands = append(commands, satCommand) }

type satFlags struct {
	formulaFlags
	to, engine, name string
}

func satCommand() *cobra.Command {
	var f satFlags
	cmd := &cobra.Command{
		Use:   "sat MODEL [CHECKS…] -f FORMULA",
		Short: "Print every configuration that satisfies a formula",
		Long: `Print every configuration that satisfies a formula, reachable or not, as an
automaton: p<a b> is in the set if reading a, then b, can lead from p to a final
state. Paste the block into the model, and it is a proposition.

Of the files of checks, only the props and defs are used.`,
		Example: `  bcaret sat examples/locking.pds -f 'AG !error'
  bcaret sat examples/locking.pds -f 'AG !error' --to dot | dot -Tsvg > safe.svg`,
		Args:                  modelArgs(true),
		DisableFlagsInUseLine: true,
		PreRunE:               f.validate,
		RunE:                  cli.Run(f.run),
	}
	f.addFormula(cmd)
	cli.ChoiceFlag(cmd, &f.to, "to", "an automaton block, or a graph for Graphviz", "pds", "dot")
	cmd.Flags().StringVar(&f.name, "name", "sat", "the `name` of the automaton block")
	cli.ChoiceFlag(cmd, &f.engine, "engine", "the fast engine, or the paper's reduction", "summary", "abpds")
	f.addReading(cmd)
	return cmd
}

func (f *satFlags) validate(cmd *cobra.Command, args []string) error {
	if f.asPublished && f.engine == "summary" && cmd.Flags().Changed("engine") {
		return errors.New("--as-published belongs to --engine abpds, not to --engine summary")
	}
	return f.needOneFormula(cmd, args)
}

func (f *satFlags) run(ctx context.Context, console *cli.Console, args []string) (cli.Status, error) {
	ctx = console.LimitMemory(ctx, f.maxMemory)
	m, check, err := f.loadFormula(ctx, console, args)
	if err != nil {
		return cli.Bad, err
	}
	hasVariables := m.Generator != nil
	ctx, cancel := limit.WithTimeout(ctx, f.timeout)
	defer cancel()
	if m, check, err = m.ForSat(ctx, check); err != nil {
		return cli.Bad, err
	}
	if hasVariables {
		console.Notef("the names are those of `bcaret convert`, and the set is right only for the configurations that a run reaches")
	}
	set, err := m.Sat(ctx, check, f.options(m, f.engine))
	if err != nil {
		return cli.Bad, err
	}
	if len(set.Initial) == 0 {
		console.Notef("no configuration satisfies the formula")
	}
	if f.to == "dot" {
		return cli.OK, render.AutomatonDOT(console.Out, m.Model, set)
	}
	if m.States.Has(f.name) || m.Symbols.Has(f.name) || len(m.PropsNamed(f.name)) > 0 {
		console.Warnf("the model already has the name %s; to paste this block into it, choose another with --name", logic.Quote(f.name))
	}
	return cli.OK, m.WriteAutomaton(console.Out, f.name, set)
}
