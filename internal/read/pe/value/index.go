package value

// An index finds numbers by the hashes of what they stand for. It is a table with
// open addressing, and unlike a map it holds no keys, so that it stays in the cache.
type index struct {
	slots []slot
	count int
}

type slot struct {
	hash   uint32
	number int32 // from 1; 0 in a free slot
}

// find returns the number that has a hash and passes a test. If there is none, it adds the next one.
func (x *index) find(hash uint64, isIt func(number int32) bool, next int32) (number int32, found bool) {
	if 2*x.count >= len(x.slots) {
		x.grow()
	}
	short, mask := uint32(hash>>32), uint32(len(x.slots)-1)
	for i := short & mask; ; i = (i + 1) & mask {
		switch s := &x.slots[i]; {
		case s.number == 0:
			*s, x.count = slot{short, next + 1}, x.count+1
			return next, false
		case s.hash == short && isIt(s.number-1):
			return s.number - 1, true
		}
	}
}

func (x *index) grow() {
	old := x.slots
	x.slots = make([]slot, max(256, 2*len(old)))
	mask := uint32(len(x.slots) - 1)
	for _, s := range old {
		if s.number == 0 {
			continue
		}
		i := s.hash & mask
		for x.slots[i].number != 0 {
			i = (i + 1) & mask
		}
		x.slots[i] = s
	}
}
