package blocks

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
)

// Entry is one value of a symmetric matrix. It stands for both (Row, Col) and
// (Col, Row) of its block.
type Entry struct {
	Block, Row, Col int
	Value           float64
}

// weighted returns what the entry's position is multiplied by in an inner product.
func (e Entry) weighted() float64 {
	if e.Row == e.Col {
		return e.Value
	}
	return 2 * e.Value
}

func comparePositions(a, b Entry) int {
	if a.Block != b.Block {
		return cmp.Compare(a.Block, b.Block)
	}
	if a.Row != b.Row {
		return cmp.Compare(a.Row, b.Row)
	}
	return cmp.Compare(a.Col, b.Col)
}

// Sparse is a block-diagonal symmetric matrix given by its entries, in any
// order. Give an off-diagonal pair once: entries at one position add up.
type Sparse []Entry

// Check returns an [ErrDimension] for an entry outside shape and an
// [ErrNotFinite] for a NaN or an infinity.
func (s Sparse) Check(shape Shape) error {
	for _, e := range s {
		var fault error
		switch {
		case e.Block < 0 || e.Block >= len(shape),
			min(e.Row, e.Col) < 0 || max(e.Row, e.Col) >= shape.Size(e.Block),
			shape.IsDiagonal(e.Block) && e.Row != e.Col:
			fault = ErrDimension
		case math.IsNaN(e.Value) || math.IsInf(e.Value, 0):
			fault = ErrNotFinite
		default:
			continue
		}
		return fmt.Errorf("%w: entry (%d, %d) of block %d, with value %g", fault, e.Row, e.Col, e.Block, e.Value)
	}
	return nil
}

// Canonical returns the same matrix with Row ≤ Col, sorted by block, row and
// column, with no repeated position and no zero. It returns s itself if s is
// already so, and never modifies it.
func (s Sparse) Canonical() Sparse {
	if s.isCanonical() {
		return s
	}
	sorted := slices.Clone(s)
	for i, e := range sorted {
		sorted[i].Row, sorted[i].Col = min(e.Row, e.Col), max(e.Row, e.Col)
	}
	slices.SortFunc(sorted, comparePositions)
	merged := sorted[:0]
	for _, e := range sorted {
		if last := len(merged) - 1; last >= 0 && comparePositions(merged[last], e) == 0 {
			merged[last].Value += e.Value
		} else {
			merged = append(merged, e)
		}
	}
	return slices.DeleteFunc(merged, func(e Entry) bool { return e.Value == 0 })
}

func (s Sparse) isCanonical() bool {
	for i, e := range s {
		if e.Row > e.Col || e.Value == 0 || i > 0 && comparePositions(s[i-1], e) >= 0 {
			return false
		}
	}
	return true
}

// ByBlock yields each block that has entries, with its part of s, which must be canonical.
func (s Sparse) ByBlock() iter.Seq2[int, Sparse] {
	return func(yield func(int, Sparse) bool) {
		for lo, hi := 0, 0; lo < len(s); lo = hi {
			for hi < len(s) && s[hi].Block == s[lo].Block {
				hi++
			}
			if !yield(s[lo].Block, s[lo:hi:hi]) {
				return
			}
		}
	}
}

// Dot returns s•y.
func (s Sparse) Dot(y Matrix) float64 {
	sum := 0.0
	for _, e := range s {
		sum += e.weighted() * y[e.Block].At(e.Row, e.Col)
	}
	return sum
}

// Trace returns the sum of the diagonal.
func (s Sparse) Trace() float64 {
	sum := 0.0
	for _, e := range s {
		if e.Row == e.Col {
			sum += e.Value
		}
	}
	return sum
}

// Norm returns the Frobenius norm.
func (s Sparse) Norm() float64 {
	sum := 0.0
	for _, e := range s.Canonical() {
		sum += e.weighted() * e.Value
	}
	return math.Sqrt(sum)
}
