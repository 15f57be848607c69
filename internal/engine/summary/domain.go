package summary

import (
	"strconv"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A constant numbers the values of a variable. Among names, a stack symbol keeps its own number.
type constant int32

// A domain is what a variable ranges over: some names, or else a range of integers.
type domain struct {
	names  *pds.Names[constant]
	bounds *logic.Range
}

func (g *Graph) domainOf(t *term) domain {
	if r := t.bounds; r != nil {
		if uint64(r.High-r.Low) >= MaxCombinations {
			limit.Exceeded("a quantified variable has more than %d values", MaxCombinations)
		}
		return domain{bounds: r}
	}
	return domain{names: *g.domains[t.uses].get(func() *pds.Names[constant] {
		var names pds.Names[constant]
		for _, name := range g.model.Domain(t.uses) {
			names.Intern(name)
		}
		return &names
	})}
}

func (d domain) size() int {
	if d.bounds != nil {
		return int(d.bounds.High-d.bounds.Low) + 1
	}
	return d.names.Len()
}

func (d domain) name(value constant) string {
	if d.bounds != nil {
		return strconv.FormatInt(d.bounds.Low+int64(value), 10)
	}
	return d.names.Name(value)
}
