package recenter

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sdpsub/sdpsub/internal/core"
)

// A point is offered as a ray once its objective is this many times what the data's scale explains.
const suspicious = 1e3

// cutoffs are the shares of a ray's largest value below which values are set to
// zero. An iterate is a huge ray plus a bounded rest, and the checker wants the ray alone.
var cutoffs = [...]float64{0, 1e-12, 1e-9, 1e-6, 1e-3}

// offerRays offers a side's point as a ray if its objective is running away.
func (r *reporter) offerRays(lower, upper float64) {
	values := floats.SubTo(r.vectors[0], r.c, r.residual)
	if r.r > 0 && lower > suspicious*r.constantScale*floats.Norm(values, 2) {
		r.offerRayY()
	}
	if !r.interiorY && -upper > suspicious*r.costScale*(r.constantScale+r.r) {
		r.offerRayX()
	}
}

func (r *reporter) offerRayX() {
	x := r.unsorted(r.x)
	largest := floats.Norm(x, math.Inf(1))
	for _, cutoff := range cutoffs {
		changed := cutoff == 0
		for i, v := range x {
			if v != 0 && math.Abs(v) < cutoff*largest {
				x[i], changed = 0, true
			}
		}
		if changed && r.m.OfferRayX(x) {
			return
		}
	}
}

func (r *reporter) offerRayY() {
	y := r.y.Clone()
	largest := y.Trace()
	for _, cutoff := range cutoffs {
		changed := cutoff == 0
		for _, b := range y {
			keep := make([]float64, b.SymmetricDim())
			for i := range keep {
				if v := b.At(i, i); v >= cutoff*largest {
					keep[i] = 1
				} else if v != 0 {
					changed = true
				}
			}
			core.ScaleRows(b, keep)
		}
		if changed && r.m.OfferRayY(y) {
			return
		}
	}
}
