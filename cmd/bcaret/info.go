package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/render"
)

func init() { commands = append(commands, infoCommand) }

type infoFlags struct {
	modelFlags
	all     bool
	timeout time.Duration
}

func infoCommand() *cobra.Command {
	var f infoFlags
	cmd := &cobra.Command{
		Use:   "info MODEL",
		Short: "Describe a model: its parts, where it gets stuck, and what no run reaches",
		Long: `Describe a model: its sizes, propositions and checks, the reachable heads for
which it has no rule, and the rules that no run takes. A head is a control state
with a top symbol.

Of a program it lists the variables and procedures, and then the statements that
can err, that can get stuck, and that no run reaches.`,
		Example: `  bcaret info examples/locking.pds
  bcaret info program.exe --all`,
		Args: modelArgs(false),
		RunE: cli.Run(f.run),
	}
	cmd.Flags().BoolVar(&f.all, "all", false, "show long lists in full")
	cli.TimeoutFlag(cmd, &f.timeout, "time limit for exploring the model, such as 30s")
	f.addLimits(cmd)
	return cmd
}

func (f *infoFlags) run(ctx context.Context, console *cli.Console, args []string) (cli.Status, error) {
	ctx = console.LimitMemory(ctx, f.maxMemory)
	loaded, err := f.loadPushdown(ctx, console, args, nil)
	if err != nil {
		return cli.Bad, err
	}
	info := render.Info{Out: console.Out, Palette: console.Palette, Model: loaded, All: f.all}
	info.Contents()

	defer console.Progress("exploring", 0).Stop()
	ctx, cancel := limit.WithTimeout(ctx, f.timeout)
	defer cancel()
	reach, err := loaded.Reach(ctx)
	if err != nil {
		return cli.Bad, err
	}
	info.Reach(reach)
	return cli.OK, nil
}
