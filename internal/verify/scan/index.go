package scan

import (
	"slices"

	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// An apiFilter tells from a program's APIs alone that a rule cannot hold in it.
// That settles most rules for most programs, without a look at the model.
type apiFilter struct {
	isCalled map[string]bool
	known    map[*logic.Formula]bool // defs make formulas share their parts
}

func newAPIFilter(program *pds.Model) apiFilter {
	a := apiFilter{map[string]bool{}, map[*logic.Formula]bool{}}
	for rule := range pds.RuleID(len(program.Rules)) {
		for _, name := range program.Callees(rule) {
			a.isCalled[name] = true
		}
	}
	return a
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
		return len(f.Args) == 0 || slices.ContainsFunc(f.Args, func(t logic.Term) bool { return t.Variable || a.isCalled[t.Name] })
	case logic.Or:
		return slices.ContainsFunc(f.Sub, a.mayHold)
	case logic.And:
		return !slices.ContainsFunc(f.Sub, func(sub *logic.Formula) bool { return !a.mayHold(sub) })
	case logic.Exists, logic.LinearFinally:
		return a.mayHold(f.Sub[0])
	case logic.Next, logic.Finally, logic.Globally, logic.Runs:
		return f.Universal || a.mayHold(f.Sub[0]) // A holds where there is no successor, or no fair run
	case logic.Until:
		return f.Universal || a.mayHold(f.Sub[1])
	}
	return true
}
