package radial_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/sdpsub/sdpsub/sdp/radial"
)

// planted is a program over Orthant(3) × SecondOrder(3) × PSD(3) with a known optimal point.
type planted struct {
	radial.Program
	dual    radial.Dual
	optimal []float64
	optimum float64
	random  *rand.Rand
}

func normals(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = random.NormFloat64()
	}
	return v
}

// definite returns a random matrix whose eigenvalues are at least 1.
func definite(random *rand.Rand, n int) *mat.SymDense {
	var q mat.SymDense
	q.SymOuterK(1/float64(n), mat.NewDense(n, n, normals(random, n*n)))
	for i := range n {
		q.SetSym(i, i, q.At(i, i)+1)
	}
	return &q
}

func interior(random *rand.Rand) []float64 {
	tail := normals(random, 2)
	return slices.Concat([]float64{1 + random.Float64(), 1, 2, 1 + floats.Norm(tail, 2)}, tail, radial.Pack(definite(random, 3)))
}

func plant(seed uint64, withMetric bool) planted {
	const m, n = 4, 12
	random := rand.New(rand.NewPCG(seed, 3))
	// Complementary points of the cone and of its dual.
	x := slices.Concat([]float64{2, 0, 0, 5, 3, 4}, radial.Pack(mat.NewSymDense(3, []float64{1, 1, 0, 1, 1, 0, 0, 0, 0})))
	s := slices.Concat([]float64{0, 1, 3, 1, -0.6, -0.8}, radial.Pack(mat.NewSymDense(3, []float64{1, -1, 0, -1, 1, 0, 0, 0, 2})))
	e, slack := interior(random), interior(random)
	// The first row makes slack dual feasible, and all are orthogonal to e − x.
	floats.Scale(1+floats.Dot(slack, x)/floats.Dot(slack, e), e)
	away := floats.SubTo(make([]float64, n), e, x)
	floats.Scale(floats.Dot(s, away)/floats.Dot(slack, away), slack)
	a := mat.NewDense(m, n, normals(random, m*n))
	a.SetRow(0, floats.SubTo(make([]float64, n), s, slack))
	b := make([]float64, m)
	for i := range m {
		row := a.RawRowView(i)
		floats.AddScaled(row, -floats.Dot(row, away)/floats.Dot(away, away), away)
		b[i] = floats.Dot(row, x)
	}
	cone := radial.Product{radial.Orthant(3), radial.SecondOrder(3), radial.PSD{N: 3}}
	c := floats.AddTo(make([]float64, n), s, a.RawRowView(1))
	p := planted{
		Program: radial.Program{C: c, A: a, B: b, Cone: cone, E: e},
		dual:    radial.Dual{Cone: cone, Y: []float64{1, 1, 0, 0}},
		optimal: x, optimum: floats.Dot(c, x), random: random,
	}
	if withMetric {
		p.Metric = definite(random, n)
	}
	return p
}

func drawPlanted(t *rapid.T) (planted, *radial.Problem) {
	p := plant(rapid.Uint64().Draw(t, "seed"), rapid.Bool().Draw(t, "metric"))
	return p, mustNew(t, p.Program)
}

func mustNew(t require.TestingT, p radial.Program) *radial.Problem {
	problem, err := radial.New(p)
	require.NoError(t, err)
	return problem
}

// margin is positive inside the cone and negative outside. It uses nothing of the package but Unpack.
func margin(t require.TestingT, x []float64) float64 {
	matrix, err := radial.Unpack(x[6:12])
	require.NoError(t, err)
	var eigen mat.EigenSym
	require.True(t, eigen.Factorize(matrix, false))
	return min(floats.Min(x[:3]), x[3]-math.Hypot(x[4], x[5]), eigen.Values(nil)[0])
}

func (p planted) requireFeasible(t require.TestingT, x []float64) {
	var image mat.VecDense
	image.MulVec(p.A, mat.NewVecDense(len(x), x))
	require.InDeltaSlice(t, p.B, image.RawVector().Data, 1e-9)
	require.GreaterOrEqual(t, margin(t, x), -1e-10)
}

// relativeError is the left side of (2.9).
func (p planted) relativeError(x []float64) float64 {
	return (floats.Dot(p.C, x) - p.optimum) / (floats.Dot(p.C, p.E) - p.optimum)
}

// onRay returns the point of the line from e through x whose objective is z.
func (p planted) onRay(x []float64, z float64) []float64 {
	away := floats.SubTo(make([]float64, len(x)), x, p.E)
	return floats.AddScaledTo(away, p.E, (z-floats.Dot(p.C, p.E))/floats.Dot(p.C, away), away)
}

// onLevel returns a random point of Affine_z.
func (p planted) onLevel(problem *radial.Problem, z float64) []float64 {
	x := make([]float64, len(p.E))
	problem.Project(x, normals(p.random, len(x)))
	floats.Add(x, p.optimal)
	// Slide along the direction from e to the optimum.
	away := floats.SubTo(make([]float64, len(x)), p.optimal, p.E)
	floats.AddScaled(x, (z-floats.Dot(p.C, x))/floats.Dot(p.C, away), away)
	return x
}

func lambdaMin(t require.TestingT, f radial.LambdaFunc, x []float64) (lambda float64, grad []float64) {
	grad = make([]float64, len(x))
	lambda, err := f(context.Background(), grad, x)
	require.NoError(t, err)
	return lambda, grad
}

func pi(t require.TestingT, p *radial.Problem, x []float64) []float64 {
	point, err := p.Pi(context.Background(), x)
	require.NoError(t, err)
	return point
}
