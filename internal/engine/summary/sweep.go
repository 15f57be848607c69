package summary

import "math/bits"

// A sweepQueue yields nodes in sweeps from the newest to the oldest, which is mostly the way that exits travel.
type sweepQueue struct {
	words  []uint64 // a bit for each node
	groups []uint64 // a bit for each word that is not zero
	count  int
	below  draftID // where the current sweep goes on
}

func (q *sweepQueue) empty() bool { return q.count == 0 }

func (q *sweepQueue) add(id draftID) {
	word := int(id >> 6)
	if word >= len(q.words) {
		q.words = append(q.words, make([]uint64, 64*(word>>6+1)-len(q.words))...)
		q.groups = append(q.groups, make([]uint64, word>>6+1-len(q.groups))...)
	}
	if bit := uint64(1) << (id & 63); q.words[word]&bit == 0 {
		q.words[word] |= bit
		q.groups[word>>6] |= 1 << (word & 63)
		q.count++
	}
}

func (q *sweepQueue) take() draftID {
	id, ok := q.before(q.below)
	if !ok {
		id, _ = q.before(draftID(64 * len(q.words)))
	}
	word := id >> 6
	if q.words[word] &^= 1 << (id & 63); q.words[word] == 0 {
		q.groups[word>>6] &^= 1 << (word & 63)
	}
	q.below, q.count = id, q.count-1
	return id
}

// before returns the greatest member below a limit.
func (q *sweepQueue) before(limit draftID) (_ draftID, ok bool) {
	if limit == 0 {
		return 0, false
	}
	last := int(limit - 1)
	word := last >> 6
	members := q.words[word] & (2<<(last&63) - 1)
	if members == 0 {
		group := word >> 6
		words := q.groups[group] & (1<<(word&63) - 1)
		for words == 0 {
			if group--; group < 0 {
				return 0, false
			}
			words = q.groups[group]
		}
		word = group<<6 + bits.Len64(words) - 1
		members = q.words[word]
	}
	return draftID(word<<6 + bits.Len64(members) - 1), true
}

func (q *sweepQueue) members() (ids []draftID) {
	for id, ok := q.before(draftID(64 * len(q.words))); ok; id, ok = q.before(id) {
		ids = append(ids, id)
	}
	return ids
}
