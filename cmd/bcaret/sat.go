package main

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/abpds"
	"github.com/bcaret/bcaret/internal/engine/automaton"
	"github.com/bcaret/bcaret/internal/engine/summary"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/read/native"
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
	m, formula, err := f.loadFormula(ctx, console, args)
	if err != nil {
		return cli.Bad, err
	}
	ctx, cancel := limit.WithTimeout(ctx, f.timeout)
	defer cancel()
	set, err := f.satisfying(ctx, m, formula)
	if err != nil {
		return cli.Bad, err
	}
	if len(set.Initial) == 0 {
		console.Notef("no configuration satisfies the formula")
	}
	if f.to == "dot" {
		return cli.OK, render.AutomatonDOT(console.Out, m, set)
	}
	if m.States.Has(f.name) || m.Symbols.Has(f.name) || len(m.PropsNamed(f.name)) > 0 {
		console.Warnf("the model already has the name %s; to paste this block into it, choose another with --name", logic.Quote(f.name))
	}
	return cli.OK, native.PrintAutomaton(console.Out, m, f.name, set)
}

func (f *satFlags) satisfying(ctx context.Context, m *pds.Model, formula *logic.Formula) (*pds.Automaton, error) {
	classes, err := f.stackClasses(ctx, m, formula)
	if err != nil {
		return nil, err
	}
	// The states that build an initial stack are not the user's.
	inSetup := make([]bool, m.States.Len())
	for _, state := range m.Setup {
		inSetup[state] = true
	}
	for i := range classes {
		classes[i].Accepts = slices.DeleteFunc(classes[i].Accepts, func(state pds.State) bool { return inSetup[state] })
	}
	return automaton.Reduce(ctx, m, classes)
}

func (f *satFlags) stackClasses(ctx context.Context, m *pds.Model, formula *logic.Formula) ([]automaton.StackClass, error) {
	if f.engine == "abpds" || f.asPublished {
		return abpds.Sat(ctx, m, formula, f.reading())
	}
	return summary.Sat(ctx, m, f.stuckMode(), formula)
}
