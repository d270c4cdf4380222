package radial_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/sdpsub/sdpsub/sdp/radial"
)

// box is min x₀ subject to |xᵢ| ≤ radii[i], in the form CP′ with e = 0.
func box(radii []float64) radial.Program {
	n := len(radii)
	g, h := mat.NewDense(2*n, n, nil), make([]float64, 2*n)
	for i, r := range radii {
		g.Set(i, i, 1)
		g.Set(n+i, i, -1)
		h[i], h[n+i] = r, r
	}
	c := make([]float64, n)
	c[0] = 1
	return radial.Program{C: c, G: g, H: h, Cone: radial.Orthant(2 * n), E: make([]float64, n)}
}

// ellipsoid is the same over the ellipsoid with these radii.
func ellipsoid(radii []float64) radial.Program {
	p, n := box(radii), len(radii)
	g := mat.NewDense(n+1, n, nil)
	for i, r := range radii {
		g.Set(i+1, i, 1/r)
	}
	p.G, p.H, p.Cone = g, append([]float64{1}, make([]float64, n)...), radial.SecondOrder(n+1)
	return p
}

// known is a program with optimum −1 and e = 0, so that the relative error of x is 1 + x₀.
type known struct {
	problem *radial.Problem
	start   []float64
	radial.Geometry
	// dist is the distance from x to the maximisers of λ_min on its level.
	dist func(x []float64) float64
}

func drawKnown(t *rapid.T) known {
	across := rapid.SliceOfN(rapid.Float64Range(0.5, 2), 1, 5).Draw(t, "radii")
	radii, round := append([]float64{1}, across...), rapid.Bool().Draw(t, "round")
	k := known{start: normals(rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), len(radii))}
	k.start[0] = -rapid.Float64Range(0.01, 1).Draw(t, "depth")
	k.problem = mustNew(t, box(radii))
	if round {
		k.problem = mustNew(t, ellipsoid(radii))
	}
	z := pi(t, k.problem, k.start)[0]
	k.M, k.InitialError, k.Dist = 1/floats.Min(across), max(0, 1+z), (1+z)*floats.Norm(across, 2)
	if k.Dist = max(0, k.Dist); round {
		k.Dist = floats.Max(across) * math.Sqrt(1-z*z)
	}
	k.dist = func(x []float64) float64 {
		if round {
			return floats.Norm(x[1:], 2)
		}
		sum := 0.0
		for i, r := range across {
			sum = math.Hypot(sum, max(0, math.Abs(x[i+1])+r*x[0]))
		}
		return sum
	}
	return k
}

func TestTheorem37(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		k, epsilon := drawKnown(t), rapid.Float64Range(0.01, 0.9).Draw(t, "ε")
		bound, err := radial.Algorithm1Bound(k.Geometry, epsilon)
		require.NoError(t, err)
		result, err := radial.Algorithm1(t.Context(), k.problem, -1, radial.Settings{Epsilon: epsilon, Start: k.start})
		require.NoError(t, err)
		require.LessOrEqual(t, 1+result.Value, epsilon+rounding)
		require.LessOrEqual(t, float64(result.Iterations), bound)
	})
}

func TestTheorem38(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		k, epsilon := drawKnown(t), rapid.Float64Range(0.01, 0.9).Draw(t, "ε")
		bound, err := radial.Algorithm2Bound(k.Geometry, epsilon)
		require.NoError(t, err)
		result, err := radial.Algorithm2(t.Context(), k.problem, radial.Settings{
			Epsilon: epsilon, Start: k.start, Callback: func(s radial.Progress) bool { return 1+s.Value > epsilon },
		})
		require.NoError(t, err)
		require.LessOrEqual(t, 1+result.Value, epsilon)
		require.LessOrEqual(t, float64(result.Iterations), bound)
	})
}

func TestPropositions31And33AndLemma36(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		k := drawKnown(t)
		first, best := 0.0, math.Inf(-1)
		_, err := radial.Algorithm1(t.Context(), k.problem, -1, radial.Settings{Epsilon: 1e-4, Start: k.start, Callback: func(s radial.Progress) bool {
			if best = max(best, s.Lambda); s.Iteration == 0 {
				first = k.dist(s.Iterate)
			}
			require.LessOrEqual(t, math.Sqrt(-s.Lambda/s.Step), k.M+rounding, "‖g‖ ≤ M ≤ 1/r")
			require.GreaterOrEqual(t, best, -k.M*first/math.Sqrt(float64(s.Iteration+1))-rounding)
			require.InDelta(t, k.dist(s.Iterate), (1-s.Lambda)*k.dist(pi(t, k.problem, s.Iterate)), rounding)
			return true
		}})
		require.NoError(t, err)
	})
}

func TestBoundFormulas(t *testing.T) {
	g := radial.Geometry{M: 2, Dist: 1.5, InitialError: 0.5}
	first, err := radial.Algorithm1Bound(g, 0.2)
	require.NoError(t, err)
	assert.InDelta(t, math.Ceil(36*(64.0/3+16+2+1)), first, 1) // the logarithms add up to log₂ 4
	second, err := radial.Algorithm2Bound(g, 1.0/3)
	require.NoError(t, err)
	assert.InDelta(t, 72*(9+3+1), second, 1) // the logarithm is of 4/3
	_, err = radial.Algorithm1Bound(g, 0)
	require.ErrorIs(t, err, radial.ErrSettings)
	_, err = radial.Algorithm2Bound(radial.Geometry{M: math.NaN()}, 0.1)
	require.ErrorIs(t, err, radial.ErrSettings)
}

// linearProgram returns a random program in standard form with e = 1, and its optimal value.
func linearProgram(m, n int) (radial.Program, float64) {
	random := rand.New(rand.NewPCG(5, 5))
	a, b := mat.NewDense(m, n, normals(random, m*n)), make([]float64, m)
	e, c, away := make([]float64, n), make([]float64, n), make([]float64, n)
	for j := range n { // the optimum is 2 on the first m coordinates and 0 on the rest
		if e[j], away[j] = 1, -1; j >= m {
			c[j], away[j] = 1+random.Float64(), 1
		}
	}
	for i := range m {
		row := a.RawRowView(i)
		floats.AddScaled(row, -floats.Dot(row, away)/float64(n), away)
		b[i] = floats.Sum(row)
	}
	return radial.Program{C: c, A: a, B: b, Cone: radial.Orthant(n), E: e}, 0
}

func TestCorollary34(t *testing.T) {
	program, optimum := linearProgram(4, 12)
	steps := func(epsilon float64) int {
		result, err := radial.Algorithm1(t.Context(), mustNew(t, program), optimum, radial.Settings{Epsilon: epsilon})
		require.NoError(t, err)
		require.Equal(t, radial.Converged, result.Status)
		return result.Iterations
	}
	// Each three digits cost about the same, where the general bound allows a million times more.
	three, six, nine, twelve := steps(1e-3), steps(1e-6), steps(1e-9), steps(1e-12)
	require.Greater(t, six, three)
	assert.InEpsilon(t, six-three, nine-six, 0.5)
	assert.InEpsilon(t, six-three, twelve-nine, 0.5)
}
