package main

import (
	"context"
	"fmt"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/fleet"
)

type setupFlags struct {
	access   fleet.Access
	replicas int
	maxBytes string
}

func newSetupCommand() *cobra.Command {
	var flags setupFlags
	cmd := &cobra.Command{
		Use:   "setup",
		Short: "Create the fleet's streams on a NATS server, or change their replicas and sizes",
		Long: `Create the streams that are missing, give all four the replicas and the size that the
flags name, and list them. Without flags it changes nothing that exists.

It is for a cluster, and for a server whose users may not create streams. Elsewhere
the first worker or scan creates what it needs.`,
		Example: `  bcaret-fleet setup --server nats://127.0.0.1:4222 --replicas 3 --max-bytes 20GiB`,
		Args:    cobra.NoArgs,
		RunE:    cli.Run(flags.run),
	}
	addAccessFlags(cmd, &flags.access)
	cmd.Flags().IntVar(&flags.replicas, "replicas", 0, "keep each stream on `N` servers of the cluster; 3 survives the loss of one")
	cmd.Flags().StringVar(&flags.maxBytes, "max-bytes", "", "the most that all streams may hold together, as a `SIZE` such as 20GiB")
	return cmd
}

func (f *setupFlags) storage() (fleet.Storage, error) {
	const mostReplicas, leastBytes, mostBytes = 5, 1 << 20, 1 << 60 // JetStream has no more replicas
	storage := fleet.Storage{Replicas: f.replicas}
	if f.replicas < 0 || f.replicas > mostReplicas {
		return storage, cli.Usagef("--replicas must be between 1 and %d", mostReplicas)
	}
	if f.maxBytes != "" {
		bytes, err := humanize.ParseBytes(f.maxBytes)
		if err != nil || bytes < leastBytes || bytes > mostBytes {
			return storage, cli.Usagef("--max-bytes must be a size of 1MiB or more, such as 20GiB")
		}
		storage.MaxBytes = int64(bytes)
	}
	return storage, nil
}

func (f *setupFlags) run(ctx context.Context, console *cli.Console, _ []string) (cli.Status, error) {
	storage, err := f.storage()
	if err != nil {
		return cli.Bad, err
	}
	states, err := fleet.Setup(ctx, f.access, storage, console)
	if err != nil {
		return cli.Bad, err
	}
	table := tabwriter.NewWriter(console.Out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "stream\treplicas\tlimit\tin use")
	for _, s := range states {
		limit := "none"
		if s.MaxBytes > 0 {
			limit = humanize.IBytes(uint64(s.MaxBytes))
		}
		fmt.Fprintf(table, "%s\t%d\t%s\t%s\n", s.Name, s.Replicas, limit, humanize.IBytes(s.Bytes))
	}
	return cli.OK, table.Flush()
}
