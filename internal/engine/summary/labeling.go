package summary

import (
	"encoding/binary"
	"slices"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// A labeling is a set of reachable configurations: those whose item is in truth.
type labeling struct {
	*unfolding
	truth bitset[item] // only heads; never changed
}

func (l labeling) not() labeling { return labeling{l.unfolding, l.heads.without(l.truth)} }

func (l labeling) everywhere() bool { return slices.Equal(l.truth, l.heads) }

// simplified drops the unfolding of a labeling that does not need one.
func (l labeling) simplified(guard *limit.Guard) labeling {
	switch base := l.graph.base; {
	case l.unfolding == base:
		return l
	case l.truth.empty():
		return labeling{base, base.newSet(guard)}
	case l.everywhere():
		return labeling{base, base.heads}
	}
	return l
}

// align returns two labelings as sets of one unfolding.
func align(guard *limit.Guard, a, b labeling) (u *unfolding, inA, inB bitset[item]) {
	switch base := a.graph.base; {
	case a.unfolding == b.unfolding:
		return a.unfolding, a.truth, b.truth
	case a.unfolding == base:
		return b.unfolding, b.spread(guard, a.truth), b.truth
	case b.unfolding == base:
		return a.unfolding, a.truth, a.spread(guard, b.truth)
	}
	u, origins := a.refine(guard, func(caller origin, site offset) origin {
		return origin{a.entry(address{caller.of, site}).in, tag(b.entry(address{instanceID(caller.tag), site}).in)}
	})
	return u,
		u.copyFrom(guard, a.unfolding, a.truth, func(in instanceID) instanceID { return origins[in].of }),
		u.copyFrom(guard, b.unfolding, b.truth, func(in instanceID) instanceID { return instanceID(origins[in].tag) })
}

func and(guard *limit.Guard, a, b labeling) labeling {
	u, inA, inB := align(guard, a, b)
	both := labeling{u, inA.and(inB)}.simplified(guard)
	if both.size > max(a.size, b.size) {
		return both.merged(guard)
	}
	return both
}

func or(guard *limit.Guard, a, b labeling) labeling {
	if a.truth.empty() {
		return b
	}
	return and(guard, a.not(), b.not()).not()
}

const (
	// mergeFrom is how many times larger than the graph an unfolding must be
	// for merging to be likely to pay.
	mergeFrom = 3
	// mergeRounds bounds the refinement, which on a long chain of calls would
	// take a round for each. Merging only saves time, so it may give up.
	mergeRounds = 24
)

// merged joins the instances that nothing tells apart, by Moore's refinement.
func (l labeling) merged(guard *limit.Guard) labeling {
	if l.size < mergeFrom*l.graph.base.size {
		return l
	}
	leaders, count := l.classify(guard, func(key []byte, id instanceID) []byte {
		in, r := l.instances[id], l.regionOf(id)
		key = binary.AppendUvarint(key, uint64(in.region))
		for s := r.heads; s < r.sites; s += 64 {
			key = binary.AppendUvarint(key, l.truth.chunk(in.first+item(s), min(64, int(r.sites-s))))
		}
		return key
	})
	for range mergeRounds {
		if count == len(l.instances) {
			break
		}
		finer, finerCount := l.refineClasses(guard, leaders)
		if finerCount == count {
			u, origins := l.refine(guard, func(caller origin, site offset) origin {
				return origin{of: leaders[l.entry(address{caller.of, site}).in]}
			})
			return labeling{u, u.copyFrom(guard, l.unfolding, l.truth, func(in instanceID) instanceID { return origins[in].of })}
		}
		leaders, count = finer, finerCount
	}
	return l
}

// refineClasses separates the instances whose sites call different classes.
func (u *unfolding) refineClasses(guard *limit.Guard, leaders []instanceID) ([]instanceID, int) {
	return u.classify(guard, func(key []byte, id instanceID) []byte {
		in, r := u.instances[id], u.regionOf(id)
		key = binary.AppendUvarint(key, uint64(leaders[id]))
		for _, callee := range u.callees[in.firstSite:][:r.end-r.sites] {
			key = binary.AppendUvarint(key, uint64(leaders[callee]))
		}
		return key
	})
}

// classify returns, for each instance, the first with the same key; and how many keys there are.
func (u *unfolding) classify(guard *limit.Guard, appendKey func([]byte, instanceID) []byte) ([]instanceID, int) {
	leaders := alloc[instanceID](guard, len(u.instances))
	first := map[string]instanceID{}
	var key []byte
	for id := range instanceID(len(u.instances)) {
		key = appendKey(key[:0], id)
		guard.Spend(len(key))
		leader, ok := first[string(key)]
		if !ok {
			leader = id
			first[string(key)] = leader
		}
		leaders[id] = leader
	}
	return leaders, len(first)
}
