package subgradient

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/sdpsub/sdpsub/sdp/radial"
)

// Each time the checker refuses a point, it is drawn this many times further toward e.
const retreat = 10

// side is one of the two programs as a minimisation, in the paper's terms.
type side struct {
	radial.Problem
	*solver
	cone   *cone
	metric metric
	// submit and submitRay hand a point or a direction to the checker.
	submit, submitRay func(x []float64) bool
}

// gain returns c·(e − x).
func (s *side) gain(x []float64) float64 { return floats.Dot(s.C, s.E) - floats.Dot(s.C, x) }

// offer submits e + t(x − e), a point of the boundary, from just inside.
func (s *side) offer(t float64, x []float64) {
	point := make([]float64, len(x))
	s.backOff(t*s.gain(x), s.cone, func(share float64) bool {
		floats.SubTo(point, x, s.E)
		return s.submit(floats.AddScaledTo(point, s.E, share*t, point))
	})
}

// offerProjection offers π(x), for any x that meets the equations.
func (s *side) offerProjection(ctx context.Context, x []float64) error {
	if !(s.gain(x) > 0) {
		return nil
	}
	lambda, err := s.LambdaMin(ctx, make([]float64, len(x)), x)
	if err == nil && lambda < 1 {
		s.offer(1/(1-lambda), x)
	}
	return err
}

// backOff calls submit with ever smaller shares of the way from e to the boundary, until one is accepted.
func (s *solver) backOff(gain float64, c *cone, submit func(share float64) bool) {
	margin := s.negligible(gain)
	if c.matrixFree { // λ_min is rough, and a check is dear
		margin = max(margin, steeringShare*steeringShare*s.accuracy)
	}
	for margin < 1 && !submit(1-margin) {
		margin *= retreat
	}
}
