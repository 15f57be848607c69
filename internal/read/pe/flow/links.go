package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

const (
	// maxResolved bounds the values that one inherited term can stand for.
	maxResolved, maxResolvedVague = 512, 12
	// maxResolvedInMemory bounds those of a field or a variable.
	maxResolvedInMemory = 48
	// The work of finding out what lies in memory is bounded, in terms handled: for
	// one value, and for all by the program's size. Arguments are always followed to the end.
	maxEffort, freeEffort, effortPerByte = 1 << 14, 1 << 20, 2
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
	writers map[value.Value][]writer // by common address
	entries map[image.RVA]bool

	objects     map[*Procedure][]value.Value // of each method
	bySlot      map[int32][]value.Value      // the methods at each offset in the tables
	startStates map[*Procedure]*state

	questions map[subject]*question
	effort    int // what is left of maxEffort
	allEffort int
	reach     int         // what is left of maxReach
	opened    []*question // asked for the first time, and not yet looked at
	unsettled []*question
	current   *question
}

type writer struct {
	procedure *Procedure
	content   value.Value
}

type callSite struct {
	procedure *Procedure
	block     *Block
}

// A subject is an inherited base of a procedure or, without a procedure, a common address.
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
		Program: p, callers: map[*Procedure][]callSite{}, writers: map[value.Value][]writer{}, entries: map[image.RVA]bool{},
		objects: map[*Procedure][]value.Value{}, bySlot: map[int32][]value.Value{}, startStates: map[*Procedure]*state{}, questions: map[subject]*question{},
	}
	for _, at := range p.Image.Entries {
		l.entries[at] = true
	}
	for _, procedure := range p.Procedures {
		for b, callee := range procedure.callees {
			l.callers[callee] = append(l.callers[callee], callSite{procedure, b})
		}
		for address, content := range procedure.stores {
			l.addWriter(address, procedure, content)
		}
	}
	l.allEffort = freeEffort + effortPerByte*p.Code.Size()
	l.findClasses()
	return l
}

func (l *links) addWriter(address value.Value, procedure *Procedure, content value.Value) {
	l.writers[address] = append(l.writers[address], writer{procedure, content})
}

// expand appends what is known so far of a value of a procedure.
func (l *links) expand(terms []value.Value, in *Procedure, v value.Value) []value.Value {
	l.guard.Spend(8)
	e := expander{l.Program, in, func(base value.Value) []value.Value {
		answer := l.ask(in, base)
		l.effort, l.allEffort = l.effort-len(answer)-4, l.allEffort-len(answer)-4
		return answer
	}}
	return e.expand(terms, v)
}

// resolve returns all that a value of a procedure can be, whoever calls it.
func (l *links) resolve(procedure *Procedure, v value.Value) []value.Value {
	defer func() {
		if l.effort < 0 && procedure != nil {
			procedure.Simplified = true
		}
	}()
	for l.reach, l.effort = maxReach, maxEffort; ; {
		terms := l.expand(nil, procedure, v)
		if len(l.opened) == 0 {
			return l.tidy(terms)
		}
		l.unsettled, l.opened = l.opened, nil
		l.settle()
	}
}

// ask returns what is known so far of an inherited base.
func (l *links) ask(procedure *Procedure, base value.Value) []value.Value {
	about := subject{procedure, base}
	if o := l.Values.Origin(base); o.Kind == value.Shared || o.Kind == value.Content && l.Values.IsGlobal(o.Of) {
		about = subject{nil, o.Of}
	}
	q := l.questions[about]
	if q == nil {
		if (l.effort < 0 || l.allEffort < 0) && !l.isPlain(about) {
			l.effort = -1
			return onlyUnknown
		}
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

// isPlain reports whether a subject is an argument, the text behind one, or a global word.
func (l *links) isPlain(about subject) bool {
	if about.procedure == nil {
		return about.term.Base == value.ImageBase
	}
	// In a recursion, a pointer that is counted up has no end of texts.
	term := about.term
	if pointer, isText := l.Values.PointerOfText(term); isText {
		term = pointer
	}
	o := l.Values.Origin(term)
	return term.Offset == 0 && (o.Kind == value.Register || o.Kind == value.Content && l.Values.Kind(o.Of) == value.Frame && o.Of.Offset <= maxArguments*l.word || about.procedure.makes(term))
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
	most := maxResolved
	if q.procedure != nil && l.Values.Depth(q.term) > 0 || q.procedure == nil && l.Values.Kind(q.term) != value.Element {
		most = maxResolvedInMemory
	}
	answer := l.Values.Tidy(append(terms, q.answer...), most, maxResolvedVague)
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
	if about.procedure == nil {
		return l.gatherStores(about.term)
	}
	sites := l.callers[about.procedure]
	for _, site := range sites {
		terms = l.expand(terms, site.procedure, l.translate(site.block, about.procedure, about.term))
	}
	if len(sites) == 0 || l.entries[about.procedure.Entry] || l.objects[about.procedure] != nil {
		return l.expand(terms, nil, l.atStart(about.procedure, about.term))
	}
	if l.dependsOnGlobal(about.term) {
		// The callers may not know what a global pointer leads to, or a name that it holds.
		terms = l.expand(terms, nil, about.term)
	}
	return terms
}

// atStart returns what a term of a procedure is if a run starts there.
func (l *links) atStart(procedure *Procedure, term value.Value) value.Value {
	t := translator{Program: l.Program, caller: l.startState(procedure)}
	return t.value(term)
}

func (p *Program) dependsOnGlobal(term value.Value) bool {
	for p.Values.IsInherited(term) {
		if term = p.Values.Origin(term).Of; p.Values.IsGlobal(term) {
			return true
		}
	}
	return false
}

// gatherStores returns all that a common address may hold.
func (l *links) gatherStores(address value.Value) (terms []value.Value) {
	aliases := []value.Value{address}
	switch at, kind := image.RVA(address.Offset), l.Values.Kind(address); {
	case !l.Values.IsGlobal(address):
	case kind == value.Behind:
		text := l.constantText(at, effects.Data)
		if l.Values.Spelling(text) == "" {
			text = l.Values.From(value.Origin{Kind: value.Object, Of: value.At(at)})
		}
		if l.Values.Kind(text) == value.Literal || l.writers[address] == nil {
			terms = append(terms, text)
		}
	case kind == value.Element:
		terms, aliases = append(slices.Clone(l.tableEntries(address)), value.Unknown), append(aliases, value.At(at))
	default:
		terms, aliases = append(terms, l.constant(at)), append(aliases, l.Values.Indexed(address))
	}
	for _, alias := range aliases {
		for _, w := range l.writers[alias] {
			terms = l.expand(terms, w.procedure, w.content)
		}
	}
	return terms
}

// writtenAs returns the address by which the program's stores to another are known, if there are any.
func (l *links) writtenAs(address value.Value) (_ value.Value, ok bool) {
	pointer, isText := address, l.Values.Kind(address) == value.Behind
	if isText {
		pointer = l.Values.Pointer(address)
	}
	if l.Values.Kind(pointer) == value.Argument && !isText {
		pointer = l.anyObject().Plus(pointer.Offset)
	}
	// The procedure that made something knows it by a shorter name than its callers do.
	for pointer != value.Unknown {
		if address = pointer; isText {
			address, _ = l.Values.BehindIfEver(pointer)
		}
		if l.writers[address] != nil {
			return address, true
		}
		inner, _, wrapped := l.Values.Unwrap(pointer)
		if o := l.Values.Origin(pointer); o.Kind == value.Fresh {
			inner = o.Of
		} else if !wrapped {
			break
		}
		pointer = inner.Plus(pointer.Offset)
	}
	return value.Unknown, false
}
