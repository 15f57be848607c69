package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/render"
)

func init() { commands = append(commands, convertCommand) }

type convertFlags struct {
	modelFlags
	to      string
	timeout time.Duration
}

func convertCommand() *cobra.Command {
	var f convertFlags
	cmd := &cobra.Command{
		Use:   "convert MODEL --to pds|dot",
		Short: "Write any model in the native language, or as a graph",
		Long: `Write a model to standard output: in the native language, where it gives the
same verdicts, or as a graph for Graphviz. Of a PDAAAL instance, the native form
keeps the file's own question.

Of a model with variables, the rules are the part that runs can reach, and the
graph is the control flow.`,
		Example: `  bcaret convert model.rsm --to pds > model.pds
  bcaret convert examples/bank.prog --to pds > bank.pds
  bcaret convert examples/locking.pds --to dot | dot -Tsvg > locking.svg`,
		Args: modelArgs(false),
		RunE: cli.Run(f.run),
	}
	cli.ChoiceFlag(cmd, &f.to, "to", "the form to write", "pds", "dot")
	cli.TimeoutFlag(cmd, &f.timeout, "time limit for exploring a model with variables, such as 30s")
	f.addLimits(cmd)
	return cmd
}

func (f *convertFlags) run(ctx context.Context, console *cli.Console, args []string) (cli.Status, error) {
	ctx = console.LimitMemory(ctx, f.maxMemory)
	loaded, err := f.loadPushdown(ctx, console, args, nil)
	if err != nil {
		return cli.Bad, err
	}
	switch {
	case f.to == "dot" && loaded.Flow() != nil:
		return cli.OK, render.Flowchart(console.Out, loaded.Flow())
	case f.to == "dot":
		return cli.OK, render.DOT(console.Out, loaded.Outline())
	}
	ctx, cancel := limit.WithTimeout(ctx, f.timeout)
	defer cancel()
	return cli.OK, loaded.Write(ctx, console.Out)
}
