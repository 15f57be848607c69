package flow

import (
	"slices"

	"github.com/bcaret/bcaret/internal/read/pe/effects"
	"github.com/bcaret/bcaret/internal/read/pe/image"
	"github.com/bcaret/bcaret/internal/read/pe/value"
)

// This file follows GetProcAddress, also where a loop takes its names from a table.

// maxEntries bounds a table of names or of other pointers.
const maxEntries = 256

// lookUp returns what a call of GetProcAddress gives for the text of a name.
func (p *Program) lookUp(call value.Origin, name value.Value) value.Value {
	return p.Values.Map(name, func(term value.Value) value.Value {
		if spelling := p.Values.Spelling(term); spelling != "" {
			return p.api(importOf(spelling))
		}
		call := call
		if call.Of = term; !p.Values.IsInherited(term) {
			call.Kind, call.Of = value.Result, value.Unknown
		}
		return p.Values.From(call)
	})
}

// namesToLookUp returns the texts of a name, and notes the table that it was read from.
func (r *run) namesToLookUp(s *state, name value.Value) value.Value {
	if r.firstNames == nil {
		r.firstNames, r.firstPlaces = map[image.RVA]value.Value{}, map[image.RVA]value.Value{}
	}
	r.lookedUp = r.column(s, name, r.inFirstRound(r.firstNames, name))
	return r.textAt(s, name, effects.Narrow)
}

// inFirstRound returns the value that the current instruction had when it was first interpreted.
func (r *run) inFirstRound(firsts map[image.RVA]value.Value, v value.Value) value.Value {
	if _, seen := firsts[r.at]; !seen {
		firsts[r.at] = v
		if o := r.Values.Origin(value.Value{Base: max(v.Base, 0)}); o.Kind == value.Content && o.Of.Base == value.ImageBase {
			firsts[r.at] = r.constant(image.RVA(o.Of.Offset))
		}
	}
	return firsts[r.at]
}

// A column is the pointers that a loop reads from a table, one in each round.
type column struct {
	entries []value.Value
	start   value.Value // the address of the first
	stride  int32
}

// column returns the column that a value was read from, if any. A compiler
// may read a row ahead, or count from 1, so the first entry says where it starts.
func (r *run) column(s *state, v, first value.Value) column {
	for term := range r.Values.Terms(v) {
		if !r.Values.IsTableEntry(term) {
			continue
		}
		start := image.RVA(r.Values.Origin(term).Of.Offset)
		for words := range int32(16) {
			if at := start + image.RVA((words+1)/2*r.word*(1-words%2*2)); r.constant(at) == first {
				start = at
				break
			}
		}
		return column{r.tableEntries(value.At(start)), value.At(start), r.strideAt(start)}
	}
	if v.IsSet() && v == s.table.union {
		return column{r.stackEntries(s, s.table.first), s.table.first, r.word}
	}
	return column{}
}

// storeLookedUp follows the store of a loop that fills a table with the APIs that another names.
func (r *run) storeLookedUp(s *state, address, content value.Value) (done bool) {
	isAPI := false
	for term := range r.Values.Terms(content) {
		isAPI = isAPI || r.Values.Kind(term) == value.Lookup || r.Values.Kind(term) == value.Import
	}
	if !isAPI {
		return false
	}
	places := r.placesOfEntries(s, address, r.inFirstRound(r.firstPlaces, address))
	for i, name := range r.lookedUp.entries[:min(len(places), len(r.lookedUp.entries))] {
		if spelling := r.Values.Spelling(r.textAt(s, name, effects.Narrow)); spelling != "" {
			r.write(s, places[i], r.api(importOf(spelling)), r.word)
		}
	}
	return places != nil
}

// placesOfEntries returns the addresses that one in a loop takes, one for each name that is looked up.
func (r *run) placesOfEntries(s *state, address, first value.Value) (places []value.Value) {
	names := r.lookedUp
	if names.entries == nil || first.IsSet() {
		return nil
	}
	if pointers := r.column(s, address, first); pointers.entries != nil {
		return pointers.entries
	}
	if !address.IsSet() && r.Values.Kind(address) != value.Element {
		return nil
	}
	if r.Values.Kind(first) == value.Element {
		first = r.Values.Origin(first).Of.Plus(first.Offset)
	}
	stride := r.word
	if distance := first.Offset - names.start.Offset; first.Base == names.start.Base && max(distance, -distance) < names.stride {
		stride = names.stride // each row has room for its API
	}
	for i := range int32(len(names.entries)) {
		places = append(places, first.Plus(i*stride))
	}
	return places
}

// An entryKind is what a pointer in a table leads to.
type entryKind uint8

const (
	noEntry entryKind = iota
	toText
	toData
)

func (p *Program) entryKindAt(at image.RVA) entryKind {
	target, ok := p.constant(at).RVA()
	if !ok || p.Image.SectionAt(target) == nil {
		return noEntry
	}
	if p.Values.Spelling(p.constantText(target, effects.Data)) != "" {
		return toText
	}
	return toData
}

// strideAt guesses the size of a table's rows: the distance to the next pointer of the same kind.
func (p *Program) strideAt(first image.RVA) int32 {
	const widest = 8
	for stride := p.word; stride <= widest*p.word; stride += p.word {
		if p.entryKindAt(first+image.RVA(stride)) == p.entryKindAt(first) {
			return stride
		}
	}
	return 0
}

// tableEntries returns the pointers in a column of a table in the image, given as an address with an unknown index.
func (p *Program) tableEntries(element value.Value) []value.Value {
	first := image.RVA(element.Offset)
	if entries, ok := p.tables[first]; ok {
		return entries
	}
	var entries []value.Value
	start, word := first, image.RVA(p.word)
	// A compiler may count from 1, and give the address of the word before the table.
	if p.entryKindAt(first) != toText && p.entryKindAt(first+word) == toText && (p.entryKindAt(first) == noEntry || p.entryKindAt(first+2*word) == toText) {
		start, entries = first+word, append(entries, value.Unknown)
	}
	kind, stride := p.entryKindAt(start), image.RVA(p.strideAt(start))
	for at := start; kind != noEntry && len(entries) < maxEntries && p.entryKindAt(at) == kind; at += stride {
		// A loop may start at the second row. Further on, an address in the code is that of something else.
		if len(entries) > 1 && p.Code.Mentions(at) {
			break
		}
		if entries = append(entries, p.constant(at)); stride == 0 {
			break
		}
	}
	p.tables[first] = entries
	return entries
}

// A stackTable is an array of pointers among the locals, from which an entry was just read.
type stackTable struct{ first, union value.Value }

// stackEntries returns the addresses in the image that lie side by side from an address.
func (p *Program) stackEntries(s *state, first value.Value) (entries []value.Value) {
	place, _ := s.find(first)
	for _, c := range s.cells[place:] {
		if c.address != first.Plus(int32(len(entries))*p.word) || c.content.Base != value.ImageBase {
			break
		}
		entries = append(entries, c.content)
	}
	return entries
}

// readStackTable widens what was read at an unknown index by the entries of a local array.
func (p *Program) readStackTable(s *state, address, content value.Value) value.Value {
	for term := range p.Values.Terms(address) {
		if o := p.Values.Origin(term); o.Kind == value.Element && p.isOnStack(o.Of) {
			first := o.Of.Plus(term.Offset)
			for _, entry := range p.stackEntries(s, first) {
				content = p.Values.Union(content, entry)
			}
			s.table = stackTable{first, content}
		}
	}
	return content
}

// A row is an address in a table of the image whose index is an argument of the procedure.
type row struct {
	address, index value.Value
	stride         int32
}

// noteScaled notes that an argument is multiplied, as it is to become an index.
func (r *run) noteScaled(v value.Value, factor int32) {
	if factor <= 1 {
		return
	}
	r.scaled = row{}
	if kind := r.Values.Kind(v); kind == value.Register || kind == value.Content && r.Values.Kind(r.Values.Origin(v).Of) == value.Frame {
		r.scaled = row{index: v, stride: factor}
	}
}

// noteRow notes a read from a table. A loop, or another index for the same table, makes it a row like any.
func (r *run) noteRow(address value.Value) {
	read := row{address, r.scaled.index, r.scaled.stride}
	i := slices.IndexFunc(r.rows, func(other row) bool { return other.address == address })
	if i >= 0 && r.rows[i] != read {
		r.rows[i].index = value.Unknown
	} else if i < 0 && len(r.rows) < maxArguments {
		r.rows = append(r.rows, read)
	}
}

// row returns the address that one with an unknown index is, if the caller gives a constant for that index.
func (t *translator) row(address value.Value) (_ value.Value, ok bool) {
	if t.callee == nil {
		return value.Unknown, false
	}
	for _, row := range t.callee.rows {
		if row.address != address || row.index == value.Unknown {
			continue
		}
		if n, ok := t.value(row.index).Int(); ok {
			return value.At(image.RVA(address.Offset + n*row.stride)), true
		}
	}
	return value.Unknown, false
}
