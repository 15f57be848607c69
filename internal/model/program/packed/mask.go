package packed

import "github.com/bcaret/bcaret/internal/model/program"

// A Mask is a set of cells, as their bits in a machine's words.
type Mask []uint64

// Has reports whether a cell is in the set. One that has a single value never is.
func (m Mask) Has(f *Field) bool { return m[f.Word]&f.Mask != 0 }

// Join adds the cells of a mask that is no longer than m, and reports whether any was new.
func (m Mask) Join(other Mask) (grew bool) {
	for i, bits := range other {
		grew = grew || bits&^m[i] != 0
		m[i] |= bits
	}
	return grew
}

// Add adds cells.
func (m Mask) Add(cells Cells) {
	for _, part := range cells {
		m[part.word] |= part.bits
	}
}

// Remove takes cells away.
func (m Mask) Remove(cells Cells) {
	for _, part := range cells {
		m[part.word] &^= part.bits
	}
}

// Meets reports whether one of the cells is in the set.
func (m Mask) Meets(cells Cells) bool {
	for _, part := range cells {
		if m[part.word]&part.bits != 0 {
			return true
		}
	}
	return false
}

// Covers reports whether all of the cells are in the set.
func (m Mask) Covers(cells Cells) bool {
	for _, part := range cells {
		if part.bits&^m[part.word] != 0 {
			return false
		}
	}
	return true
}

// Select copies words to into, with zero for what is not in the set.
func (m Mask) Select(into, words []uint64) {
	for i, bits := range m {
		into[i] = words[i] & bits
	}
}

// Cells is a set of few cells, which leaves out the words that it has nothing in.
type Cells []wordPart

type wordPart struct {
	word int32
	bits uint64
}

// With returns the set with more cells.
func (c Cells) With(fields []Field) Cells {
	for _, f := range fields {
		if last := len(c) - 1; last >= 0 && c[last].word == f.Word {
			c[last].bits |= f.Mask
		} else {
			c = append(c, wordPart{f.Word, f.Mask})
		}
	}
	return c
}

// Reach returns the cells that a Load, an Old or an Index may stand for. If exact, it stands for all of them.
func (l *Layout) Reach(e *program.Expr) (fields []Field, exact bool) {
	first, end, exact := e.Reach()
	return l.fields[e.Root().Var][first:end], exact
}

// Reads adds to cells those that an expression may read through a Load or through an Old, as leaf says.
func (l *Layout) Reads(cells Cells, e *program.Expr, leaf program.Op) Cells {
	switch {
	case e == nil:
		return cells
	case e.Op != program.Index && e.Op != leaf:
		return l.Reads(l.Reads(l.Reads(cells, e.X, leaf), e.Y, leaf), e.Z, leaf)
	case e.Root().Op == leaf:
		fields, _ := l.Reach(e)
		cells = cells.With(fields)
	}
	return l.IndexReads(cells, e, leaf)
}

// IndexReads is Reads for the indices of an expression alone.
func (l *Layout) IndexReads(cells Cells, e *program.Expr, leaf program.Op) Cells {
	for ; e.Op == program.Index; e = e.X {
		cells = l.Reads(cells, e.Y, leaf)
	}
	return cells
}
