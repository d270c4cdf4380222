package blocks_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/sdpsub/sdpsub/blocks"
)

func TestProjectionIsFeasibleAndOrthogonal(t *testing.T) {
	shape := blocks.Shape{9, -6, 1, 12}
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		random := func(entries int) (s blocks.Sparse) {
			for range entries {
				k := rng.IntN(len(shape) - 1)
				e := blocks.Entry{Block: k, Row: rng.IntN(shape.Size(k)), Col: rng.IntN(shape.Size(k)), Value: rng.NormFloat64()}
				if shape.IsDiagonal(k) {
					e.Col = e.Row
				}
				s = append(s, e)
			}
			return s
		}
		m, entries := 1+rng.IntN(40), rng.IntN(1<<rng.IntN(7))
		f, c := make(blocks.Map, m), make([]float64, m)
		for i := range f {
			// An entry of its own keeps each matrix independent.
			f[i], c[i] = append(random(entries), blocks.Entry{Block: 3, Row: i % 6, Col: 5 + i/6, Value: 1}), rng.NormFloat64()
		}
		p, err := blocks.NewProjector(f)
		require.NoError(t, err)

		before := blocks.NewMatrix(shape)
		before.AddSparse(1, random(50))
		y, got := before.Clone(), make([]float64, m)
		p.Project(y, c)
		f.Adjoint(got, y)
		require.InDeltaSlice(t, c, got, 1e-8)

		move := y.Clone()
		move.AddScaled(-1, before)
		p.Project(move, nil)
		require.Less(t, move.Dot(move), 1e-16, "the move is a combination of the Fᵢ")

		f.Apply(y, c)
		p.Coefficients(got, y)
		require.InDeltaSlice(t, c, got, 1e-8)
	})
}

func TestProjectorIgnoresScale(t *testing.T) {
	f := blocks.Map{{{Value: 1e200}}, {{Value: 1e-200}, {Row: 1, Col: 1, Value: 1e-200}}}
	p, err := blocks.NewProjector(f)
	require.NoError(t, err)
	y := blocks.NewMatrix(blocks.Shape{2})
	p.Project(y, []float64{2e200, 5e-200})
	require.InDeltaSlice(t, []float64{2, 0, 0, 3}, y[0].Data(), 1e-14)
}

func TestProjectorRejectsBadMaps(t *testing.T) {
	a, b := blocks.Entry{Col: 1, Value: 1}, blocks.Entry{Block: 1, Value: 3}
	_, err := blocks.NewProjector(blocks.Map{{a}, {}, {b}, {a, b, b}})
	var dependent *blocks.DependentError
	require.ErrorAs(t, err, &dependent)
	require.Len(t, dependent.Indices, 2)
	require.Contains(t, dependent.Indices, 1)
	require.ErrorContains(t, err, "2 of them")

	_, err = blocks.NewProjector(blocks.Map{{{Value: math.NaN()}}})
	require.ErrorIs(t, err, blocks.ErrNotFinite)
	_, err = blocks.NewProjector(blocks.Map{{{Row: -1, Value: 1}}})
	require.ErrorIs(t, err, blocks.ErrDimension)

	crowded := make(blocks.Map, 100000)
	for i := range crowded {
		crowded[i] = blocks.Sparse{a, {Row: i, Col: i, Value: 1}}
	}
	_, err = blocks.NewProjector(crowded)
	require.ErrorContains(t, err, "too large")
}
