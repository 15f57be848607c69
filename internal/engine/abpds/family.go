package abpds

import (
	"math"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// A family holds the target sets of the transitions that leave one state of an
// alternating automaton on one symbol. Only minimal sets are kept: a transition
// that asks for more than another one changes nothing when it is added.
//
// Even the minimal sets multiply under conjunction, so they are not listed but
// share their parts, in a reduced ordered decision diagram. Equal families have
// equal ids.
type family int32

const (
	noSets   family = 0 // no transition: false
	emptySet family = 1 // one transition, which asks for nothing: true
)

// A member is a state of the automaton, as an element of a target set.
type member int32

// A split tells a family apart by its least member.
type split struct {
	member  member
	without family // the sets that lack it
	with    family // what is still asked for once it is granted
}

// families is the store that the ids refer to.
type families struct {
	guard  *limit.Guard
	splits []split
	unique []family // an index of splits, by open addressing; noSets marks a free place
	recent []result // forgets on collision; as long as unique

	images []image // of the substitution under way, by family
	epoch  int
}

// A result remembers one union or join.
type result struct {
	a, b, neutral, outcome family
}

type image struct {
	epoch  int
	family family
}

func newFamilies(guard *limit.Guard) *families {
	leaf := split{member: math.MaxInt32}
	return &families{guard: guard, splits: []split{leaf, leaf}, unique: make([]family, 256), recent: make([]result, 256)}
}

// single returns the family whose one set is {m}.
func (fs *families) single(m member) family { return fs.make(split{m, noSets, emptySet}) }

// union returns the minimal sets of a and b together: "or".
func (fs *families) union(a, b family) family { return fs.combine(a, b, noSets) }

// join returns the minimal unions of a set of a with a set of b: "and".
func (fs *families) join(a, b family) family { return fs.combine(a, b, emptySet) }

// combine is union or join, told apart by the family that is neutral to it.
func (fs *families) combine(a, b, neutral family) family {
	a, b = min(a, b), max(a, b)
	switch {
	case a == b || a == neutral:
		return b
	case b == neutral || a <= emptySet:
		return a
	}
	fs.guard.Tick()
	key := hash(int32(a), int32(b), int32(neutral))
	if r := fs.recent[key&(len(fs.recent)-1)]; r.a == a && r.b == b && r.neutral == neutral {
		return r.outcome
	}
	x, y := fs.splits[a], fs.splits[b]
	if x.member < y.member {
		y = split{x.member, b, b}
	} else if y.member < x.member {
		x = split{y.member, a, a}
	}
	outcome := fs.make(split{x.member, fs.combine(x.without, y.without, neutral), fs.combine(x.with, y.with, neutral)})
	fs.recent[key&(len(fs.recent)-1)] = result{a, b, neutral, outcome}
	return outcome
}

// combineAll combines the families of a list, which it overwrites. It goes in
// pairs, since one by one a long list can take quadratic time.
func (fs *families) combineAll(list []family, neutral family) family {
	if len(list) == 0 {
		return neutral
	}
	for stride := 1; stride < len(list); stride *= 2 {
		for i := 0; i+stride < len(list); i += 2 * stride {
			list[i] = fs.combine(list[i], list[i+stride], neutral)
		}
	}
	return list[0]
}

// substitute puts a family in the place of each member.
func (fs *families) substitute(f family, replacement func(member) family) family {
	for len(fs.images) <= int(f) {
		fs.images = limit.Append(fs.guard, fs.images, image{})
	}
	fs.epoch++
	return fs.image(f, replacement)
}

func (fs *families) image(f family, replacement func(member) family) family {
	if f <= emptySet {
		return f
	}
	if known := fs.images[f]; known.epoch == fs.epoch {
		return known.family
	}
	fs.guard.Tick()
	var outcome family
	switch s, put := fs.splits[f], replacement(fs.splits[f].member); put {
	case noSets:
		outcome = fs.image(s.without, replacement)
	case emptySet:
		outcome = fs.image(s.with, replacement)
	default:
		outcome = fs.union(fs.image(s.without, replacement), fs.join(put, fs.image(s.with, replacement)))
	}
	fs.images[f] = image{fs.epoch, outcome}
	return outcome
}

// met reports whether one of the family's sets has only good members.
func (fs *families) met(f family, good func(member) bool) bool {
	for f > emptySet {
		fs.guard.Tick()
		if s := fs.splits[f]; good(s.member) {
			f = s.with
		} else {
			f = s.without
		}
	}
	return f == emptySet
}

func (fs *families) make(s split) family {
	if s.without == s.with {
		return s.with
	}
	if 2*len(fs.splits) > len(fs.unique) {
		fs.grow()
	}
	place := fs.find(s)
	if *place == noSets {
		*place = family(len(fs.splits))
		fs.splits = limit.Append(fs.guard, fs.splits, s)
	}
	return *place
}

// find returns the place of s in the index, or the free one where it belongs.
func (fs *families) find(s split) *family {
	for i := hash(int32(s.member), int32(s.without), int32(s.with)); ; i++ {
		if place := &fs.unique[i&(len(fs.unique)-1)]; *place == noSets || fs.splits[*place] == s {
			return place
		}
	}
}

// maxSplits keeps the ids of families inside 32 bits.
const maxSplits = 1 << 29

func (fs *families) grow() {
	if len(fs.splits) > maxSplits {
		limit.Exceeded("the alternating automaton has too many transitions")
	}
	size := 2 * len(fs.unique)
	fs.guard.Reserve(size * (4 + 16))
	fs.unique, fs.recent = make([]family, size), make([]result, size)
	for f := emptySet + 1; int(f) < len(fs.splits); f++ {
		fs.guard.Tick()
		*fs.find(fs.splits[f]) = f
	}
}

func hash(a, b, c int32) int {
	const golden = 0x9e3779b97f4a7c15
	return int(((uint64(a)*golden+uint64(b))*golden + uint64(c)) * golden >> 33)
}
