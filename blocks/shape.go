package blocks

import (
	"fmt"
	"math"
)

// maxOrder keeps every row index within the 32 bits that sparse storage and BLAS use.
const maxOrder = math.MaxInt32

// Shape lists block sizes as SDPA files do: n is a full n × n block and −n a diagonal one.
type Shape []int

// Size returns the number of rows of block k.
func (s Shape) Size(k int) int { return max(s[k], -s[k]) }

// IsDiagonal reports whether block k is diagonal.
func (s Shape) IsDiagonal(k int) bool { return s[k] < 0 }

// Order returns the number of rows of the whole matrix.
func (s Shape) Order() int {
	n := 0
	for k := range s {
		n += s.Size(k)
	}
	return n
}

// Check returns an [ErrDimension] unless there is a block, none is empty, and
// the order is below 2³¹.
func (s Shape) Check() error {
	if len(s) == 0 {
		return fmt.Errorf("%w: there are no blocks", ErrDimension)
	}
	order := 0
	for k, size := range s {
		if size == 0 {
			return fmt.Errorf("%w: block %d has size 0", ErrDimension, k)
		}
		if size < -maxOrder || s.Size(k) > maxOrder-order {
			return fmt.Errorf("%w: the blocks have more than %d rows", ErrDimension, maxOrder)
		}
		order += s.Size(k)
	}
	return nil
}
