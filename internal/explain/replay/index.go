package replay

import (
	"cmp"
	"slices"

	"github.com/bcaret/bcaret/internal/model/pds"
)

// A head is a control state and a top symbol.
type head struct {
	state pds.State
	top   pds.Symbol
}

// A ruleIndex finds the rules of a head. Only a path's end needs it, so it is built on first use.
type ruleIndex struct {
	model  *pds.Model
	sorted []pds.RuleID // by head
}

func (x *ruleIndex) enabled(h head) []pds.RuleID {
	if x.sorted == nil {
		x.sorted = make([]pds.RuleID, len(x.model.Rules))
		for i := range x.sorted {
			x.sorted[i] = pds.RuleID(i)
		}
		slices.SortFunc(x.sorted, func(a, b pds.RuleID) int {
			return x.compare(a, head{x.model.Rules[b].From, x.model.Rules[b].Top})
		})
	}
	return slices.Concat(x.writtenFor(h), x.writtenFor(head{h.state, pds.Any}))
}

func (x *ruleIndex) writtenFor(h head) []pds.RuleID {
	first, _ := slices.BinarySearchFunc(x.sorted, h, x.compare)
	end := first
	for end < len(x.sorted) && x.compare(x.sorted[end], h) == 0 {
		end++
	}
	return x.sorted[first:end]
}

func (x *ruleIndex) compare(id pds.RuleID, h head) int {
	rule := &x.model.Rules[id]
	return cmp.Or(cmp.Compare(rule.From, h.state), cmp.Compare(rule.Top, h.top))
}
