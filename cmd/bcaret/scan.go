package main

import (
	"cmp"
	"context"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/cmd/internal/scanning"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

func init() { commands = append(commands, newScanCommand) }

type scanFlags struct {
	scanning.Flags
	memory int64
	jobs   int
}

func newScanCommand() *cobra.Command {
	var flags scanFlags
	cmd := &cobra.Command{
		Use:   "scan PATH...",
		Short: "Find behaviours in Windows programs",
		Long: `Find behaviours in Windows programs (x86 and x86-64, EXE and DLL), without running
them. A path is a file, a folder with all that is below it, or - for standard input.

A finding is a behaviour, not a verdict of malice: installers and other benign
programs show many of them. Each has a level that says how seldom they do: routine,
common, unusual or rare. 'bcaret rules' lists the built-in behaviours.

Exit status:
  0  no finding
  1  a finding; with --fail-on, one of that level or a rarer one
  2  bad usage or rules, or a file that is unreadable or malformed
  3  no finding, and a file reached a limit or is out of reach (packed, .NET, ARM)`,
		Example: `  bcaret scan setup.exe
  bcaret scan setup.exe --explain
  bcaret scan samples/ --fail-on unusual --format json > results.jsonl
  bcaret scan samples/ --rules mine.bcaret --html findings.html`,
		RunE: cli.Run(flags.run),
	}
	flags.AddTo(cmd)
	cli.MemoryFlag(cmd, &flags.memory)
	cli.JobsFlag(cmd, &flags.jobs, "files to scan at a time")
	return cmd
}

func (f *scanFlags) run(ctx context.Context, console *cli.Console, paths []string) (cli.Status, error) {
	cli.CollectSooner()
	ctx = console.LimitMemory(ctx, f.memory)
	job, err := f.Prepare(ctx, console, paths)
	if err != nil {
		return cli.Bad, err
	}
	scanner := &scan.Scanner{Rules: job.Rules, Timeout: f.Timeout, Explain: f.HTML != "", Ways: f.Explain}
	return job.Run(ctx, cmp.Or(f.jobs, runtime.GOMAXPROCS(0)), scanner.File)
}
