package summary

import "github.com/bcaret/bcaret/internal/base/limit"

// A partition is a union-find structure. A draft's parent is never greater than the draft.
type partition []draftID

func newPartition(guard *limit.Guard, size int) partition {
	p := partition(alloc[draftID](guard, size))
	for id := range p {
		p[id] = draftID(id)
	}
	return p
}

func (p partition) find(id draftID) draftID {
	for p[id] != id {
		p[id] = p[p[id]]
		id = p[id]
	}
	return id
}

func (p partition) join(a, b draftID) {
	a, b = p.find(a), p.find(b)
	p[max(a, b)] = min(a, b)
}

// number replaces each parent by the number of the group, in the order of the groups' least members.
func (p partition) number() (count int) {
	for id, parent := range p {
		if int(parent) == id {
			p[id] = draftID(count)
			count++
		} else {
			p[id] = p[parent]
		}
	}
	return count
}
