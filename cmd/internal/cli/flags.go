package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// ChoiceFlag adds a flag that takes one of some words, the first by default.
func ChoiceFlag(cmd *cobra.Command, value *string, name, usage string, words ...string) {
	*value = words[0]
	addFlag(cmd, choice{value, words}, name, usage, words...)
}

// ListFlag adds a flag that may be repeated, and whose values are no file names.
func ListFlag(cmd *cobra.Command, values *[]string, name, shorthand, usage string) {
	cmd.Flags().StringArrayVarP(values, name, shorthand, nil, usage)
	complete(cmd, name)
}

// DefineFlag adds -D NAME=VALUE, which may be repeated.
func DefineFlag(cmd *cobra.Command, values *map[string]string, usage string) {
	cmd.Flags().VarP((*defines)(values), "define", "D", usage)
	complete(cmd, "define")
}

// OutputFlag adds a flag that names a file for CreateFile.
func OutputFlag(cmd *cobra.Command, path *string, name, usage string) {
	cmd.Flags().Var((*outputPath)(path), name, usage)
}

// TimeoutFlag adds --timeout. Its default is *value, where 0 means none.
func TimeoutFlag(cmd *cobra.Command, value *time.Duration, usage string) {
	addFlag(cmd, (*duration)(value), "timeout", usage, "10s", "1m", "10m")
}

// MemoryFlag adds --max-memory, in bytes, for Console.LimitMemory. It stays 0 if the flag is absent.
func MemoryFlag(cmd *cobra.Command, value *int64) {
	addFlag(cmd, (*size)(value), "max-memory", "bound on the process's memory, such as 4GiB (default: 3/4 of what is free)", "512MiB", "1GiB", "4GiB")
}

// JobsFlag adds --jobs. It stays 0, for one job on each core, if the flag is absent.
func JobsFlag(cmd *cobra.Command, value *int, usage string) {
	addFlag(cmd, (*count)(value), "jobs", usage+" (default: one for each core)")
}

func addFlag(cmd *cobra.Command, value pflag.Value, name, usage string, completions ...string) {
	cmd.Flags().Var(value, name, usage)
	complete(cmd, name, completions...)
}

func complete(cmd *cobra.Command, name string, completions ...string) {
	// This fails only for a flag that is absent or has completions already.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(completions, cobra.ShellCompDirectiveNoFileComp))
}

type choice struct {
	value *string
	words []string
}

func (c choice) Type() string   { return strings.Join(c.words, "|") }
func (c choice) String() string { return *c.value }

func (c choice) Set(text string) error {
	if !slices.Contains(c.words, text) {
		return fmt.Errorf("use %s", strings.Join(c.words, " or "))
	}
	*c.value = text
	return nil
}

type defines map[string]string

func (d *defines) Type() string   { return "NAME=VALUE" }
func (d *defines) String() string { return "" }

func (d *defines) Set(text string) error {
	name, value, _ := strings.Cut(text, "=")
	if name, value = strings.TrimSpace(name), strings.TrimSpace(value); name == "" || value == "" {
		return errors.New("give a name and its value, as in -D N=3")
	}
	if earlier, given := (*d)[name]; given && earlier != value {
		return fmt.Errorf("%s already has the value %s", name, earlier)
	}
	if *d == nil {
		*d = defines{}
	}
	(*d)[name] = value
	return nil
}

type outputPath string

func (p *outputPath) Type() string   { return "file" }
func (p *outputPath) String() string { return string(*p) }

// Set refuses what is more likely the next flag than a name.
func (p *outputPath) Set(text string) error {
	if text == "" || text[0] == '-' {
		return errors.New("it needs the name of a file, such as report.html; write ./ before a name that starts with a dash")
	}
	*p = outputPath(text)
	return nil
}

type duration time.Duration

func (d *duration) Type() string { return "duration" }

func (d *duration) String() string {
	if *d == 0 {
		return "0"
	}
	return time.Duration(*d).String()
}

func (d *duration) Set(text string) error {
	value, err := time.ParseDuration(text)
	if err != nil || value < 0 {
		return errors.New("give a time with its unit, such as 500ms, 30s or 2m; 0 means no limit")
	}
	*d = duration(value)
	return nil
}

type size int64

// leastMemory is the smallest --max-memory: the program needs nearly as much to start.
const leastMemory = 16 << 20

func (s *size) Type() string   { return "size" }
func (s *size) String() string { return strconv.FormatInt(int64(*s), 10) }

func (s *size) Set(text string) error {
	bytes, err := humanize.ParseBytes(text)
	// ParseBytes drops commas, and would read 1,5GiB as 15GiB.
	if err != nil || bytes > math.MaxInt64 || strings.Contains(text, ",") || strings.TrimRight(text, "0123456789. ") == "" && bytes < leastMemory {
		return errors.New("give a size with its unit, such as 512MiB or 4GiB")
	}
	if bytes == 0 {
		return errors.New("give a size above zero")
	}
	*s = size(bytes)
	return nil
}

type count int

func (c *count) Type() string   { return "N" }
func (c *count) String() string { return strconv.Itoa(int(*c)) }

func (c *count) Set(text string) error {
	value, err := strconv.Atoi(text)
	if err != nil || value < 1 {
		return errors.New("give a whole number, 1 or more")
	}
	*c = count(value)
	return nil
}
