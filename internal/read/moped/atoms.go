package moped

import (
	"fmt"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/source"
	"github.com/bcaret/bcaret/internal/read/format"
)

// A word is a name on an ATOMS line.
type word int32

// atomLines are PuMoC's ATOMS lines. What one means depends on which names are
// states and symbols, so they wait until all rules are read.
type atomLines struct {
	words pds.Names[word]
	lines []atomLine
	lists []word
}

// An atomLine is "ATOMS head list".
type atomLine struct {
	head   word
	length int32 // of its list, which follows that of the line before
	line   int32
}

func (a *atomLines) reset() {
	a.words.Reset()
	a.lines, a.lists = a.lines[:0], a.lists[:0]
}

func (a *atomLines) start(head []byte, line int32) {
	a.lines = append(a.lines, atomLine{head: a.words.InternBytes(head), line: line})
}

func (a *atomLines) add(name []byte) {
	a.lists = append(a.lists, a.words.InternBytes(name))
	a.lines[len(a.lines)-1].length++
}

func (a *atomLines) append(part *atomLines, lineOffset int32) {
	words := a.words.InternAll(&part.words)
	for _, l := range part.lines {
		a.lines = append(a.lines, atomLine{words[l.head], l.length, l.line + lineOffset})
	}
	for _, w := range part.lists {
		a.lists = append(a.lists, words[w])
	}
}

// symbolsWith returns the names whose lists have an atom, as Moped reads the lines.
func (a *atomLines) symbolsWith(atom string) (heads []string) {
	wanted, ok := a.words.Lookup(atom)
	lists := a.lists
	for _, l := range a.lines {
		if ok && slices.Contains(lists[:l.length], wanted) {
			heads = append(heads, a.words.Name(l.head))
		}
		lists = lists[l.length:]
	}
	return heads
}

// A meaning is what a word stands for in the model.
type meaning struct {
	state             pds.State
	symbol            pds.Symbol
	isState, isSymbol bool
	labelsItself      bool
	prop              *pds.Prop
}

func (m *meaning) isPlace() bool { return m.isState || m.isSymbol }

func (m *meaning) addTo(prop *pds.Prop) {
	if m.isState {
		prop.States = append(prop.States, m.state)
	}
	if m.isSymbol {
		prop.Symbols = append(prop.Symbols, m.symbol)
	}
}

// declare gives the model its propositions. "ATOMS x y, z" gives x the
// propositions y and z if x is a state or a symbol; otherwise x holds at y and z.
func (a *atomLines) declare(model *pds.Model, guard *limit.Guard) (warnings []source.Warning) {
	meanings := make([]meaning, a.words.Len())
	for w, name := range a.words.All() {
		guard.Tick()
		m := &meanings[w]
		m.state, m.isState = model.States.Lookup(name)
		m.symbol, m.isSymbol = model.Symbols.Lookup(name)
	}
	prop := func(w word) *pds.Prop {
		if meanings[w].prop == nil {
			meanings[w].prop = model.Declare(a.words.Name(w))
		}
		return meanings[w].prop
	}
	lists := a.lists
	for _, l := range a.lines {
		head, list := &meanings[l.head], lists[:l.length]
		lists = lists[l.length:]
		guard.Spend(1 + len(list))
		if !head.isPlace() {
			declared := prop(l.head)
			for _, w := range list {
				meanings[w].addTo(declared)
			}
			continue
		}
		for _, w := range list {
			if w == l.head {
				head.labelsItself = true
				continue
			}
			head.addTo(prop(w))
			if meanings[w].isPlace() && warnings == nil {
				warnings = append(warnings, source.Warning{File: model.File, Line: int(l.line), Message: fmt.Sprintf(
					"%[1]s and %[2]s are both states or symbols; this line is read as: the proposition %[2]s holds at %[1]s",
					format.Quote(a.words.Name(l.head)), format.Quote(a.words.Name(w)))})
			}
		}
	}
	// An undeclared name means its state or symbol anyway, so "ATOMS x x" matters only where x has more parts.
	for i := range meanings {
		if m := &meanings[i]; m.labelsItself && m.prop != nil {
			m.addTo(m.prop)
		}
	}
	return warnings
}
