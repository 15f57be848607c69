package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

const (
	// maxResolved bounds the values that one inherited term can stand for.
	maxResolved, maxResolvedVague = 512, 24
	// maxRevisions bounds the growth of an answer that depends on itself, as that of a pointer which is counted up.
	maxRevisions = 4
	// maxReach bounds the callers that are looked at for the sake of one field
	// of an object. Arguments and globals are always followed to the end.
	maxReach = 64
)

// links resolves inherited terms over all of a procedure's callers at once, on
// demand. An answer is a sorted list of terms that mean the same everywhere.
type links struct {
	*Program
	callers map[*Procedure][]callSite
	writers map[value.Value][]*Procedure // by global

	questions map[subject]*question
	reach     int         // what is left of maxReach
	opened    []*question // asked for the first time, and not yet looked at
	unsettled []*question
	current   *question
}

type callSite struct {
	procedure *Procedure
	block     *Block
}

// A subject is an inherited base of a procedure or, without a procedure, a global.
type subject struct {
	procedure *Procedure
	term      value.Value
}

type question struct {
	subject
	number, revisions int
	answer            []value.Value
	dependents        []*question
	queued            bool
}

func newLinks(p *Program) *links {
	l := &links{
		Program: p, callers: map[*Procedure][]callSite{}, writers: map[value.Value][]*Procedure{},
		questions: map[subject]*question{},
	}
	for _, procedure := range p.Procedures {
		for b, callee := range procedure.callees {
			l.callers[callee] = append(l.callers[callee], callSite{procedure, b})
		}
		for global := range procedure.stores {
			l.writers[global] = append(l.writers[global], procedure)
		}
	}
	return l
}

// resolve returns all that a value of a procedure can be, whoever calls it.
func (l *links) resolve(procedure *Procedure, v value.Value) []value.Value {
	for l.reach = maxReach; ; {
		terms := l.expand(nil, v, func(base value.Value) []value.Value { return l.ask(procedure, base) })
		if len(l.opened) == 0 {
			return l.tidy(terms)
		}
		l.unsettled, l.opened = l.opened, nil
		l.settle()
	}
}

// expand appends the terms of a value, with each inherited base replaced by what it stands for.
func (p *Program) expand(terms []value.Value, v value.Value, meaning func(base value.Value) []value.Value) []value.Value {
	for term := range p.Values.Terms(v) {
		if !p.Values.IsInherited(term) {
			terms = append(terms, term)
			continue
		}
		meant := meaning(value.Value{Base: term.Base})
		p.guard.Spend(len(meant))
		for _, base := range meant {
			// An integer that was counted on from is not worth a guess, and in a recursion there would be no end of them.
			if term.Offset != 0 && base.Base == value.IntegerBase {
				base = value.Unknown
			}
			terms = append(terms, base.Plus(term.Offset))
		}
	}
	return terms
}

func (p *Program) tidy(terms []value.Value) []value.Value {
	p.guard.Spend(len(terms))
	return p.Values.Tidy(terms, maxResolved, maxResolvedVague)
}

var onlyUnknown = []value.Value{value.Unknown}

// ask returns what is known so far of an inherited base.
func (l *links) ask(procedure *Procedure, base value.Value) []value.Value {
	about := subject{procedure, base}
	if o := l.Values.Origin(base); (o.Kind == value.Content || o.Kind == value.Shared) && l.Values.IsGlobal(o.Of) {
		about = subject{nil, o.Of}
	}
	q := l.questions[about]
	if q == nil {
		if about.procedure != nil && l.Values.Depth(base) > 0 {
			if l.reach -= 1 + len(l.callers[procedure]); l.reach < 0 {
				return onlyUnknown
			}
		}
		q = &question{subject: about, number: len(l.questions), queued: true}
		l.questions[about], l.opened = q, append(l.opened, q)
	}
	if last := len(q.dependents) - 1; l.current != nil && (last < 0 || q.dependents[last] != l.current) {
		q.dependents = append(q.dependents, l.current)
	}
	return q.answer
}

// settle answers the open questions. Each round takes the latest first, since the earlier ones wait for them.
func (l *links) settle() {
	for len(l.unsettled) > 0 {
		round := l.unsettled
		l.unsettled = nil
		slices.SortFunc(round, func(a, b *question) int { return a.number - b.number })
		for len(round) > 0 {
			q := round[len(round)-1]
			l.current = q
			terms := l.gather(q.subject)
			if len(l.opened) > 0 {
				round, l.opened = append(round, l.opened...), nil
				continue
			}
			round = round[:len(round)-1]
			l.revise(q, terms)
		}
	}
	l.current = nil
}

func (l *links) revise(q *question, terms []value.Value) {
	q.queued = false
	answer := l.tidy(append(terms, q.answer...))
	if slices.Equal(answer, q.answer) {
		return
	}
	if q.revisions++; q.revisions == maxRevisions {
		answer = l.tidy(append(answer, value.Unknown))
	}
	q.answer = slices.Clone(answer)
	for _, d := range q.dependents {
		if !d.queued && d.revisions < maxRevisions {
			d.queued, l.unsettled = true, append(l.unsettled, d)
		}
	}
	q.dependents = nil // each will ask again
}

func (l *links) gather(about subject) (terms []value.Value) {
	in := func(procedure *Procedure, v value.Value) {
		l.guard.Spend(8)
		terms = l.expand(terms, v, func(base value.Value) []value.Value { return l.ask(procedure, base) })
	}
	if about.procedure == nil {
		terms = append(terms, l.inFile(about.term))
		for _, global := range l.aliases(about.term) {
			for _, writer := range l.writers[global] {
				in(writer, writer.stores[global])
			}
		}
		return terms
	}
	sites := l.callers[about.procedure]
	for _, site := range sites {
		in(site.procedure, l.translate(site.block, about.procedure, about.term))
	}
	if o := *l.Values.Origin(about.term); o.Kind == value.Content || o.Kind == value.Lookup {
		// The callers may not know what a global pointer leads to, or a name that it holds.
		for _, of := range l.expand(nil, o.Of, l.askGlobal) {
			if o.Kind == value.Lookup {
				terms = append(terms, l.lookUp(o, of))
			} else if of.Base == value.ImageBase {
				in(nil, l.initial(&state{}, of))
			}
		}
	}
	if len(sites) == 0 {
		terms = append(terms, value.Unknown)
	}
	return terms
}

// askGlobal is ask for a base that is read from a global. Of any other it says nothing.
func (l *links) askGlobal(base value.Value) []value.Value {
	if o := l.Values.Origin(base); (o.Kind == value.Content || o.Kind == value.Shared) && l.Values.IsGlobal(o.Of) {
		return l.ask(nil, base)
	}
	return nil
}

// inFile returns what a global holds at the start.
func (l *links) inFile(global value.Value) value.Value {
	if at, ok := global.RVA(); ok {
		return l.constant(at)
	}
	return value.Unknown
}

// aliases returns a global, and the same at an unknown index or without one.
func (l *links) aliases(global value.Value) []value.Value {
	plain := value.At(image.RVA(global.Offset))
	return []value.Value{plain, l.Values.Indexed(plain)}
}

// translate puts a callee's inherited term in the terms of the procedure that calls it from a block.
func (p *Program) translate(from *Block, callee *Procedure, term value.Value) value.Value {
	t := translator{p, from.Call.before, callee, from.Last}
	return t.value(term)
}
