package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/internal/fleet"
)

const defaultAddress = "127.0.0.1:4222"

// envFlag adds a flag that an environment variable can stand in for. Its value stays out of --help.
func envFlag(cmd *cobra.Command, value *string, name, variable, fallback, usage string) {
	cmd.Flags().StringVar(value, name, fallback, usage+" ($"+variable+")")
	if given := os.Getenv(variable); given != "" {
		*value = given
	}
}

// The names are those of the nats command.
func addSecretFlags(cmd *cobra.Command, c *fleet.Credentials) {
	envFlag(cmd, &c.User, "user", "NATS_USER", "", "the user's `NAME`")
	envFlag(cmd, &c.Password, "password", "NATS_PASSWORD", "", "the user's `PASSWORD`")
	envFlag(cmd, &c.Token, "token", "NATS_TOKEN", "", "a `TOKEN`, in place of a user")
}

func addAccessFlags(cmd *cobra.Command, a *fleet.Access) {
	envFlag(cmd, &a.URL, "server", "NATS_URL", "nats://"+defaultAddress, "the server's `URL`, or several with commas")
	addSecretFlags(cmd, &a.Credentials)
	envFlag(cmd, &a.Creds, "creds", "NATS_CREDS", "", "a `FILE` with a user's JWT and seed")
	envFlag(cmd, &a.NKey, "nkey", "NATS_NKEY", "", "a `FILE` with an NKey seed")
	envFlag(cmd, &a.Cert, "tlscert", "NATS_CERT", "", "a `FILE` with this client's certificate")
	envFlag(cmd, &a.Key, "tlskey", "NATS_KEY", "", "a `FILE` with its private key")
	envFlag(cmd, &a.CA, "tlsca", "NATS_CA", "", "a `FILE` with the authority that signed the server's certificate")
}
