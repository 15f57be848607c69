package summary

import (
	"math/bits"

	"github.com/bcaret/bcaret/internal/base/limit"
	"github.com/bcaret/bcaret/internal/model/pds"
)

// A headTable finds the draft of a head. A model with variables asks at each step, and most steps keep the
// state. So each state has a table of its own, by open addressing, which stays in the processor's cache.
type headTable struct {
	byState []topTable
	spare   []topCell // small tables are cut from this, to spare the allocator
	free    [smallTables][][]topCell
}

type topTable struct {
	cells []topCell // the length is a power of two
	used  int
}

type topCell struct {
	top pds.Symbol
	id  draftID // 0 in a free cell
}

// smallTables bounds the logarithm of the lengths that are cut from spare.
const smallTables = 10

// find returns the cell of a symbol, or the free one where it belongs.
func (t *topTable) find(top pds.Symbol) *topCell {
	// Keeping the order of hashes lets a doubling move the cells in one sweep.
	home, _ := bits.Mul64(uint64(uint32(top))*0x9e3779b97f4a7c15, uint64(len(t.cells)))
	for i := int(home); ; i = (i + 1) & (len(t.cells) - 1) {
		if cell := &t.cells[i]; cell.id == 0 || cell.top == top {
			return cell
		}
	}
}

func (t *headTable) get(h head) draftID {
	if int(h.state) >= len(t.byState) || t.byState[h.state].used == 0 {
		return 0
	}
	return t.byState[h.state].find(h.top).id
}

func (t *headTable) add(guard *limit.Guard, h head, id draftID) {
	if missing := int(h.state) + 1 - len(t.byState); missing > 0 {
		t.byState = grow(guard, t.byState, missing)[:h.state+1]
	}
	own := &t.byState[h.state]
	if own.used++; 4*own.used > 3*len(own.cells) {
		old := own.cells
		own.cells = t.newCells(guard, max(4, 2*len(old)))
		for _, cell := range old {
			if cell.id != 0 {
				*own.find(cell.top) = cell
			}
		}
		if size := bits.Len(uint(len(old))); size > 0 && size < smallTables {
			t.free[size] = append(t.free[size], old)
		}
	}
	*own.find(h.top) = topCell{h.top, id}
}

func (t *headTable) newCells(guard *limit.Guard, length int) (cells []topCell) {
	switch size := bits.Len(uint(length)); {
	case size >= smallTables:
		return alloc[topCell](guard, length)
	case len(t.free[size]) > 0:
		cells = pop(&t.free[size])
		clear(cells)
		return cells
	case len(t.spare) < length:
		t.spare = alloc[topCell](guard, max(length, min(16*len(t.byState), 1<<18)))
	}
	cells, t.spare = t.spare[:length:length], t.spare[length:]
	return cells
}
