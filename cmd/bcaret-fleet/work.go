package main

import (
	"cmp"
	"context"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/fleet"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// Tests replace these, to have workers that are slow or die, and not to wait for them long.
var (
	analyse fleet.Analysis = (*scan.Scanner).Sample
	lease                  = fleet.DefaultLease
)

type workFlags struct {
	access fleet.Access
	memory int64
	jobs   int
}

func newWorkCommand() *cobra.Command {
	var flags workFlags
	cmd := &cobra.Command{
		Use:   "work",
		Short: "Scan the files in the queue",
		Long: `Scan the files in the queue, until Ctrl-C, which hands unfinished files back.
A worker takes the jobs of clients of its own version. It never runs a file.`,
		Example: `  bcaret-fleet work --server nats://127.0.0.1:4222 --max-memory 8GiB`,
		Args:    cobra.NoArgs,
		RunE:    cli.Run(flags.run),
	}
	addAccessFlags(cmd, &flags.access)
	cli.MemoryFlag(cmd, &flags.memory)
	cli.JobsFlag(cmd, &flags.jobs, "files to scan at a time")
	return cmd
}

func (f *workFlags) run(ctx context.Context, console *cli.Console, _ []string) (cli.Status, error) {
	ctx = console.LimitMemory(ctx, f.memory)
	joined, err := fleet.Join(ctx, f.access, console)
	if err != nil {
		return cli.Bad, err
	}
	defer joined.Close()
	worker := fleet.Worker{Fleet: joined, Jobs: cmp.Or(f.jobs, runtime.GOMAXPROCS(0)), Lease: lease, Analyse: analyse}
	return untilStopped(ctx, worker.Run(ctx))
}
