package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/cmd/internal/scanning"
	"github.com/bcaret/bcaret/internal/render/findings"
	"github.com/bcaret/bcaret/internal/render/page"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

func init() { commands = append(commands, newScanCommand) }

type scanFlags struct {
	scanning.Flags
	html    string
	explain bool
	memory  int64
	jobs    int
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
	cmd.Flags().StringVar(&flags.html, "html", "", "also write the findings and their traces as a page, to this `FILE`")
	cmd.Flags().BoolVar(&flags.explain, "explain", false, "show the way from the entry point through each finding's calls, with the branches between them")
	cli.MemoryFlag(cmd, &flags.memory)
	cli.JobsFlag(cmd, &flags.jobs, "files to scan at a time")
	return cmd
}

func (f *scanFlags) run(ctx context.Context, console *cli.Console, paths []string) (cli.Status, error) {
	ctx = console.LimitMemory(ctx, f.memory)
	job, err := f.Prepare(ctx, console, paths)
	if err != nil {
		return cli.Bad, err
	}
	scanner := &scan.Scanner{Rules: job.Rules, Timeout: f.Timeout, Explain: f.html != "", Ways: f.explain}
	jobs := cmp.Or(f.jobs, runtime.GOMAXPROCS(0))
	if f.html == "" {
		return job.Run(ctx, jobs, scanner.File)
	}

	// The page is created first, so that a bad path costs no waiting.
	file, err := createPage(f.html, slices.Concat(paths, f.Rules))
	if err != nil {
		return cli.Bad, err
	}
	defer file.Discard()
	var results []scan.Result
	job.Keep = func(result scan.Result) { results = append(results, result) }
	status, err := job.Run(ctx, jobs, scanner.File)
	if err != nil {
		return status, err
	}
	defer console.Progress("writing "+f.html, 0).Stop()
	return status, file.Commit(func(w io.Writer) error {
		return page.Write(w, findings.Page(strings.Join(paths, " "), job.Rules, results))
	})
}

// createPage prepares the file of --html, unless that is one of the inputs.
func createPage(path string, inputs []string) (*cli.File, error) {
	if old, err := os.Stat(path); err == nil {
		for _, name := range inputs {
			if input, err := os.Stat(name); err == nil && os.SameFile(old, input) {
				return nil, fmt.Errorf("--html would overwrite the input %s", name)
			}
		}
	}
	return cli.CreateFile(path)
}
