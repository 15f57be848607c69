package explain

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/trace"
)

// maxOccurrences bounds the subformulas that Vacuity tries. Each costs a check.
const maxOccurrences = 1_000

// longestWithin is the length of a formula beyond which it no longer helps to find an occurrence.
const longestWithin = 1_000

// A Decider gives a closed formula's verdict on a model.
type Decider func(context.Context, *logic.Formula) (holds bool, err error)

// Vacuity lists, from left to right, the largest subformulas that do not
// affect a formula's verdict: any other formula in the place of one of them
// gives the same. If decide fails, the list is partial and its Note says why.
func Vacuity(ctx context.Context, f *logic.Formula, holds bool, decide Decider) *trace.Vacuity {
	var (
		result trace.Vacuity
		idle   []*occurrence
		uses   = map[string]int{}
	)
	queue := (&occurrence{formula: f}).operands()
	for tried := 0; len(queue) > 0; tried++ {
		if tried == maxOccurrences {
			result.Note = fmt.Sprintf("only the outermost %s subformulas were tried for vacuity", trace.Count(maxOccurrences))
			break
		}
		o := queue[0]
		queue = queue[1:]
		still, err := decide(ctx, o.atWorst(holds))
		if err != nil {
			result.Note = "not all subformulas were tried for vacuity: " + err.Error()
			break
		}
		if o.text = o.formula.String(); still == holds {
			idle = append(idle, o)
		} else {
			queue = append(queue, o.operands()...)
		}
		uses[o.text]++
	}
	slices.SortFunc(idle, func(a, b *occurrence) int { return slices.Compare(a.address(), b.address()) })
	for _, o := range idle {
		vacuous := trace.Vacuous{Formula: o.text, Even: o.worstConstant(holds)}
		if uses[o.text] > 1 && len(o.parent.text) <= longestWithin {
			vacuous.Within = o.parent.text
		}
		result.Vacuous = append(result.Vacuous, vacuous)
	}
	return &result
}

// An occurrence is a subformula in its place.
type occurrence struct {
	formula *logic.Formula
	parent  *occurrence
	index   int    // in the parent's Sub
	text    string // once it has been tried, which the whole formula never is
}

// operands leaves out true, false and their negations, which say nothing of the model.
func (o *occurrence) operands() []*occurrence {
	var operands []*occurrence
	for i, sub := range o.formula.Sub {
		core := sub
		for core.Op == logic.Not {
			core = core.Sub[0]
		}
		if core.Op != logic.True && core.Op != logic.False {
			operands = append(operands, &occurrence{formula: sub, parent: o, index: i})
		}
	}
	return operands
}

func (o *occurrence) address() []int {
	if o.parent == nil {
		return nil
	}
	return append(o.parent.address(), o.index)
}

func (o *occurrence) isNegated() bool {
	op := o.parent.formula.Op
	return op == logic.Not || op == logic.Implies && o.index == 0
}

// worstConstant spells what atWorst puts in the occurrence's place; under <-> that is no constant.
func (o *occurrence) worstConstant(holds bool) string {
	worst := !holds
	for ; o.parent != nil; o = o.parent {
		if o.parent.formula.Op == logic.Iff {
			return ""
		}
		worst = worst != o.isNegated()
	}
	return strconv.FormatBool(worst)
}

// atWorst returns the whole formula, with the occurrence doing all it can against a verdict.
//
// It carries two bounds outwards: wherever low holds, the formula does with
// anything in the occurrence's place, and wherever high fails, it fails. Trying
// true and false would not do, since under <-> both can be harmless when others are not.
func (o *occurrence) atWorst(holds bool) *logic.Formula {
	low, high := &logic.Formula{Op: logic.False}, &logic.Formula{Op: logic.True}
	for ; o.parent != nil; o = o.parent {
		switch f := o.parent.formula; {
		case f.Op == logic.Iff:
			other := f.Sub[1-o.index]
			low, high = eitherWay(other, low, high), eitherWay(other, high, low)
		case o.isNegated():
			low, high = o.replacedBy(high), o.replacedBy(low)
		default:
			low, high = o.replacedBy(low), o.replacedBy(high)
		}
	}
	if holds {
		return low
	}
	return high
}

// replacedBy returns the parent's formula, with another in the occurrence's place.
func (o *occurrence) replacedBy(sub *logic.Formula) *logic.Formula {
	f := *o.parent.formula
	f.Sub = slices.Clone(f.Sub)
	f.Sub[o.index] = sub
	return &f
}

// eitherWay returns condition & then | !condition & !unless.
func eitherWay(condition, then, unless *logic.Formula) *logic.Formula {
	return &logic.Formula{Op: logic.Or, Sub: []*logic.Formula{
		allOf([]claim{{formula: condition, holds: true}, {formula: then, holds: true}}),
		allOf([]claim{{formula: condition}, {formula: unless}}),
	}}
}
