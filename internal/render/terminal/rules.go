package terminal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// writeRule finishes the line of a rule or a whole call.
func (w *textWriter) writeRule(p walk, line stepLine, m margin) {
	kind, change := p.change(line)
	label := fmt.Sprintf("%-4s ", kind)
	room := w.width() - 1 - m.cells - len(label)
	change = w.fitWords(change, room, room)
	values := trace.SpellValues(p.changed(line))
	switch {
	case values != nil && change == noChange:
		change = spellFew(values)
	case values != nil:
		change += ", " + spellFew(values)
	}
	if name := p.Rows[line.first].Label; name != "" {
		change += " [" + source.Printable(name) + "]"
	}
	w.writeWrapped(m, w.Palette.Cyan(label), len(label), change)
}

const noChange = "no change"

// change says what the step or the whole call of a line did.
func (p walk) change(line stepLine) (trace.Kind, string) {
	var parts []string
	add := func(format string, args ...any) { parts = append(parts, fmt.Sprintf(format, args...)) }
	before, row, after := p.before(line.first), p.Rows[line.first], p.Rows[line.last]
	kind, push := row.Kind, row.Push
	switch {
	case kind == trace.Over || line.last > line.first:
		if kind = trace.Over; row.Omitted > 0 {
			add("%s (%s steps, left out)", calleeNames(row.Step), row.Omitted)
		} else {
			add("%s (%s steps)", calleeNames(row.Step), p.length(line))
		}
		if after.Top != before.Top && len(after.Top) <= longName {
			add("top %s", trace.Spell(after.Top))
		}
	case kind == trace.Call:
		if add("%s", calleeNames(row.Step)); !slices.Contains(row.Callees, push[0]) {
			add("top %s", trace.Spell(push[0]))
		}
		if push[1] != before.Top && len(push[1]) <= longName {
			add("to return to %s", trace.Spell(push[1]))
		}
	case row.IsStuckLoop():
		add("stuck, so it stays")
	case after.Height == 0:
		add("to an empty stack")
	case kind == trace.Ret:
		add("to %s", trace.Spell(after.Top))
	case len(push) == 0:
		add("pop %s", trace.Spell(before.Top))
	case push[len(push)-1] != before.Top:
		add("top %s", spellWord(before.Top, " ", push))
	case len(push) > 1:
		add("push %s", spellWord(before.Top, " ", push[:len(push)-1]))
	}
	if after.State != before.State {
		add("state %s", spellAfter(before.State, after.State))
	}
	if parts == nil {
		return kind, noChange
	}
	return kind, strings.Join(parts, ", ")
}

func calleeNames(call *trace.Step) string {
	names := make([]string, len(call.Callees))
	for i, name := range call.Callees {
		names[i] = trace.Spell(name)
	}
	return strings.Join(names, " / ")
}
