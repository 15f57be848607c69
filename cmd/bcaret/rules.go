package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/cmd/internal/scanning"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/render/findings"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

func init() { commands = append(commands, newRulesCommand) }

type rulesFlags struct {
	paths  []string
	format string
}

func newRulesCommand() *cobra.Command {
	var flags rulesFlags
	cmd := &cobra.Command{
		Use:   "rules [NAME...]",
		Short: "List the built-in behaviours, with their formulas",
		Long: `List the behaviours that 'bcaret scan' looks for, or only the named ones, with
their ATT&CK or MBC identifiers and their formulas.

--format bcaret prints their files, defs and comments included, as a start for
rules of your own. --rules lists your own rules, and finds the mistakes in them.`,
		Example: `  bcaret rules
  bcaret rules enumerate_files --format bcaret > mine.bcaret
  bcaret rules --rules mine.bcaret`,
		RunE: cli.Run(flags.run),
	}
	scanning.AddRulesFlag(cmd, &flags.paths)
	cli.ChoiceFlag(cmd, &flags.format, "format", "output: text, JSON, or the rules' own files", "text", "json", "bcaret")
	return cmd
}

func (f *rulesFlags) run(ctx context.Context, console *cli.Console, names []string) (cli.Status, error) {
	rules, err := scanning.LoadRules(ctx, console, f.paths)
	if err != nil {
		return cli.Bad, err
	}
	chosen, err := chooseRules(rules.All, names)
	if err != nil {
		return cli.Bad, err
	}
	switch f.format {
	case "json":
		findings.RulesJSON(console.Out, chosen)
	case "bcaret":
		printRuleFiles(console.Out, rules, chosen)
	default:
		findings.RulesText(console.Out, console.Palette, chosen)
	}
	return cli.OK, nil
}

func chooseRules(all []scan.Rule, names []string) ([]scan.Rule, error) {
	if len(names) == 0 {
		return all, nil
	}
	var chosen []scan.Rule
	for _, name := range names {
		i := slices.IndexFunc(all, func(rule scan.Rule) bool { return rule.Name == name })
		if i < 0 {
			return nil, cli.Usagef("there is no rule named `%s`; 'bcaret rules' lists them, and --rules reads a file", name)
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

// printRuleFiles prints the files of the chosen rules, and those without a rule, which are there for their defs.
func printRuleFiles(w io.Writer, rules *scan.Rules, chosen []scan.Rule) {
	for _, file := range rules.Files {
		isHere := func(rule scan.Rule) bool { return rule.File == file.Name }
		if slices.ContainsFunc(chosen, isHere) || !slices.ContainsFunc(rules.All, isHere) {
			fmt.Fprintf(w, "# %s\n\n%s\n\n", source.Printable(file.Name), strings.TrimSpace(file.Text))
		}
	}
}
