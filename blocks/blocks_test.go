package blocks_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sdpsub/sdpsub/blocks"
)

var mixedShape = blocks.Shape{4, -3, 5}

// untidy returns entries in any order and triangle, with repeats.
func untidy(rng *rand.Rand, count int) blocks.Sparse {
	s := make(blocks.Sparse, count)
	for at := range s {
		k := rng.IntN(len(mixedShape))
		s[at] = blocks.Entry{Block: k, Row: rng.IntN(mixedShape.Size(k)), Col: rng.IntN(mixedShape.Size(k)), Value: float64(rng.IntN(7) - 3)}
		if mixedShape.IsDiagonal(k) {
			s[at].Col = s[at].Row
		}
	}
	return s
}

func filledWith(s blocks.Sparse) blocks.Matrix {
	a := blocks.NewMatrix(mixedShape)
	a.AddSparse(1, s)
	return a
}

func TestDotIsTheTraceOfTheProduct(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		s := untidy(rng, 30)
		a, b := filledWith(s), filledWith(untidy(rng, 30))
		want := 0.0
		for k := range a {
			var product mat.Dense
			product.Mul(a[k], b[k])
			want += product.Trace()
		}
		assert.InDelta(t, want, a.Dot(b), 1e-12)
		assert.InDelta(t, want, s.Dot(b), 1e-12)
		assert.InDelta(t, math.Sqrt(a.Dot(a)), s.Norm(), 1e-12)
		assert.InDelta(t, a.Dot(blocks.Identity(mixedShape)), s.Trace(), 1e-12)
		assert.InDelta(t, a.Trace(), s.Trace(), 1e-12)
	}
}

func TestAdjointIsAdjoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 50 {
		f := blocks.Map{untidy(rng, 9), nil, untidy(rng, 20)}
		x, y := []float64{rng.Float64(), rng.Float64(), rng.Float64()}, filledWith(untidy(rng, 40))
		image, back := blocks.Identity(mixedShape), make([]float64, len(f))
		f.Apply(image, x)
		f.Adjoint(back, y)
		assert.InDelta(t, floats.Dot(x, back), image.Dot(y), 1e-12)
	}
}

func TestCanonicalKeepsTheMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 50 {
		s := untidy(rng, 40)
		before, canonical := slices.Clone(s), s.Canonical()
		assert.Equal(t, before, s)
		assert.Equal(t, filledWith(s), filledWith(canonical))
		var joined blocks.Sparse
		for k, piece := range canonical.ByBlock() {
			assert.False(t, slices.ContainsFunc(piece, func(e blocks.Entry) bool { return e.Block != k || e.Row > e.Col || e.Value == 0 }))
			joined = append(joined, piece...)
		}
		assert.Equal(t, canonical, joined)
	}
}

func TestFactoredBlock(t *testing.T) {
	b := blocks.NewFactored(3, 2, []float64{1, 2, 3, 4, 0, 1}, blocks.Sparse{{Block: 7, Row: 2, Col: 0, Value: 10}})
	want := mat.NewSymDense(3, []float64{5, 11, 12, 11, 25, 4, 12, 4, 1})
	assert.True(t, mat.Equal(want, b))
	assert.True(t, mat.Equal(want, b.Expand()))
}

func TestChecks(t *testing.T) {
	shape := blocks.Shape{2}
	require.NoError(t, blocks.Identity(mixedShape).Check(mixedShape))
	require.ErrorIs(t, blocks.Identity(shape).Check(blocks.Shape{-2}), blocks.ErrDimension)
	require.ErrorIs(t, blocks.Matrix{blocks.NewDense(2, []float64{1})}.Check(shape), blocks.ErrDimension)
	require.ErrorIs(t, blocks.Matrix{blocks.NewDense(2, []float64{1, 2, 3, 4})}.Check(shape), blocks.ErrNotSymmetric)
	require.ErrorIs(t, blocks.Matrix{blocks.NewFactored(2, 1, []float64{1, math.NaN()}, nil)}.Check(shape), blocks.ErrNotFinite)
	require.ErrorIs(t, blocks.Sparse{{Block: 1, Col: 1, Value: 1}}.Check(mixedShape), blocks.ErrDimension)
	require.ErrorIs(t, blocks.Shape{math.MinInt}.Check(), blocks.ErrDimension)
	require.ErrorIs(t, blocks.Shape{1 << 30, -1 << 30}.Check(), blocks.ErrDimension)
}
