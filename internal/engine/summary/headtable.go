package summary

import (
	"math/bits"

	"github.com/bcaret/bcaret/internal/base/limit"
)

// A headTable finds the draft of a head, by open addressing. A map takes
// several times as long, and a model with variables asks at each step.
type headTable struct {
	cells []headCell // the length is a power of two
	used  int
}

type headCell struct {
	head
	id draftID // 0 in a free cell
}

// find returns the cell of a head, or the free one where it belongs.
func (t *headTable) find(h head) *headCell {
	hash := (uint64(uint32(h.state))<<32 | uint64(uint32(h.top))) * 0x9e3779b97f4a7c15
	// Keeping the order of hashes lets a doubling move the cells in one sweep.
	home, _ := bits.Mul64((hash^hash>>32)*0xd6e8feb86659fd93, uint64(len(t.cells)))
	for i := int(home); ; i = (i + 1) & (len(t.cells) - 1) {
		if cell := &t.cells[i]; cell.id == 0 || cell.head == h {
			return cell
		}
	}
}

func (t *headTable) get(h head) draftID {
	if t.used == 0 {
		return 0
	}
	return t.find(h).id
}

func (t *headTable) add(guard *limit.Guard, h head, id draftID) {
	if t.used++; 4*t.used > 3*len(t.cells) {
		old := t.cells
		t.cells = alloc[headCell](guard, max(64, 2*len(old)))
		for _, cell := range old {
			if cell.id != 0 {
				*t.find(cell.head) = cell
			}
		}
	}
	*t.find(h) = headCell{h, id}
}
