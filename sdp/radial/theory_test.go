package radial_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/sdpsub/sdpsub/sdp/radial"
)

const rounding = 1e-9

func drawLevel(t *rapid.T, p planted) float64 {
	top := floats.Dot(p.C, p.E)
	return top - rapid.Float64Range(0.05, 3).Draw(t, "depth")*(top-p.optimum)
}

func TestLambdaMinPutsPointsOnTheBoundary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, problem := drawPlanted(t)
		x := normals(p.random, len(p.E))
		lambda, _ := lambdaMin(t, problem.LambdaMin, x)
		require.InDelta(t, 0, margin(t, floats.AddScaledTo(make([]float64, len(x)), x, -lambda, p.E)), rounding)

		// Equation (2.1).
		scale, shift := rapid.Float64Range(0, 10).Draw(t, "s"), rapid.Float64Range(-10, 10).Draw(t, "t")
		floats.Scale(scale, x)
		floats.AddScaled(x, shift, p.E)
		moved, _ := lambdaMin(t, problem.LambdaMin, x)
		require.InDelta(t, scale*lambda+shift, moved, rounding)
	})
}

func TestProposition21(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, problem := drawPlanted(t)
		x, v := normals(p.random, len(p.E)), normals(p.random, len(p.E))
		atX, grad := lambdaMin(t, problem.LambdaMin, x)
		atSum, _ := lambdaMin(t, problem.LambdaMin, floats.AddTo(make([]float64, len(x)), x, v))
		require.InDelta(t, 1, floats.Dot(grad, p.E), rounding)
		require.LessOrEqual(t, atSum, atX+floats.Dot(grad, v)+rounding, "concave, with grad as a supgradient")

		// ‖v‖∞ is the least t with te ± v in the cone.
		plus, _ := lambdaMin(t, problem.LambdaMin, v)
		floats.Scale(-1, v)
		minus, _ := lambdaMin(t, problem.LambdaMin, v)
		require.LessOrEqual(t, math.Abs(atSum-atX), max(-plus, -minus)+rounding)
	})
}

func TestTheorem23(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, problem := drawPlanted(t)
		z := drawLevel(t, p)
		best, other := p.onRay(p.optimal, z), p.onLevel(problem, z)
		require.InDeltaSlice(t, p.optimal, pi(t, problem, best), rounding)
		atBest, _ := lambdaMin(t, problem.LambdaMin, best)
		atOther, _ := lambdaMin(t, problem.LambdaMin, other)
		require.LessOrEqual(t, atOther, atBest+rounding)
		require.Less(t, atBest, 1.0, "Lemma 2.2")
	})
}

func TestLemma24(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, problem := drawPlanted(t)
		best := p.onRay(p.optimal, drawLevel(t, p))
		lambda, _ := lambdaMin(t, problem.LambdaMin, best)
		require.InDelta(t, p.relativeError(best), lambda, rounding)
	})
}

func TestProposition25(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, problem := drawPlanted(t)
		z := drawLevel(t, p)
		x, top := p.onLevel(problem, z), floats.Dot(p.C, p.E)
		best, _ := lambdaMin(t, problem.LambdaMin, p.onRay(p.optimal, z))
		lambda, _ := lambdaMin(t, problem.LambdaMin, x)
		// The two inequalities change sides at the same ε.
		actual := p.relativeError(pi(t, problem, x))
		for _, epsilon := range []float64{actual * (1 - 1e-6), actual + 1e-6*(1-actual), rapid.Float64Range(0.01, 0.99).Draw(t, "ε")} {
			require.Equal(t, actual <= epsilon, best-lambda <= epsilon/(1-epsilon)*(top-z)/(top-p.optimum))
		}
	})
}

func TestEveryPiIsFeasible(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, problem := drawPlanted(t)
		settings := radial.Settings{Epsilon: 0.05, MaxIter: 25, Callback: func(s radial.Progress) bool {
			point := pi(t, problem, s.Iterate)
			p.requireFeasible(t, point)
			p.requireFeasible(t, s.X)
			require.InDelta(t, 0, margin(t, point), rounding)
			require.InDelta(t, floats.Dot(p.C, s.X), s.Value, rounding)
			require.LessOrEqual(t, s.Value, floats.Dot(p.C, point)+rounding)
			return true
		}}
		_, err := radial.Algorithm1(t.Context(), problem, p.optimum, settings)
		require.NoError(t, err)
		_, err = radial.Algorithm2(t.Context(), problem, settings)
		require.NoError(t, err)
	})
}

// Algorithm 1's step makes Lemma 3.2 say that the squared distance to an optimum falls by (λ/‖g‖)².
func TestLemma32AndLemma35(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, problem := drawPlanted(t)
		allowed := math.Inf(1)
		_, err := radial.Algorithm1(t.Context(), problem, p.optimum, radial.Settings{MaxIter: 25, Callback: func(s radial.Progress) bool {
			d := mat.NewVecDense(len(p.E), floats.SubTo(make([]float64, len(p.E)), s.Iterate, p.optimal))
			squared := mat.Dot(d, d)
			if p.Metric != nil {
				squared = mat.Inner(d, p.Metric, d)
			}
			require.LessOrEqual(t, squared, allowed*(1+rounding))
			allowed = squared + s.Step*s.Lambda
			require.InDelta(t, -s.Lambda/(1-s.Lambda), p.relativeError(pi(t, problem, s.Iterate)), rounding)
			return true
		}})
		require.NoError(t, err)
	})
}

func TestAlgorithm2FollowsThePaper(t *testing.T) {
	// On min x₀ over the box |xᵢ| ≤ 1, from x̄ = (−0.2, 2), π₀ is (−0.1, 1). Each step lowers x₁ by
	// ε/2 until λ_min = 1 − x₁ reaches 1/4, and then the iterate jumps to the boundary.
	var iterates [][]float64
	_, err := radial.Algorithm2(t.Context(), mustNew(t, box([]float64{1, 1})), radial.Settings{
		Epsilon: 0.2, MaxIter: 5, Start: []float64{-0.2, 2},
		Callback: func(s radial.Progress) bool {
			iterates = append(iterates, slices.Clone(s.Iterate))
			return true
		},
	})
	require.NoError(t, err)
	for k, want := range [][]float64{{-0.1, 1}, {-0.1, 0.9}, {-0.1, 0.8}, {-1.0 / 7, 1}, {-1.0 / 7, 0.9}} {
		require.InDeltaSlice(t, want, iterates[k], 1e-14)
	}
}
