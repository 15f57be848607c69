package cli

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
)

// checkArguments looks for mistakes in the arguments that cobra would explain badly,
// or not notice: to it, -format is the formula "ormat". It returns the command that they name.
func checkArguments(root *cobra.Command, args []string) (*cobra.Command, error) {
	cmd, rest, _ := root.Find(args)
	if cmd == root && len(args) > 0 {
		if file, err := os.Stat(args[0]); err == nil && file.Mode().IsRegular() && strings.ContainsAny(args[0], `./\`) {
			return root, fmt.Errorf("%s is a file; name a command before it", args[0])
		}
	}
	for _, arg := range rest {
		if arg == "--" {
			break
		}
		dashed, _, _ := strings.Cut(arg, "=")
		if name, ok := strings.CutPrefix(dashed, "-"); ok && cmd.Flags().Lookup(name) != nil {
			return cmd, fmt.Errorf("write -%s, with two dashes", dashed)
		}
	}
	return cmd, nil
}
