package packed

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/bcaret/bcaret/internal/model/program"
)

// A Census counts the values that variables have taken. It is taken when
// memory is short, so it looks at a sample of a large table.
type Census struct {
	layout  *Layout
	most    int  // keys of one table
	sampled bool // the table that is being counted is larger
	tallies []*tally
	byVar   map[*program.Var]*tally
}

type tally struct {
	v       *program.Var
	owner   string
	values  map[uint64]struct{} // their hashes
	sampled bool
}

// NewCensus returns a census of keys with up to so many cells.
func (l *Layout) NewCensus(cells int) *Census {
	const budget = 1 << 20 // cells
	return &Census{layout: l, most: max(budget/max(cells, 8), 16), byVar: map[*program.Var]*tally{}}
}

// Sample yields the ids to count, of a table with so many keys.
func (c *Census) Sample(keys int) iter.Seq[int] {
	return func(yield func(int) bool) {
		c.sampled = keys > c.most
		for id := range min(keys, c.most) {
			if c.sampled {
				id = int(Hash([]uint64{uint64(id)}) % uint64(keys))
			}
			if !yield(id) {
				return
			}
		}
	}
}

// Count notes the value of a variable. The owner is a local's procedure, and empty for a global.
func (c *Census) Count(owner string, v *program.Var, words []uint64) {
	t := c.byVar[v]
	if t == nil {
		t = &tally{v: v, owner: owner, values: map[uint64]struct{}{}}
		c.byVar[v], c.tallies = t, append(c.tallies, t)
	}
	var hash uint64
	for _, field := range c.layout.Fields(v) {
		hash = Hash([]uint64{hash, words[field.Word] & field.Mask})
	}
	t.values[hash], t.sampled = struct{}{}, t.sampled || c.sampled
}

// String names the variables with the most values: "a (32768 values), sort.pivot (8 values)".
func (c *Census) String() string {
	const shown = 3
	grown := slices.DeleteFunc(slices.Clone(c.tallies), func(t *tally) bool { return len(t.values) < 2 })
	slices.SortStableFunc(grown, func(a, b *tally) int { return len(b.values) - len(a.values) })
	var parts []string
	for _, t := range grown[:min(len(grown), shown)] {
		parts = append(parts, t.String())
	}
	if len(grown) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(parts, ", "), len(grown)-shown)
	}
	return strings.Join(parts, ", ")
}

func (t *tally) String() string {
	name, count, atLeast := t.v.Name, int64(len(t.values)), ""
	if t.owner != "" {
		name = t.owner + "." + name
	}
	if all := t.v.Type.High - t.v.Type.Low + 1; t.v.Type.Kind != program.Array && count >= all {
		count = all // a cell that is yet to be chosen holds one more
	} else if t.sampled {
		atLeast = "at least "
	}
	return fmt.Sprintf("%s (%s%d values)", name, atLeast, count)
}
