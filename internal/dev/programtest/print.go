package programtest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/program"
	"github.com/bcaret/bcaret/internal/model/source"
)

// A printer gives a program a text, so that a test which fails can show it.
type printer struct {
	strings.Builder
	file *source.File
}

func addText(p *program.Program) {
	out := &printer{file: &source.File{Name: "random.prog"}}
	for _, v := range p.Globals {
		if v.Pos = out.line(0, "var "+v.String()); v.Init != nil {
			out.line(1, "= "+spell(v.Init))
		}
	}
	for _, proc := range p.Procs {
		proc.Pos = out.line(0, fmt.Sprintf("proc %s %v {", proc.Signature(), proc.Locals))
		out.block(1, proc.Body)
		proc.End = out.line(0, "}")
	}
	p.File, out.file.Text = out.file, out.String()
}

func (out *printer) line(depth int, text string) source.Pos {
	pos := out.file.At(out.Len())
	out.WriteString(strings.Repeat("    ", depth) + text + "\n")
	return pos
}

func (out *printer) block(depth int, block []*program.Stmt) {
	for _, s := range block {
		s.Text = statementText(s)
		s.Pos = out.line(depth, strings.Join(append(slices.Clone(s.Labels), s.Text), ": "))
		out.block(depth+1, s.Body)
		if len(s.Else) > 0 {
			out.line(depth, "else")
			out.block(depth+1, s.Else)
		}
	}
}

func statementText(s *program.Stmt) string {
	switch s.Kind {
	case program.Declare:
		return fmt.Sprintf("var %v = %s", s.Targets[0].Var, spellAll(s.Values))
	case program.Assign:
		return strings.TrimSuffix(spellAll(s.Targets)+" = "+spellAll(s.Values)+" where "+spell(s.Cond), " where ")
	case program.Call:
		return strings.TrimPrefix(spellAll(s.Targets)+" = "+s.Callee.Name+"("+spellAll(s.Values)+")", " = ")
	}
	word := map[program.StmtKind]string{
		program.Skip: "skip", program.If: "if", program.While: "while", program.Break: "break", program.Continue: "continue",
		program.Goto: "goto", program.Assert: "assert", program.Assume: "assume", program.Return: "return", program.Throw: "throw", program.Try: "try",
	}[s.Kind]
	return strings.TrimSpace(word + " " + spell(s.Cond) + spellAll(s.Values) + strings.Join(s.To, ", "))
}

func spellAll(all []*program.Expr) string {
	texts := make([]string, len(all))
	for i, e := range all {
		texts[i] = spell(e)
	}
	return strings.Join(texts, ", ")
}

func spell(e *program.Expr) string {
	if e == nil {
		return ""
	}
	switch e.Op {
	case program.Const:
		return e.Type.Format(e.Value)
	case program.Load:
		return e.Var.Name
	case program.Old:
		return "old." + e.Var.Name
	case program.Any:
		return "*"
	case program.Index:
		return spell(e.X) + "[" + spell(e.Y) + "]"
	case program.Not:
		return "!" + spell(e.X)
	case program.Negate:
		return "-" + spell(e.X)
	case program.IfElse:
		return "(" + spell(e.X) + " ? " + spell(e.Y) + " : " + spell(e.Z) + ")"
	}
	return "(" + spell(e.X) + " " + strings.Fields("&& || == != < <= > >= + - * / %")[e.Op-program.And] + " " + spell(e.Y) + ")"
}
