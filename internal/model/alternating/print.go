package alternating

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/source"
)

// Print writes the system in the .abpds format.
func (s *System) Print(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, line := range s.Header {
		fmt.Fprintln(out, "#", source.Printable(line))
	}
	for _, c := range s.Init {
		fmt.Fprintln(out, "init", s.FormatConfig(c))
	}
	s.printAccepting(out)
	for i, rule := range s.Rules {
		if i == 0 || rule.From != s.Rules[i-1].From && rule.Comment != s.Rules[i-1].Comment {
			out.WriteByte('\n')
		}
		line := s.FormatConfig(Config{rule.From, []Symbol{rule.Top}}) + " --> " + s.spellBody(rule.Body)
		if rule.Comment != "" {
			line += "  # " + rule.Comment
		}
		if _, err := fmt.Fprintln(out, line); err != nil {
			return err
		}
	}
	return out.Flush()
}

// printAccepting leaves out the states without a rule, which accept nothing in any case.
func (s *System) printAccepting(out io.Writer) {
	listed := map[State]bool{}
	for _, rule := range s.Rules {
		if s.Accepting[rule.From] && !listed[rule.From] {
			listed[rule.From] = true
			fmt.Fprintln(out, "accepting", logic.Quote(s.States.Name(rule.From)))
		}
	}
	if len(listed) == 0 {
		unused := "unused"
		for s.States.Has(unused) {
			unused += "′"
		}
		fmt.Fprint(out, "\n# No run gets to this state. It only marks the text as an alternating system.\n")
		fmt.Fprintf(out, "accepting %s\n%[1]s<unused> --> true\n", logic.Quote(unused))
	}
}

func (s *System) spellBody(body Body) string {
	return spellOnce(body, " | ", "false", func(targets []Config) string {
		return spellOnce(targets, " & ", "true", s.FormatConfig)
	})
}

// spellOnce joins the spellings of items, without the repeats that the paper's rules make.
func spellOnce[T any](items []T, separator, none string, spell func(T) string) string {
	if len(items) == 0 {
		return none
	}
	var texts []string
	seen := map[string]bool{}
	for _, item := range items {
		if text := spell(item); !seen[text] {
			seen[text], texts = true, append(texts, text)
		}
	}
	return strings.Join(texts, separator)
}

// FormatConfig spells a configuration: p<a b>.
func (s *System) FormatConfig(c Config) string {
	names := make([]string, len(c.Stack))
	for i, symbol := range c.Stack {
		if names[i] = "_"; symbol != Any {
			names[i] = logic.Quote(s.Symbols.Name(symbol))
		}
	}
	return logic.Quote(s.States.Name(c.State)) + "<" + strings.Join(names, " ") + ">"
}
