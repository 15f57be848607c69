package summary

import (
	"encoding/binary"
	"slices"
)

// A condition says when a formula holds at each item: for sure, or else if the
// context has one of the exits in pops.
type condition struct {
	sure bitset[item]
	pops *masks // nil if the context never matters
}

// A solution is the truth of a temporal operator, before its contexts are known.
type solution struct {
	*unfolding
	self condition
	// resume decides a callee's context, at the site's return edges. For an
	// until that is the formula itself, for a next its operand.
	resume condition

	// Of an until, for the search for a witness:
	keep, goal bitset[item]
	ownPops    bool // keep is not everywhere, so the pops are not the graph's
	runs       *popRuns

	contexts contextTable
	frames   map[*frame]origin
}

// A contextTable turns contexts into tags and back. A context of up to 64 exits
// is its own tag, and the empty context always has tag 0.
type contextTable struct {
	wide   []exitSet
	tags   map[string]tag
	narrow [1]uint64
	key    []byte
}

func (t *contextTable) tagOf(context exitSet) tag {
	if context.empty() {
		return 0
	}
	if len(context) == 1 {
		return tag(context[0])
	}
	t.key = t.key[:0]
	for _, word := range context {
		t.key = binary.LittleEndian.AppendUint64(t.key, word)
	}
	id, ok := t.tags[string(t.key)]
	if !ok {
		if t.tags == nil {
			t.tags = map[string]tag{}
		}
		t.wide = append(t.wide, slices.Clone(context))
		id = tag(len(t.wide))
		t.tags[string(t.key)] = id
	}
	return id
}

// meets reports whether the context with a tag has one of some exits.
func (t *contextTable) meets(id tag, exits exitSet) bool {
	if len(exits) == 1 {
		return exits[0]&uint64(id) != 0
	}
	return id != 0 && t.wide[id-1].meets(exits)
}

// holds decides a condition at an offset of an instance in a context.
func (s *solution) holds(c condition, in origin, at offset) bool {
	return c.sure.has(s.item(address{in.of, at})) ||
		in.tag != 0 && s.contexts.meets(in.tag, c.pops.at(s.unfolding, address{in.of, at}))
}

// descend returns the callee of a site, with its context among some exits, or among all for nil.
func (s *solution) descend(caller origin, site offset, among exitSet) origin {
	callee := s.entry(address{caller.of, site}).in
	if s.resume.pops == nil {
		return origin{of: callee}
	}
	resumes := s.graph.edges.row(s.node(address{caller.of, site}))
	context := exitSet(s.contexts.narrow[:])
	if context[0] = 0; len(resumes) > 64 {
		context = newBitset[offset](len(resumes))
	}
	for exit, to := range resumes {
		if (among == nil || among.has(offset(exit))) && s.holds(s.resume, caller, to) {
			context.add(offset(exit))
		}
	}
	return origin{callee, s.contexts.tagOf(context)}
}
