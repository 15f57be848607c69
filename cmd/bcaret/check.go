package main

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/render"
	"github.com/bcaret/bcaret/internal/verify"
)

func init() { commands = append(commands, checkCommand) }

type checkFlags struct {
	modelFlags
	formulas, questions, moped, only []string
	format, engine                   string
	asPublished                      bool
	explain, vacuity, lightest       bool
	html                             string
	timeout                          time.Duration
}

func checkCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check MODEL [CHECKS…] [-f FORMULA]…",
		Short: "Decide formulas on a model",
		Long: `Decide the model's own checks, then those of the files, then each -f.
For a quick question, -q takes a formula and leaves the other checks out.

MODEL is a program, a model of rules, a file of Moped, PuMoC, RSMCheck or
PDAAAL, a Windows program, or an alternating system (.abpds). CHECKS are native
files, or lists with one formula a line. The content decides the format. "-" is
standard input.

Exit status: 0 if every check holds, 1 if one fails, 2 for bad input, and 3 if
none fails and one is unknown, as when a limit was reached.`,
		Example: `  bcaret check examples/bank.prog --explain
  bcaret check examples/locking.pds
  bcaret check model.pds -q 'AG (call(open) -> AF^a closed)' --explain
  bcaret check model.rsm formulas.ctl --only '1*' --format json
  bcaret check model.pds checks.bcaret --timeout 30s --html report.html`,
		Args:                  modelArgs(true),
		DisableFlagsInUseLine: true,
		PreRunE:               f.validate,
		RunE:                  cli.Run(f.run),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	cli.ListFlag(cmd, &f.formulas, "formula", "f", "check this `formula` too; may be repeated")
	cli.ListFlag(cmd, &f.questions, "query", "q", "check this `formula`, and leave out the checks of the model and the files; may be repeated")
	cli.ListFlag(cmd, &f.moped, "moped", "", "check this `query` as Moped does: state:symbol, a label, or LTL; may be repeated")
	flags.StringArrayVar(&f.only, "only", nil, "run only the checks of this `name`, where * is any text; may be repeated")
	_ = cmd.RegisterFlagCompletionFunc("only", completeCheckNames) // it fails only for a flag that is absent
	f.addFrom(cmd)
	f.addStuck(cmd)
	f.addFair(cmd)
	flags.BoolVar(&f.explain, "explain", false, "show a witness or a counterexample")
	flags.BoolVar(&f.vacuity, "vacuity", false, "list the subformulas that do not affect the verdict")
	flags.BoolVar(&f.lightest, "lightest", false, "for reachability, show a run of least weight; without weights, a shortest one")
	cli.OutputFlag(cmd, &f.html, "html", "write the results and their traces as a page, to this `file`")
	cli.ChoiceFlag(cmd, &f.format, "format", "the form of the results", "text", "json")
	cli.ChoiceFlag(cmd, &f.engine, "engine", "the fast engine, or the paper's reduction", "summary", "abpds")
	flags.BoolVar(&f.asPublished, "as-published", false, "use the paper's reduction without our repairs")
	cli.TimeoutFlag(cmd, &f.timeout, "time limit for each check, such as 30s")
	f.addLimits(cmd)
	return cmd
}

func completeCheckNames(cmd *cobra.Command, args []string, _ string) (names []string, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), 2*time.Second)
	defer cancel()
	// Standard input is the shell's.
	loaded, err := verify.Load(ctx, verify.Request{Model: verify.File{Name: args[0]}, Checks: verify.Paths(args[1:]...), Stdin: strings.NewReader("")})
	if err == nil && loaded.Model != nil {
		for _, c := range loaded.Checks {
			names = append(names, source.Printable(c.Name))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func (f *checkFlags) validate(cmd *cobra.Command, _ []string) error {
	switch {
	case f.asPublished && f.engine == "summary" && cmd.Flags().Changed("engine"):
		return errors.New("--as-published belongs to --engine abpds, not to --engine summary")
	case len(f.moped) > 0 && f.stuck == "loop":
		return errors.New("--moped means what Moped means, and to Moped a run that is stuck has ended; leave --stuck loop out")
	}
	return nil
}

func (f *checkFlags) run(ctx context.Context, console *cli.Console, args []string) (cli.Status, error) {
	ctx = console.LimitMemory(ctx, f.maxMemory)
	out, err := f.newOutput(console, args)
	if err != nil {
		return cli.Bad, err
	}
	defer out.discard()

	request := f.request(console, args, slices.Concat(f.formulas, f.questions))
	request.Moped, request.Lightest = f.moped, f.lightest
	m, err := load(ctx, console, request, verify.Load)
	if err == nil {
		err = f.checkModel(ctx, m, out)
	}
	if errors.As(err, new(*limit.Error)) {
		// The input was too much to read, so the model stands for its checks.
		unread := logic.Check{Name: out.title}
		out.start([]logic.Check{unread})
		out.add(verify.Result{Check: unread, Reason: err})
	} else if err != nil {
		return cli.Bad, err
	}
	return out.finish()
}

func (f *checkFlags) checkModel(ctx context.Context, m *verify.Model, out *checkOutput) error {
	options := verify.Options{
		Engine: engineOf(f.engine, f.asPublished), Stuck: f.stuckMode(), From: m.From,
		Explain: f.explain || f.html != "", Truth: f.html != "", Vacuity: f.vacuity, Lightest: f.lightest,
		// A dead end makes no difference to PDAAAL's question, or to Moped's.
		Endings: len(m.Checks) > len(f.moped) && !m.Checks[0].SomeInitial,
		Timeout: f.timeout, Jobs: f.jobs,
	}
	checks, err := f.choose(m)
	if err != nil {
		return err
	}
	if err := m.Supports(options, checks...); err != nil {
		return err
	}
	for _, warning := range m.Warnings {
		out.keepWarning(warning.String())
	}
	switch isSystem := m.Model == nil; {
	case isSystem && (f.explain || f.vacuity || f.asPublished || f.stuck != "end"):
		out.warn("--explain, --vacuity, --stuck and --as-published mean nothing for an alternating system")
	case f.asPublished:
		out.warn(asPublishedCaveat)
	}

	if m.Model != nil && m.Generator != nil {
		cli.CollectLater() // a long program is compiled as it is explored, into many small objects
	}
	out.start(checks)
	options.Explored = out.progress.Explored
	ending := m.Run(ctx, checks, options, out.add)
	if out.tally.Fails > 0 && !options.Explain && !options.Lightest && f.format == "text" && m.Model != nil {
		out.notes = append(out.notes, "add --explain to see why a check fails")
	}
	if note := render.Ending(m, ending); note != "" {
		out.notes, out.pageWarnings = append(out.notes, note), append(out.pageWarnings, note)
		if ending.Matters {
			out.warnings = append(out.warnings, note)
		}
	}
	return nil
}

// choose returns the checks to run.
func (f *checkFlags) choose(m *verify.Model) ([]logic.Check, error) {
	checks := m.Checks
	if len(checks) == 0 {
		return nil, &source.Error{File: m.File, Message: "nothing to check: the model has no `check`; name a file of checks, or give a formula with -f"}
	}
	if len(f.questions) > 0 {
		checks = checks[len(checks)-len(f.formulas)-len(f.questions)-len(f.moped):]
	}
	return verify.Only(checks, f.only)
}
