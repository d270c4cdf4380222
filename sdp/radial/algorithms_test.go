package radial_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sdpsub/sdpsub/eig"
	"github.com/sdpsub/sdpsub/sdp/radial"
)

func TestBothAlgorithmsSolveProductCones(t *testing.T) {
	for seed := range uint64(6) {
		p := plant(seed, seed%2 == 0)
		p.Cone.(radial.Product)[2] = radial.PSD{N: 3, Eigensolver: []eig.Solver{nil, eig.Dense{}, eig.Lanczos{}}[seed%3]}
		first, err := radial.Algorithm1(t.Context(), mustNew(t, p.Program), p.optimum, radial.Settings{})
		require.NoError(t, err)
		assert.Equal(t, radial.Converged, first.Status)
		second, err := radial.Algorithm2(t.Context(), mustNew(t, p.Program), radial.Settings{
			Callback: func(s radial.Progress) bool { return p.relativeError(s.X) > 0.01 },
		})
		require.NoError(t, err)
		for _, result := range []*radial.Result{first, second} {
			p.requireFeasible(t, result.X)
			assert.LessOrEqual(t, p.relativeError(result.X), 0.01)
			assert.Equal(t, radial.Record{Iteration: result.Iterations, Value: result.Value}, result.Trace[len(result.Trace)-1])
		}
	}
}

func TestPrimalDualNeedsNoOptimum(t *testing.T) {
	p := plant(1, true)
	problem, err := radial.NewPrimalDual(p.Program, p.dual)
	require.NoError(t, err)
	result, err := radial.Algorithm1(t.Context(), problem, 0, radial.Settings{Epsilon: 1e-3})
	require.NoError(t, err)
	require.Equal(t, radial.Converged, result.Status)
	x, y, s := result.X[:12], result.X[12:16], result.X[16:]
	p.requireFeasible(t, x)
	assert.GreaterOrEqual(t, margin(t, s), -rounding)
	lower, upper := floats.Dot(p.B, y), floats.Dot(p.C, x)
	assert.True(t, lower <= p.optimum && p.optimum <= upper, "%g ≤ %g ≤ %g", lower, p.optimum, upper)
	assert.InDelta(t, upper-lower, result.Value, rounding)
}

func TestPrimalDualOfCPPrime(t *testing.T) {
	problem, err := radial.NewPrimalDual(box([]float64{3, 2}), radial.Dual{Cone: radial.Orthant(4), S: []float64{2, 1, 1, 1}})
	require.NoError(t, err)
	result, err := radial.Algorithm1(t.Context(), problem, 0, radial.Settings{Epsilon: 1e-9})
	require.NoError(t, err)
	assert.InDelta(t, -3, result.X[0], 1e-7)
	assert.InDeltaSlice(t, []float64{1, 0, 0, 0}, result.X[2:], 1e-7)
}

func TestMetricThatRoundsTheLevelSetsSavesSteps(t *testing.T) {
	p := ellipsoid([]float64{1, 0.1, 10})
	steps := func() int {
		result, err := radial.Algorithm1(t.Context(), mustNew(t, p), -1, radial.Settings{Start: []float64{-0.1, 0.05, 5}})
		require.NoError(t, err)
		return result.Iterations
	}
	plain := steps()
	p.Metric = mat.NewDiagDense(3, []float64{1, 100, 0.01})
	assert.Less(t, 50*steps(), plain)
}

func TestRedundantEquations(t *testing.T) {
	a := mat.NewDense(4, 3, []float64{1, 1, 1, 0, 0, 0, 1e6, 1e6, 1e6, -2, -2, -2})
	p := radial.Program{C: []float64{3, 1, 2}, A: a, B: []float64{3, 0, 3e6, -6}, Cone: radial.Orthant(3), E: []float64{1, 1, 1}}
	result, err := radial.Algorithm1(t.Context(), mustNew(t, p), 3, radial.Settings{Epsilon: 1e-10})
	require.NoError(t, err)
	assert.InDeltaSlice(t, []float64{0, 3, 0}, result.X, 1e-8)

	p.C = []float64{0.1, 0.1, 0.1} // constant on the feasible set
	result, err = radial.Algorithm2(t.Context(), mustNew(t, p), radial.Settings{})
	require.NoError(t, err)
	assert.Equal(t, &radial.Result{Status: radial.Converged, X: p.E, Value: floats.Sum(p.C)}, result)
}

func TestWrongOptimum(t *testing.T) {
	for _, optimum := range []float64{-5, -0.5, 0, 2} {
		result, err := radial.Algorithm1(t.Context(), mustNew(t, box([]float64{1, 1})), optimum, radial.Settings{})
		require.ErrorIs(t, err, radial.ErrOptimum)
		assert.InDeltaSlice(t, []float64{-1, 0}, result.X, rounding)
	}
}

func TestUnbounded(t *testing.T) {
	for _, c := range [][]float64{{-1, -1}, {-1, 0}, {-1, 2}} {
		p := radial.Program{C: c, Cone: radial.Orthant(2), E: []float64{1, 1}}
		result, err := radial.Algorithm2(t.Context(), mustNew(t, p), radial.Settings{})
		require.ErrorIs(t, err, radial.ErrUnbounded)
		assert.Equal(t, radial.Failed, result.Status)
	}
}

func TestRunsStopWithTheBestPointSoFar(t *testing.T) {
	p := plant(2, false)
	problem := mustNew(t, p.Program)
	capped, err := radial.Algorithm2(t.Context(), problem, radial.Settings{MaxIter: 7})
	require.NoError(t, err)
	assert.Equal(t, radial.IterationLimit, capped.Status)
	assert.Equal(t, 7, capped.Iterations)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelled, err := radial.Algorithm2(ctx, problem, radial.Settings{Callback: func(s radial.Progress) bool {
		if s.Iteration == 7 {
			cancel()
		}
		return true
	}})
	require.NoError(t, err)
	assert.Equal(t, radial.Interrupted, cancelled.Status)
	assert.Equal(t, capped.X, cancelled.X)

	errOracle := errors.New("oracle failed")
	problem.LambdaMin = func(context.Context, []float64, []float64) (float64, error) { return 0, errOracle }
	failed, err := radial.Algorithm2(t.Context(), problem, radial.Settings{})
	require.ErrorIs(t, err, errOracle)
	assert.Equal(t, p.E, failed.X)
}

func TestBadPrograms(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(p *planted)
		want  error
	}{
		"no cone":           {func(p *planted) { p.Cone = nil }, radial.ErrDimension},
		"nil factor":        {func(p *planted) { p.Cone = radial.Product{nil, radial.Orthant(12)} }, radial.ErrDimension},
		"short cone":        {func(p *planted) { p.Cone = radial.PSD{N: 3} }, radial.ErrDimension},
		"short B":           {func(p *planted) { p.B = p.B[1:] }, radial.ErrDimension},
		"short H":           {func(p *planted) { p.H = []float64{1} }, radial.ErrDimension},
		"narrow A":          {func(p *planted) { p.A = mat.NewDense(4, 2, nil) }, radial.ErrDimension},
		"NaN in C":          {func(p *planted) { p.C[3] = math.NaN() }, radial.ErrNotFinite},
		"Inf in A":          {func(p *planted) { p.A.(*mat.Dense).Set(1, 1, math.Inf(1)) }, radial.ErrNotFinite},
		"off the equations": {func(p *planted) { p.E[0] += 1e-3 }, radial.ErrNotInterior},
		"on the orthant":    {func(p *planted) { p.A, p.B, p.E[1] = nil, nil, 0 }, radial.ErrNotInterior},
		"outside the SOC":   {func(p *planted) { p.A, p.B, p.E[3] = nil, nil, -9 }, radial.ErrNotInterior},
		"indefinite e":      {func(p *planted) { p.A, p.B, p.E[11] = nil, nil, -1 }, radial.ErrNotInterior},
		"singular metric":   {func(p *planted) { p.Metric = mat.NewSymDense(12, nil) }, radial.ErrSettings},
	} {
		p := plant(0, false)
		c.spoil(&p)
		_, err := radial.New(p.Program)
		require.ErrorIs(t, err, c.want, name)
		_, err = radial.NewPrimalDual(p.Program, radial.Dual{Cone: p.dual.Cone, Y: make([]float64, len(p.B))})
		require.ErrorIs(t, err, c.want, name)
	}
}

func TestBadSettings(t *testing.T) {
	p := plant(0, false)
	astray := slices.Clone(p.optimal)
	astray[1] -= 0.1
	for _, s := range []radial.Settings{{Epsilon: 1}, {Epsilon: math.NaN()}, {MaxIter: -1}, {Start: p.E}, {Start: astray}} {
		_, err := radial.Algorithm2(t.Context(), mustNew(t, p.Program), s)
		require.ErrorIs(t, err, radial.ErrSettings)
	}
	_, err := radial.Algorithm1(t.Context(), nil, 0, radial.Settings{})
	require.ErrorIs(t, err, radial.ErrDimension)
	_, err = radial.Unpack(make([]float64, 4))
	require.ErrorIs(t, err, radial.ErrDimension)
}

// BenchmarkLinearProgramStep shows that a step on a linear program costs O(m² + nonzeros).
func BenchmarkLinearProgramStep(b *testing.B) {
	program, _ := linearProgram(10, 10_000)
	problem := mustNew(b, program)
	_, err := radial.Algorithm2(b.Context(), problem, radial.Settings{
		MaxIter: math.MaxInt, Callback: func(radial.Progress) bool { return b.Loop() },
	})
	require.NoError(b, err)
}
