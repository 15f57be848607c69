package scan

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
)

// An apiFilter tells from a program's APIs alone that a rule cannot hold in it.
// That settles most rules for most programs, without a look at the model.
type apiFilter struct {
	isCalled func(name string) bool
	known    map[*logic.Formula]bool // defs make formulas share their parts
}

func newAPIFilter(isCalled func(name string) bool) apiFilter {
	return apiFilter{isCalled, map[*logic.Formula]bool{}}
}

// mayHold is false only for a formula that holds nowhere.
func (a apiFilter) mayHold(f *logic.Formula) bool {
	may, ok := a.known[f]
	if !ok {
		may = a.decide(f)
		a.known[f] = may
	}
	return may
}

func (a apiFilter) decide(f *logic.Formula) bool {
	switch f.Op {
	case logic.Call:
		return len(f.Args) == 0 || slices.ContainsFunc(f.Args, func(t logic.Term) bool { return t.Variable || a.isCalled(t.Name) })
	case logic.Or:
		return slices.ContainsFunc(f.Sub, a.mayHold)
	case logic.And:
		return !slices.ContainsFunc(f.Sub, func(sub *logic.Formula) bool { return !a.mayHold(sub) })
	case logic.Exists, logic.Finally, logic.Globally:
		return a.mayHold(f.Sub[0])
	case logic.Next:
		return f.Universal || a.mayHold(f.Sub[0]) // AX holds where there is no successor
	case logic.Until:
		return a.mayHold(f.Sub[1])
	}
	return true
}
