package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/fleet"
)

func newServeCommand() *cobra.Command {
	var server fleet.Server
	cmd := &cobra.Command{
		Use:   "serve --store DIR",
		Short: "Run a NATS server that holds the queue, the files and the results",
		Long: `Run a NATS server with JetStream, until Ctrl-C. It listens on loopback unless told
otherwise, and refuses any other address without credentials.`,
		Example: `  bcaret-fleet serve --store fleet-store
  NATS_TOKEN=... bcaret-fleet serve --store fleet-store --listen 0.0.0.0:4222 --tlscert cert.pem --tlskey key.pem`,
		Args: cobra.NoArgs,
		RunE: cli.Run(func(ctx context.Context, console *cli.Console, _ []string) (cli.Status, error) {
			if server.Store == "" {
				return cli.Bad, cli.Usagef("name a folder for the queue and the results with --store")
			}
			cli.PrepareHeap()
			return untilStopped(ctx, server.Run(ctx, console))
		}),
	}
	flags := cmd.Flags()
	flags.StringVar(&server.Listen, "listen", defaultAddress, "the `HOST:PORT` to listen at")
	flags.StringVar(&server.Store, "store", "", "a folder (`DIR`) for the queue and the results")
	addSecretFlags(cmd, &server.Credentials)
	flags.StringVar(&server.Cert, "tlscert", "", "a `FILE` with the server's certificate; clients must then use TLS")
	flags.StringVar(&server.Key, "tlskey", "", "a `FILE` with its private key")
	flags.StringVar(&server.CA, "tlsca", "", "a `FILE` with an authority; clients must show a certificate that it signed")
	return cmd
}
