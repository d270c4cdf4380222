package check

import (
	"math"

	"github.com/sdpsub/sdpsub/blocks"
)

// total is a sum, with the sum of its terms' magnitudes.
type total struct{ value, magnitude float64 }

func (t *total) add(term float64) {
	t.value += term
	t.magnitude += math.Abs(term)
}

// doubt is the rounding error that cancelling terms leave in the sum. It matters
// where a side has no interior, since the other side's point then grows without bound.
func (t *total) doubt() float64 { return vanishing * (t.magnitude - math.Abs(t.value)) }

// cost returns c·x.
func (c *Checker) cost(x []float64) (t total) {
	for i, v := range x {
		t.add(v * c.p.C[i])
	}
	return t
}

// objective returns F0•y, less the rounding error of any cancellation in it.
func (c *Checker) objective(y blocks.Matrix) float64 {
	var t total
	for at := range c.p.F0 {
		t.add(c.p.F0[at : at+1].Dot(y))
	}
	return t.value - t.doubt()
}
