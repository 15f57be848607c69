package pe

import (
	"context"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/logic"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// ModelFor returns the program's model, with the computed atoms that some bound
// formulas use. It has the states, symbols and rules of p.Model, which stays as it is.
func (p *Program) ModelFor(ctx context.Context, formulas ...*logic.Formula) (*pds.Model, error) {
	return p.Extend(ctx, p.Model, formulas...)
}

// Extend is ModelFor for a copy of p.Model that has propositions of the user's too.
func (p *Program) Extend(ctx context.Context, m *pds.Model, formulas ...*logic.Formula) (_ *pds.Model, err error) {
	defer limit.Catch(&err)
	c := &computer{Program: p, guard: limit.NewGuard(ctx), model: m, done: map[request]bool{}}
	var requests []request
	open := slices.Clone(formulas)
	for _, prop := range m.Props() {
		open = append(open, prop.Bodies...)
	}
	for seen := map[*logic.Formula]bool{}; len(open) > 0; open = open[1:] {
		if f := open[0]; !seen[f] {
			seen[f], open = true, append(open, f.Sub...)
			if r, ok := requestOf(f); ok && !c.done[r] && len(m.PropsNamed(r.atom)) == 0 {
				c.done[r], requests = true, append(requests, r)
			}
		}
	}
	for _, r := range requests {
		if everywhere := (request{r.atom, "", r.constant}); r == everywhere || !c.done[everywhere] {
			c.compute(r)
		}
	}
	return c.model, nil
}

// A request is an atom with those of its arguments that decide what must be computed.
type request struct {
	atom     string
	place    string // "" for all
	constant string // the pattern, the number or the API
}

func requestOf(f *logic.Formula) (r request, ok bool) {
	parameters, ok := signatures[f.Name]
	if f.Op != logic.Prop || !ok || !IsComputed(f.Name) || CheckAtom(f) != nil {
		return r, false
	}
	r.atom = f.Name
	for i, term := range f.Args {
		switch {
		case term.Variable || parameters[i] == aValue:
		case parameters[i] == aPlace:
			r.place = term.Name
		default:
			r.constant = term.Name
		}
	}
	return r, true
}

// A computer declares the computed atoms.
type computer struct {
	*Program
	guard *limit.Guard
	model *pds.Model
	owned bool // the model is a copy already
	done  map[request]bool

	byPlace map[string][]placed
	callsOf [][]int32           // for each copy of a function, its calls
	byWords map[string][]string // the names of texts, by their words in lower case
	within  map[*constant][]string
}

func (c *computer) declare(atom string, args ...string) *pds.Prop {
	if !c.owned {
		c.model, c.owned = c.model.WithOwnProps(), true
	}
	return c.model.Declare(atom, args...)
}

func (c *computer) holdsIn(state pds.State, atom string, args ...string) {
	prop := c.declare(atom, args...)
	prop.States = append(prop.States, state)
}

var always = []*logic.Formula{{Op: logic.True}}

func (c *computer) compute(r request) {
	number, _ := parseNumber(r.constant)
	comesFrom := func(k *constant) bool { return k.comesFrom(r.constant) }
	switch r.atom {
	case likeAtom:
		matches := matcher(parsePattern(r.constant))
		c.atOperands(r, func(o *operand) bool { return slices.ContainsFunc(o.texts, matches) })
	case flagsAtom, equalsAtom:
		fits := func(k *constant) bool {
			return k.isNumber && (k.number == number || r.atom == flagsAtom && k.number&number == number)
		}
		c.atOperands(r, func(o *operand) bool { return slices.ContainsFunc(o.values, fits) })
	case fromAtom:
		c.atOperands(r, func(o *operand) bool {
			return slices.ContainsFunc(o.values, comesFrom) || slices.ContainsFunc(o.texts, comesFrom)
		})
	case textAtom:
		c.ofTexts(r, func(k *constant) []string { return []string{k.name}[:count(k.isName())] })
	case namesAtom:
		c.ofTexts(r, c.namesWithin)
	case partAtom:
		c.ofTexts(r, (*constant).parts)
	case originAtom:
		c.ofConstants(r, func(k *constant) bool { return k.isResultOf(r.constant) })
	case matchesAtom:
		c.ofConstants(r, matcher(parsePattern(r.constant)))
	case againstAtom:
		for _, test := range c.tests {
			if slices.Contains(test.against, number) {
				c.holdsIn(test.state, r.atom, r.constant)
			}
		}
	case reachesAtom:
		c.reaches(r.constant)
	case takesAtom:
		c.takes(r.constant)
	case givesAtom:
		c.gives()
	case sequelAtom:
		c.declare(r.atom).States = slices.Clone(c.sequelStates)
	case recursiveAtom:
		for _, state := range c.recursiveCalls(c.guard) {
			c.holdsIn(state, r.atom)
		}
	}
}

// sitesOf yields the calls of an API.
func (c *computer) sitesOf(api string) func(yield func(*site) bool) {
	return func(yield func(*site) bool) {
		if !c.called[api] {
			return
		}
		c.guard.Spend(len(c.sites))
		for i := range c.sites {
			if s := &c.sites[i]; slices.Contains(s.api.Names, api) && !yield(s) {
				return
			}
		}
	}
}

func (c *computer) reaches(api string) {
	var states []pds.State
	for s := range c.sitesOf(api) {
		states = append(states, s.state)
	}
	if states != nil {
		c.declare(reachesAtom, api).States = c.callsThatReach(states)
	}
}

func (c *computer) takes(api string) {
	var taken []*constant
	states := map[*constant][]pds.State{}
	for s := range c.sitesOf(api) {
		for _, o := range s.operands {
			for _, k := range o.values {
				if k.api != nil && states[k] == nil {
					taken = append(taken, k)
				}
				states[k] = append(states[k], s.state)
			}
		}
	}
	for _, k := range taken {
		c.declare(takesAtom, api, k.name).States = c.callsThatReach(states[k])
	}
}

func (c *computer) gives() {
	give := func(state pds.State, handles []*constant) {
		for _, k := range handles {
			c.holdsIn(state, givesAtom, k.name)
		}
	}
	for _, s := range c.sites {
		give(s.state, s.gives)
	}
	for _, call := range c.calls {
		give(call.state, call.gives)
	}
}

func matcher(p pattern) func(*constant) bool {
	return func(k *constant) bool { return k.pieces != nil && p.matches(k.forPatterns) }
}

// A placed is an operand, with the state of its call.
type placed struct {
	*operand
	state pds.State
}

// operands returns the operands at a place, or at all.
func (c *computer) operands(place string) []placed {
	if c.byPlace == nil {
		c.byPlace = map[string][]placed{}
		for _, site := range c.sites {
			for i := range site.operands {
				o := placed{&site.operands[i], site.state}
				c.byPlace[o.place], c.byPlace[""] = append(c.byPlace[o.place], o), append(c.byPlace[""], o)
			}
		}
	}
	c.guard.Spend(len(c.byPlace[place]))
	return c.byPlace[place]
}

func (c *computer) atOperands(r request, holds func(*operand) bool) {
	for _, o := range c.operands(r.place) {
		if holds(o.operand) {
			c.holdsIn(o.state, r.atom, o.place, r.constant)
		}
	}
}

func (c *computer) ofTexts(r request, related func(*constant) []string) {
	for _, o := range c.operands(r.place) {
		for _, text := range o.texts {
			for _, name := range related(text) {
				c.guard.Reserve(64)
				c.holdsIn(o.state, r.atom, o.place, name)
			}
		}
	}
}

func (c *computer) ofConstants(r request, holds func(*constant) bool) {
	for _, k := range c.constants {
		if c.guard.Tick(); holds(k) {
			c.declare(r.atom, k.name, r.constant).Bodies = always
		}
	}
}

// namesWithin returns the names of the program's texts that are a run of whole words in a text.
func (c *computer) namesWithin(text *constant) []string {
	const longestName, longestLine = 8, 64 // in words
	if c.byWords == nil {
		c.byWords, c.within = map[string][]string{}, map[*constant][]string{}
		for _, k := range c.constants {
			if k.pieces != nil && k.isName() {
				key := strings.Join(k.words(), " ")
				c.byWords[key] = append(c.byWords[key], k.name)
			}
		}
		delete(c.byWords, "")
	}
	if names, ok := c.within[text]; ok {
		return names
	}
	names, words := []string{text.name}[:count(text.isName())], text.words()
	for first := range min(len(words), longestLine) {
		for end := first + 1; end <= min(len(words), first+longestName); end++ {
			c.guard.Spend(8)
			names = append(names, c.byWords[strings.Join(words[first:end], " ")]...)
		}
	}
	slices.Sort(names)
	c.within[text] = slices.Compact(names)
	return c.within[text]
}
