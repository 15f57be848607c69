package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/cmd/internal/scanning"
	"github.com/bcaret/bcaret/internal/fleet"
)

type scanFlags struct {
	scanning.Flags
	access   fleet.Access
	queue    int
	patience time.Duration
	retry    bool
}

func newScanCommand() *cobra.Command {
	var flags scanFlags
	cmd := &cobra.Command{
		Use:   "scan PATH...",
		Short: "Have the workers find behaviours in Windows programs",
		Long: `Have the workers scan files and folders. The output and the exit status are those of
'bcaret scan'. The server keeps results for 30 days, so a scan that is repeated, or
resumed after Ctrl-C, redoes nothing.

A finding is a behaviour, not a verdict of malice.`,
		Example: `  bcaret-fleet scan samples/ --server nats://127.0.0.1:4222
  bcaret-fleet scan samples/ --rules mine.bcaret --format sarif > findings.sarif`,
		RunE: cli.Run(flags.run),
	}
	flags.AddTo(cmd)
	addAccessFlags(cmd, &flags.access)
	cmd.Flags().IntVar(&flags.queue, "queue", 1024, "keep up to `N` files in the queue; give more than the workers have cores")
	cmd.Flags().DurationVar(&flags.patience, "wait", time.Minute, "give up after so long without a worker, or after losing the server; 0 means never")
	cmd.Flags().BoolVar(&flags.retry, "retry", false, "scan again the files that ran out of time or memory, or killed their workers")
	return cmd
}

func (f *scanFlags) detail() fleet.Detail {
	switch {
	case f.HTML != "":
		return fleet.Explained
	case f.Explain:
		return fleet.Ways
	}
	return fleet.Plain
}

func (f *scanFlags) run(ctx context.Context, console *cli.Console, paths []string) (cli.Status, error) {
	if f.queue < 1 || f.patience < 0 {
		return cli.Bad, cli.Usagef("--queue must be 1 or more, and --wait 0 or more")
	}
	cli.PrepareHeap()
	job, err := f.Prepare(ctx, console, paths)
	if err != nil {
		return cli.Bad, err
	}
	joined, err := fleet.Join(ctx, f.access, console)
	if err != nil {
		return cli.Bad, err
	}
	defer joined.Close()
	client, err := joined.NewClient(fleet.Request{Rules: job.Rules, Detail: f.detail(), Timeout: f.Timeout, Patience: f.patience, Retry: f.retry})
	if err != nil {
		return cli.Bad, err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() { cancel(client.WatchWorkers(ctx)) }()
	return job.Run(ctx, f.queue, client.File)
}
