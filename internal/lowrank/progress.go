package lowrank

import "math"

const (
	// A run has stalled when the gap has not halved for this many products, and
	// for patience times those that came before.
	stallProducts = 10000
	patience      = 3
	// The same when there is something else to try.
	impatientProducts = 2000
	impatientPatience = 1
)

// progress watches a gap for a stall.
type progress struct {
	impatient bool
	// best is the gap when it last halved, after bestAt products.
	best   float64
	bestAt int
}

func newProgress(impatient bool) *progress { return &progress{impatient: impatient, best: math.Inf(1)} }

func (p *progress) stalled(gap float64, products int) bool {
	if gap < p.best/2 {
		p.best, p.bestAt = gap, products
	}
	if p.impatient {
		return products-p.bestAt > max(impatientProducts, impatientPatience*p.bestAt)
	}
	return products-p.bestAt > max(stallProducts, patience*p.bestAt)
}
