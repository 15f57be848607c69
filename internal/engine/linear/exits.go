package linear

import (
	"iter"
	mathbits "math/bits"
)

// An exitSet holds the exit nodes that a node can reach in its own frame, each
// with all the marks of all the ways there. It is never changed.
type exitSet []block

// A block is some nodes of one page that have the same marks. No node is in two blocks of a set.
type block struct {
	members uint64
	marks   marks
	page    pageID
}

// exitsIn yields the members of a set with their marks.
func (p *Product) exitsIn(set exitSet) iter.Seq2[node, marks] {
	return func(yield func(node, marks) bool) {
		for _, b := range set {
			page := p.pages.at(b.page)
			for rest := b.members; rest != 0; rest &= rest - 1 {
				if p.guard.Tick(); !yield(page[mathbits.TrailingZeros64(rest)], b.marks) {
					return
				}
			}
		}
	}
}

// blockOf returns the block of one exit node.
func (p *Product) blockOf(exit node) block {
	at := p.nodes.at(exit)
	return block{members: 1 << (at.Item & 63), page: p.pageOf(at.Item, at.state)}
}

// A union joins exitSets, in time linear in their blocks if these agree on their marks.
type union struct {
	*acceptance
	first  column[pageID, int32] // a page's latest block, plus one
	blocks []chained
	grew   bool
}

type chained struct {
	block
	next int32
}

// add adds the members of a set, with some more marks.
func (u *union) add(set exitSet, more marks) {
	for _, b := range set {
		b.marks = u.union(b.marks, more)
		fresh := b.members
		for i := *u.first.at(b.page); i != 0 && fresh != 0; i = u.blocks[i-1].next {
			old := &u.blocks[i-1]
			shared := old.members & fresh
			if shared == 0 {
				continue
			}
			fresh &^= shared
			if both := u.union(old.marks, b.marks); both != old.marks {
				old.members &^= shared
				u.insert(block{shared, both, b.page})
			}
		}
		if fresh != 0 {
			u.insert(block{fresh, b.marks, b.page})
		}
	}
}

// insert adds nodes that are in no block.
func (u *union) insert(b block) {
	u.grew = true
	first := u.first.at(b.page)
	for i := *first; i != 0; i = u.blocks[i-1].next {
		if old := &u.blocks[i-1]; old.marks == b.marks {
			old.members |= b.members
			return
		}
	}
	u.blocks = append(u.blocks, chained{b, *first})
	*first = int32(len(u.blocks))
}

// take appends the union to a set, and starts anew.
func (u *union) take(set exitSet) exitSet {
	for _, b := range u.blocks {
		if b.members != 0 {
			set = append(set, b.block)
		}
	}
	u.clear()
	return set
}

func (u *union) clear() {
	for _, b := range u.blocks {
		*u.first.at(b.page) = 0
	}
	u.blocks = u.blocks[:0]
}

// changes appends the members of a set that an older one lacks, or has with other marks. The union must be empty.
func (u *union) changes(changed, old, now exitSet) exitSet {
	u.add(old, 0)
	for _, b := range now {
		for i := *u.first.at(b.page); i != 0; i = u.blocks[i-1].next {
			if known := u.blocks[i-1]; known.marks == b.marks {
				b.members &^= known.members
			}
		}
		if b.members != 0 {
			changed = append(changed, b)
		}
	}
	u.clear()
	return changed
}

// A nodeSet holds exit nodes by their pages, so that a whole block is tested at once.
type nodeSet struct{ column[pageID, uint64] }

func (s *nodeSet) meets(set exitSet) bool {
	for _, b := range set {
		if *s.at(b.page)&b.members != 0 {
			return true
		}
	}
	return false
}

func (s *nodeSet) add(set exitSet) {
	for _, b := range set {
		*s.at(b.page) |= b.members
	}
}

func (s *nodeSet) remove(set exitSet) {
	for _, b := range set {
		*s.at(b.page) &^= b.members
	}
}
