package summary

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A ruleIndex finds the rules of a head. It has some rows for each symbol or for
// each state, whichever are more, so that few heads share a row.
type ruleIndex struct {
	rows    table[int32, indexedRule]
	byState bool
	direct  bool    // no two heads share a row
	spread  int32   // the rows of one symbol or state: a power of two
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
	rows := max(m.States.Len(), m.Symbols.Len()+1)
	for index.spread = 1; 2*rows <= len(m.Rules); rows *= 2 {
		index.spread *= 2
	}
	index.direct = int(index.spread) >= min(m.States.Len(), m.Symbols.Len()+1)
	index.rows = newTable(guard, rows, func(b *tableBuilder[int32, indexedRule]) {
		for id := range m.Rules {
			row, column := index.cell(m.Rules[id].From, m.Rules[id].Top)
			if b.add(row, indexedRule{column, pds.RuleID(id)}); b.counting() {
				index.traits[m.Rules[id].From] |= traitsOf(m, pds.RuleID(id))
			}
		}
	})
	for row := range int32(rows) {
		if rules := index.rows.row(row); len(rules) > 1 {
			guard.Spend(len(rules))
			sortByColumn(rules)
		}
	}
	return index
}

func traitsOf(m *pds.Model, id pds.RuleID) trait {
	if m.Rules[id].Top != pds.Any {
		return readsTop
	}
	if word := m.Push(id); len(word) == 0 || slices.Index(word, pds.Any) != len(word)-1 {
		return hasWildcard | readsTop
	}
	return hasWildcard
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
	if row, column = int32(top)+1, int32(state); x.byState {
		row, column = column, row
	}
	return row*x.spread + column&(x.spread-1), column
}

// blind reports whether a state's rules all leave the top symbol where it is,
// unread. One node then serves for the state under every top symbol.
func (x *ruleIndex) blind(state pds.State) bool { return x.traits[state]&readsTop == 0 }

// A ruleRange is a part of ruleIndex.rows.values.
type ruleRange struct{ first, limit int32 }

// written returns the rules that were written for exactly this head.
func (x *ruleIndex) written(state pds.State, top pds.Symbol) ruleRange {
	row, column := x.cell(state, top)
	r, values := ruleRange{x.rows.start[row], x.rows.start[row+1]}, x.rows.values
	if r.first == r.limit || values[r.first].column == column && values[r.limit-1].column == column {
		return r
	}
	return ruleRange{x.search(r, column), x.search(r, column+1)}
}

// key returns a small number of the head's own, or -1 if no rule was written
// for it. A direct index has a number for every head, and needs no memory access to give it.
func (x *ruleIndex) key(state pds.State, top pds.Symbol) int32 {
	if x.direct {
		row, _ := x.cell(state, top)
		return row
	}
	if r := x.written(state, top); r.first < r.limit {
		return r.first
	}
	return -1
}

// search returns the place of the first rule with at least this column.
func (x *ruleIndex) search(r ruleRange, column int32) int32 {
	for r.first < r.limit {
		if middle := r.first + (r.limit-r.first)/2; x.rows.values[middle].column < column {
			r.first = middle + 1
		} else {
			r.limit = middle
		}
	}
	return r.first
}

func (x *ruleIndex) in(r ruleRange) []indexedRule { return x.rows.values[r.first:r.limit] }

// wildcards returns the rules that a head has besides those written for it.
func (x *ruleIndex) wildcards(h head) []indexedRule {
	if h.top == bottom || x.traits[h.state]&hasWildcard == 0 {
		return nil
	}
	return x.in(x.written(h.state, pds.Any))
}

// appendEnabled appends the rules of a head, in the order of the head's edges.
func (x *ruleIndex) appendEnabled(rules []pds.RuleID, h head) []pds.RuleID {
	if h.top >= 0 {
		for _, rule := range x.in(x.written(h.state, h.top)) {
			rules = append(rules, rule.id)
		}
	}
	for _, rule := range x.wildcards(h) {
		rules = append(rules, rule.id)
	}
	return rules
}
