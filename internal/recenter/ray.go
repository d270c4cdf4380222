package recenter

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sdpsub/sdpsub/blocks"
	"github.com/sdpsub/sdpsub/internal/core"
)

const (
	// A point is offered as a ray once its objective is this many times what the data's scale explains.
	suspicious = 1e3
	// rayRounding is the residual of a ray, relative to its trace, that is as good as 0.
	rayRounding = 1e-17
)

// cutoffs are the shares of a ray's size below which values are set to zero. An
// iterate is a huge ray plus a bounded rest, and the checker wants the ray alone.
var cutoffs = [...]float64{0, 1e-12, 1e-9, 1e-6, 1e-3}

// offerRayY offers Y as a ray if its objective is running away, and reports
// whether it passed. It needs the Gram matrix at e.
func (r *reporter) offerRayY() bool {
	lower, _ := r.objectives()
	values := floats.SubTo(r.vectors[0], r.c, r.residual)
	running := !r.interior[lmiSide] && lower > suspicious*r.constantScale*floats.Norm(values, 2)
	return running && (r.offerTrimmed(r.y.Clone()) || r.offerTrimmed(r.homogeneousY()))
}

// homogeneousY returns the matrix nearest to Y, in e's norm, with Fᵢ•Y = 0.
func (s *solver) homogeneousY() blocks.Matrix {
	s.each(func(k cone, _ int) { clear(k.yStep()) })
	s.refine(make([]float64, len(s.c)), rayRounding*s.y.Trace()/s.costScale, nil)
	y := s.y.Clone()
	for k, b := range y {
		floats.Add(b.Data(), s.cones[k].yStep())
	}
	return y
}

// offerRayX offers x as a ray if its objective is running away.
func (r *reporter) offerRayX(upper float64) {
	if r.interior[equalitySide] || !(-upper > suspicious*r.costScale*(r.constantScale+r.r)) {
		return
	}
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

func (r *reporter) offerTrimmed(y blocks.Matrix) bool {
	size := y.Trace()
	for _, cutoff := range cutoffs {
		changed := cutoff == 0
		for _, b := range y {
			keep := make([]float64, b.SymmetricDim())
			for i := range keep {
				if v := b.At(i, i); v >= cutoff*size {
					keep[i] = 1
				} else if v != 0 {
					changed = true
				}
			}
			core.ScaleRows(b, keep)
		}
		if changed && r.m.OfferRayY(y) {
			return true
		}
	}
	return false
}
