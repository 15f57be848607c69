package explicit

import (
	"iter"

	"github.com/bcaret/bcaret/internal/model/pds"
	"github.com/bcaret/bcaret/internal/model/program"
)

// Coverage returns, given all reachable heads, the points that can err and the statements that no run reaches.
func (x *Expansion) Coverage(heads iter.Seq[pds.Head]) (failing, unreached []*program.Point) {
	reached, fails := make([]bool, len(x.Points)), make([]bool, len(x.Points))
	c := x.newCursor(nil)
	for head := range heads {
		if c.locate(head); c.at != nil {
			reached[c.at.ID], fails[c.at.ID] = true, fails[c.at.ID] || c.phase == failed
		}
	}
	for id, point := range x.Points {
		if fails[id] {
			failing = append(failing, point)
		} else if !reached[id] && point.Pos != point.In.End {
			unreached = append(unreached, point)
		}
	}
	return failing, unreached
}
