package summary

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/limit"
	"github.com/bcaret/bcaret/internal/pds"
)

// A ruleIndex finds the rules of a head. It has a row for each symbol or for
// each state, whichever are more, so that rows are short.
type ruleIndex struct {
	rows    table[int32, indexedRule]
	byState bool
	traits  []trait // for each state
}

type indexedRule struct {
	column int32
	id     pds.RuleID
}

type trait uint8

const (
	hasWildcard trait = 1 << iota
	readsTop          // some rule tests, copies or removes the top symbol
)

func indexRules(guard *limit.Guard, m *pds.Model) *ruleIndex {
	index := &ruleIndex{byState: m.States.Len() > m.Symbols.Len(), traits: alloc[trait](guard, m.States.Len())}
	for id, rule := range m.Rules {
		if rule.Top != pds.Any {
			index.traits[rule.From] |= readsTop
			continue
		}
		index.traits[rule.From] |= hasWildcard
		if word := m.Push(pds.RuleID(id)); len(word) == 0 || slices.Index(word, pds.Any) != len(word)-1 {
			index.traits[rule.From] |= readsTop
		}
	}
	rows := max(m.States.Len(), m.Symbols.Len()+1)
	index.rows = newTable(guard, rows, func(b *tableBuilder[int32, indexedRule]) {
		for id := range m.Rules {
			row, column := index.cell(m.Rules[id].From, m.Rules[id].Top)
			b.add(row, indexedRule{column, pds.RuleID(id)})
		}
	})
	for row := range int32(rows) {
		guard.Tick()
		sortByColumn(index.rows.row(row))
	}
	return index
}

func sortByColumn(row []indexedRule) {
	if len(row) > 16 {
		slices.SortFunc(row, func(a, b indexedRule) int { return cmp.Or(cmp.Compare(a.column, b.column), cmp.Compare(a.id, b.id)) })
		return
	}
	for i := 1; i < len(row); i++ {
		for j := i; j > 0 && row[j].column < row[j-1].column; j-- {
			row[j], row[j-1] = row[j-1], row[j]
		}
	}
}

func (x *ruleIndex) cell(state pds.State, top pds.Symbol) (row, column int32) {
	if x.byState {
		return int32(state), int32(top) + 1
	}
	return int32(top) + 1, int32(state)
}

// blind reports whether a state's rules all leave the top symbol where it is,
// unread. One node then serves for the state under every top symbol.
func (x *ruleIndex) blind(state pds.State) bool { return x.traits[state]&readsTop == 0 }

// first returns the place in x.rows.values of the first rule written for
// exactly this head, or -1.
func (x *ruleIndex) first(state pds.State, top pds.Symbol) int32 {
	row, column := x.cell(state, top)
	low, end := x.rows.start[row], x.rows.start[row+1]
	for high := end; low < high; {
		if middle := low + (high-low)/2; x.rows.values[middle].column < column {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low == end || x.rows.values[low].column != column {
		return -1
	}
	return low
}

func (x *ruleIndex) appendExact(rules []pds.RuleID, state pds.State, top pds.Symbol) []pds.RuleID {
	row, column := x.cell(state, top)
	for i := x.first(state, top); i >= 0 && i < x.rows.start[row+1] && x.rows.values[i].column == column; i++ {
		rules = append(rules, x.rows.values[i].id)
	}
	return rules
}

// appendEnabled appends the rules of a head, in the order of the head's edges.
func (x *ruleIndex) appendEnabled(rules []pds.RuleID, state pds.State, top pds.Symbol) []pds.RuleID {
	if top >= 0 {
		rules = x.appendExact(rules, state, top)
	}
	if top != bottom && x.traits[state]&hasWildcard != 0 {
		rules = x.appendExact(rules, state, pds.Any)
	}
	return rules
}
