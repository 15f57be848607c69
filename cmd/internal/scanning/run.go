// Package scanning runs a scan for a command: its flags, its progress, the order
// of its results, and its exit status. Local and spread scans share it.
package scanning

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/read/input"
	"github.com/bcaret/bcaret/internal/render/findings"
	"github.com/bcaret/bcaret/internal/verify/scan"
)

// Flags are what every scan command takes.
type Flags struct {
	Rules   []string
	Format  string
	Timeout time.Duration
	All     bool
	FailOn  string // a level, or anyFinding
}

const anyFinding = "any"

// AddTo adds the flags to a command.
func (f *Flags) AddTo(cmd *cobra.Command) {
	AddRulesFlag(cmd, &f.Rules)
	cli.ChoiceFlag(cmd, &f.Format, "format", "output: text, a line of JSON for each file, or SARIF 2.1.0", "text", "json", "sarif")
	cmd.Flags().BoolVar(&f.All, "all", false, "leave nothing out of the text: every place, the compiler's runtime, unreached code, and rules that others refine")
	cli.ChoiceFlag(cmd, &f.FailOn, "fail-on", "the least level of a finding that gives status 1", append([]string{anyFinding}, scan.LevelNames...)...)
	f.Timeout = scan.DefaultTimeout
	cli.TimeoutFlag(cmd, &f.Timeout, "time limit for each file; 0 means none")
}

// fails reports whether a finding gives status 1. Code that seems unreached counts, since a program can hide the way to it.
func (f *Flags) fails(finding scan.Finding) bool {
	if f.FailOn == anyFinding {
		return true
	}
	least, _ := scan.ParseLevel(f.FailOn) // the flag takes nothing else
	return finding.Level >= least && (f.All || !finding.Runtime)
}

// AddRulesFlag adds --rules.
func AddRulesFlag(cmd *cobra.Command, paths *[]string) {
	cmd.Flags().StringArrayVar(paths, "rules", nil, "a `FILE` of rules, or a folder of them, in place of the built-in ones (repeatable)")
}

// LoadRules reads the rules that --rules names, and shows the warnings about them.
func LoadRules(ctx context.Context, console *cli.Console, paths []string) (*scan.Rules, error) {
	rules, warnings, err := scan.LoadRules(ctx, paths, console.In)
	if err != nil {
		return nil, err
	}
	for _, warning := range warnings {
		console.Warnf("%v", warning)
	}
	for _, doubt := range rules.Doubts {
		console.Warnf("%v", doubt)
	}
	return rules, nil
}

// A Scan is a scan that is ready to run.
type Scan struct {
	Rules *scan.Rules
	Files []scan.File

	// Keep, if set, is also given the results, in the order of Files.
	Keep func(scan.Result)

	console *cli.Console
	flags   *Flags
}

// Prepare reads the rules and lists the files at some paths.
func (f *Flags) Prepare(ctx context.Context, console *cli.Console, paths []string) (*Scan, error) {
	if len(paths) == 0 {
		return nil, cli.Usagef("name the files or folders to scan")
	}
	if slices.Contains(paths, input.Stdin) && slices.Contains(f.Rules, input.Stdin) {
		return nil, cli.Usagef("standard input cannot hold both the rules and a program")
	}
	rules, err := LoadRules(ctx, console, f.Rules)
	if err != nil {
		return nil, err
	}
	defer console.Progress("listing files", 0).Stop()
	files, err := scan.Walk(ctx, paths, console.In)
	if err != nil {
		return nil, err
	}
	if len(files) == 0 {
		console.Warnf("there is no file to scan")
	}
	return &Scan{Rules: rules, Files: files, console: console, flags: f}, nil
}

// Run scans so many files at a time, and writes the results. If the scan is
// cut short, the output still has all that was finished, and is well-formed.
func (s *Scan) Run(ctx context.Context, jobs int, scanFile scan.Func) (cli.Status, error) {
	out := findings.NewWriter(s.console.Out, s.Rules, findings.Options{Format: s.flags.Format, Palette: s.console.Palette, All: s.flags.All})
	total, failed := findings.Tally{Files: len(s.Files)}, false
	asFinished := s.flags.Format == "json"
	ordered := sequence{early: map[int]scan.Result{}, emit: func(result scan.Result) {
		if !asFinished {
			out.File(result)
		}
		if s.Keep != nil {
			s.Keep(result)
		}
	}}
	progress := s.console.Progress("scanning", len(s.Files))
	err := scan.Each(ctx, s.Files, jobs, scanFile, func(index int, result scan.Result) {
		progress.Add(1)
		total.Add(result)
		failed = failed || slices.ContainsFunc(result.Findings, s.flags.fails)
		if asFinished {
			out.File(result)
		}
		ordered.add(index, result)
	})
	progress.Stop()
	ordered.flush()
	out.End(total)
	return statusOf(total, failed), err
}

func statusOf(total findings.Tally, failed bool) cli.Status {
	switch {
	case total.Bad > 0:
		return cli.Bad
	case failed:
		return cli.Found
	case total.Unknown > 0:
		return cli.Unknown
	}
	return cli.OK
}

// A sequence puts results back in order.
type sequence struct {
	next  int
	early map[int]scan.Result
	emit  func(scan.Result)
}

func (s *sequence) add(index int, result scan.Result) {
	s.early[index] = result
	for result, ok := s.early[s.next]; ok; result, ok = s.early[s.next] {
		delete(s.early, s.next)
		s.next++
		s.emit(result)
	}
}

// flush gives up waiting for the missing results.
func (s *sequence) flush() {
	for _, index := range slices.Sorted(maps.Keys(s.early)) {
		s.emit(s.early[index])
	}
}
