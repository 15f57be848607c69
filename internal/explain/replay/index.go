package replay

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A ruleIndex finds the rules of a head. Only a path's end needs it, so it is built on first use.
type ruleIndex struct {
	model  *pds.Model
	sorted []pds.RuleID // by head
}

func (x *ruleIndex) enabled(guard *limit.Guard, h pds.Head) []pds.RuleID {
	if len(x.sorted) != len(x.model.Rules) {
		x.sorted = sortByHead(guard, x.model)
	}
	return slices.Concat(x.writtenFor(h), x.writtenFor(pds.Head{State: h.State, Top: pds.Any}))
}

// sortByHead is a radix sort, since an explored model may have millions of rules.
func sortByHead(guard *limit.Guard, m *pds.Model) []pds.RuleID {
	states, symbols := m.Size()
	guard.Reserve(4 * (2*len(m.Rules) + states + symbols))
	ids := make([]pds.RuleID, len(m.Rules))
	for i := range ids {
		ids[i] = pds.RuleID(i)
	}
	ids = sortByKey(ids, symbols+1, func(id pds.RuleID) int { return int(m.Rules[id].Top - pds.Any) })
	return sortByKey(ids, states, func(id pds.RuleID) int { return int(m.Rules[id].From) })
}

// sortByKey is a stable counting sort, for keys below a bound.
func sortByKey(ids []pds.RuleID, bound int, key func(pds.RuleID) int) []pds.RuleID {
	next := make([]int32, bound+1)
	for _, id := range ids {
		next[key(id)+1]++
	}
	for i := range bound {
		next[i+1] += next[i]
	}
	sorted := make([]pds.RuleID, len(ids))
	for _, id := range ids {
		place := &next[key(id)]
		sorted[*place] = id
		*place++
	}
	return sorted
}

func (x *ruleIndex) writtenFor(h pds.Head) []pds.RuleID {
	first, _ := slices.BinarySearchFunc(x.sorted, h, x.compare)
	end := first
	for end < len(x.sorted) && x.compare(x.sorted[end], h) == 0 {
		end++
	}
	return x.sorted[first:end]
}

func (x *ruleIndex) compare(id pds.RuleID, h pds.Head) int {
	rule := &x.model.Rules[id]
	return cmp.Or(cmp.Compare(rule.From, h.State), cmp.Compare(rule.Top, h.Top))
}
