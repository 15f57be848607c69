package main

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/bcaret/bcaret/cmd/internal/cli"
	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/engine/abpds"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read"
	"github.com/bcaret/bcaret/internal/render"
	"github.com/bcaret/bcaret/internal/verify"
)

func init() { commands = append(commands, checkCommand) }

type checkFlags struct {
	modelFlags
	formulas, only   []string
	format, engine   string
	asPublished      bool
	explain, vacuity bool
	html             string
	timeout          time.Duration
}

func checkCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check MODEL [CHECKS…] [-f FORMULA]…",
		Short: "Decide formulas on a model",
		Long: `Decide the model's own checks, then those of the files, then each -f.

MODEL is a native model, a file of Moped, PuMoC, RSMCheck or PDAAAL, a Windows
program, or an alternating system (.abpds). CHECKS are native files, or lists
with one formula a line. The content decides the format. "-" is standard input.

Exit status: 0 if every check holds, 1 if one fails, 2 for bad input, and 3 if
none fails and one is unknown because a limit was reached.`,
		Example: `  bcaret check examples/locking.pds
  bcaret check model.pds -f 'AG (call(open) -> AF^a closed)' --explain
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
	flags.StringArrayVar(&f.only, "only", nil, "run only the checks of this `name`, where * is any text; may be repeated")
	_ = cmd.RegisterFlagCompletionFunc("only", completeCheckNames) // it fails only for a flag that is absent
	f.addFrom(cmd)
	f.addStuck(cmd)
	flags.BoolVar(&f.explain, "explain", false, "show a witness or a counterexample")
	flags.BoolVar(&f.vacuity, "vacuity", false, "list the subformulas that do not affect the verdict")
	flags.StringVar(&f.html, "html", "", "write the results and their traces as a page, to this `file`")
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
	loaded, err := read.Load(ctx, read.Request{Model: read.File{Name: args[0]}, Checks: read.Paths(args[1:]...), Stdin: strings.NewReader("")})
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
	case cmd.Flags().Changed("html") && (f.html == "" || f.html == "-"):
		return errors.New("--html needs the name of a file")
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

	loaded, err := f.load(ctx, console, args, f.formulas)
	if err == nil && loaded.Model == nil {
		err = f.checkSystem(ctx, loaded.ABPDS, out)
	} else if err == nil {
		err = f.checkModel(ctx, loaded, out)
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

func (f *checkFlags) checkModel(ctx context.Context, loaded *read.Result, out *checkOutput) error {
	options, checks := f.options(), loaded.Checks
	ownQuestion := len(checks) == 0 && loaded.Ask != nil
	if ownQuestion {
		checks, options.IncludeSetup = []logic.Check{loaded.Ask()}, true
	}
	if len(checks) == 0 {
		return &source.Error{File: loaded.Model.File, Message: "nothing to check: the model has no `check`; name a file of checks, or give a formula with -f"}
	}
	checks, err := verify.Only(checks, f.only)
	if err != nil {
		return err
	}
	if options.From, err = f.start(loaded.Model); err != nil {
		return err
	}
	if f.asPublished {
		const caveat = "--as-published follows the paper's printed rules, whose verdicts can differ from the semantics"
		out.console.Warnf(caveat)
		out.caveats = append(out.caveats, caveat+".")
	}

	out.start(checks)
	model := verify.Model{Model: loaded.Model}
	graph := model.Run(ctx, checks, options, out.add)
	if out.tally.Fails > 0 && !options.Explain && f.format == "text" {
		out.notes = append(out.notes, "add --explain to see why a check fails")
	}
	// The file's own question is one of reachability, to which a dead end makes no difference.
	if graph != nil && !ownQuestion && f.stuck == "end" {
		if example, ok := graph.StuckExample(); ok {
			note := render.Stuck(loaded.Model, example)
			out.notes, out.caveats = append(out.notes, note), append(out.caveats, "Note: "+note)
		}
	}
	return nil
}

func (f *checkFlags) options() verify.Options {
	options := verify.Options{
		Stuck: f.stuckMode(), Timeout: f.timeout, Jobs: f.jobs,
		Explain: f.explain || f.html != "", Truth: f.html != "", Vacuity: f.vacuity,
	}
	switch {
	case f.asPublished:
		options.Engine = verify.AsPublished
	case f.engine == "abpds":
		options.Engine = verify.ABPDS
	}
	return options
}

// checkSystem decides whether an alternating system accepts its initial configurations.
func (f *checkFlags) checkSystem(ctx context.Context, file *source.File, out *checkOutput) error {
	if f.explain || f.vacuity || f.asPublished || f.stuck != "end" {
		out.console.Warnf("--explain, --vacuity, --stuck and --as-published mean nothing for an alternating system")
	}
	system, err := abpds.Parse(ctx, file)
	if err != nil {
		return err
	}
	if system.Warning != nil {
		out.console.Warnf("%v", system.Warning)
	}
	if len(f.from) > 0 {
		if system.Init, err = parseFrom(f.from, system.ParseConfig); err != nil {
			return err
		}
	}
	checks, err := verify.Only([]logic.Check{verify.Membership(system)}, f.only)
	if err != nil {
		return err
	}
	out.start(checks)
	out.add(verify.Accepts(ctx, system, f.timeout))
	return nil
}
