package abpds

import (
	"bufio"
	"io"

	"github.com/bcaret/bcaret/internal/logic"
	"github.com/bcaret/bcaret/internal/source"
)

// Print writes the system in the .abpds format.
func (s *System) Print(w io.Writer) error {
	p := printer{bufio.NewWriter(w), s}
	for _, line := range s.Header {
		p.write("# ", source.Printable(line), "\n")
	}
	for _, c := range s.Init {
		p.write("init ")
		p.config(c)
		p.write("\n")
	}
	// A state without a rule accepts nothing in any case.
	listed := map[State]bool{}
	for _, rule := range s.Rules {
		if s.Accepting[rule.From] && !listed[rule.From] {
			listed[rule.From] = true
			p.write("accepting ", logic.Quote(s.States.Name(rule.From)), "\n")
		}
	}
	if len(listed) == 0 {
		unused := logic.Quote(freshName(&s.States, "unused"))
		p.write("\n# No run gets to this state. It only marks the text as an alternating system.\n")
		p.write("accepting ", unused, "\n", unused, "<unused> --> true\n")
	}
	for i, rule := range s.Rules {
		if i == 0 || rule.From != s.Rules[i-1].From {
			p.write("\n")
		}
		if err := p.rule(rule); err != nil {
			return err
		}
	}
	return p.Flush()
}

type printer struct {
	*bufio.Writer
	system *System
}

func (p printer) write(parts ...string) {
	for _, part := range parts {
		p.WriteString(part)
	}
}

// rule returns the first error of any write so far.
func (p printer) rule(rule Rule) error {
	p.config(Config{rule.From, []Symbol{rule.Top}})
	if p.write(" --> "); len(rule.Body) == 0 {
		p.write("false")
	}
	for i, targets := range rule.Body {
		if i > 0 {
			p.write(" | ")
		}
		if len(targets) == 0 {
			p.write("true")
		}
		for j, target := range targets {
			if j > 0 {
				p.write(" & ")
			}
			p.config(target)
		}
	}
	if rule.Comment != "" {
		p.write("  # ", rule.Comment)
	}
	return p.WriteByte('\n')
}

func (p printer) config(c Config) {
	p.write(logic.Quote(p.system.States.Name(c.State)), "<")
	for i, symbol := range c.Stack {
		if i > 0 {
			p.write(" ")
		}
		if symbol == Any {
			p.write("_")
		} else {
			p.write(logic.Quote(p.system.Symbols.Name(symbol)))
		}
	}
	p.write(">")
}
