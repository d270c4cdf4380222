package radial_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sdpsub/sdpsub/sdp/radial"
)

// requireSection4 runs Algorithm 2 to (4.8), within the bound (4.7) for a sublevel set of this diameter.
func requireSection4(t *testing.T, c radial.Convex, optimum, diameter float64) []float64 {
	t.Helper()
	const epsilon = 0.002
	problem, err := radial.NewConvex(c)
	require.NoError(t, err)
	n, goal := len(c.Interior), optimum+epsilon*(c.Ceiling-optimum)
	result, err := radial.Algorithm2(t.Context(), problem, radial.Settings{Epsilon: epsilon, Callback: func(s radial.Progress) bool {
		require.True(t, c.Set == nil || c.Set(make([]float64, n), s.X[:n]))
		require.LessOrEqual(t, c.F(make([]float64, n), s.X[:n]), s.X[n])
		return s.Value > goal
	}})
	require.NoError(t, err)
	require.LessOrEqual(t, result.Value, goal)
	bound, err := radial.Algorithm2Bound(radial.Geometry{M: 1, Dist: diameter, InitialError: diameter / (diameter + 1)}, epsilon)
	require.NoError(t, err)
	require.LessOrEqual(t, float64(result.Iterations), bound)
	return result.X[:n]
}

// cusp is x + y − √(xy) on the quadrant. Its slope is infinite all along the axes, which meet at its minimum.
func cusp(grad, x []float64) float64 {
	if j := floats.MinIdx(x); x[j] < 0 {
		grad[j] = -1
		return math.Inf(1)
	}
	grad[0], grad[1] = 1-math.Sqrt(x[1]/x[0])/2, 1-math.Sqrt(x[0]/x[1])/2
	return x[0] + x[1] - math.Sqrt(x[0]*x[1])
}

func TestInfiniteSlopeAtTheOptimum(t *testing.T) {
	x := requireSection4(t, radial.Convex{F: cusp, Interior: []float64{1, 3}, Ceiling: 5}, 0, 5)
	assert.InDeltaSlice(t, []float64{0, 0}, x, 0.02)
}

func TestInfiniteSubgradient(t *testing.T) {
	problem, err := radial.NewConvex(radial.Convex{F: cusp, Interior: []float64{1, 3}, Ceiling: 5})
	require.NoError(t, err)
	lambda, grad := lambdaMin(t, problem.LambdaMin, []float64{0, 3, 3 - 1e-9})
	assert.InDelta(t, 0, lambda, 1e-9)
	assert.InDeltaSlice(t, []float64{1, 0, 0}, grad, 1e-9)
}

func TestThePapersUnivariateFamily(t *testing.T) {
	for _, steepness := range []float64{1, 1e3, 1e9} {
		x := requireSection4(t, radial.Convex{
			F: func(grad, x []float64) float64 {
				grad[0] = 1 + 2*steepness*x[0]
				return x[0] + steepness*x[0]*x[0]
			},
			Set:      func(normal, x []float64) bool { normal[0] = -1; return x[0] >= 0 },
			Interior: []float64{1}, Ceiling: 2 + 4*steepness,
		}, 0, 1)
		assert.InDelta(t, 0, x[0], 0.1)
	}
}

func TestConvexWithEquationsAndASet(t *testing.T) {
	// The point of the disc ‖x‖ ≤ 5, x₂ = 3 that is nearest to (6, 8, 3), which is 6 away.
	c := radial.Convex{
		F: func(grad, x []float64) float64 {
			distance := floats.Norm(floats.SubTo(grad, x, []float64{6, 8, 3}), 2)
			floats.Scale(1/distance, grad)
			return distance
		},
		Set: func(normal, x []float64) bool { copy(normal, x); return floats.Norm(x, 2) <= 5 },
		A:   mat.NewDense(1, 3, []float64{0, 0, 1}), B: []float64{3},
		Interior: []float64{-2, 1, 3}, Ceiling: 12,
	}
	assert.InDeltaSlice(t, []float64{2.4, 3.2, 3}, requireSection4(t, c, 6, 8), 0.25)

	problem, err := radial.NewConvex(c)
	require.NoError(t, err)
	result, err := radial.Algorithm1(t.Context(), problem, 6, radial.Settings{Epsilon: 1e-3})
	require.NoError(t, err)
	assert.InDelta(t, 6, result.Value, 6e-3)
}

func TestBadConvexPrograms(t *testing.T) {
	solve := func(c radial.Convex) error {
		problem, err := radial.NewConvex(c)
		if err == nil {
			_, err = radial.Algorithm2(t.Context(), problem, radial.Settings{})
		}
		return err
	}
	linear := func(grad, x []float64) float64 { grad[0] = 1; return x[0] }
	require.ErrorIs(t, solve(radial.Convex{Interior: []float64{1}}), radial.ErrDimension)
	require.ErrorIs(t, solve(radial.Convex{F: cusp, Interior: []float64{1, 1}, Ceiling: 1}), radial.ErrNotInterior)
	require.ErrorIs(t, solve(radial.Convex{F: cusp, Interior: []float64{-1, 1}, Ceiling: 9}), radial.ErrNotInterior)
	require.ErrorIs(t, solve(radial.Convex{F: cusp, Interior: []float64{0, 1}, Ceiling: 9}), radial.ErrNotInterior)
	require.ErrorIs(t, solve(radial.Convex{F: linear, Interior: []float64{0}, Ceiling: 1}), radial.ErrUnbounded)
	require.ErrorIs(t, solve(radial.Convex{F: func(_, x []float64) float64 { return math.Log(x[0]) }, Interior: []float64{-1}}), radial.ErrNotFinite)
}
