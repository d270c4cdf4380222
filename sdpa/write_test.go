package sdpa_test

import (
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/sdpsub/sdpsub/blocks"
	"github.com/sdpsub/sdpsub/sdp"
	"github.com/sdpsub/sdpsub/sdpa"
)

// values mixes small whole numbers, which can pass for indices, with arbitrary ones.
var values = rapid.OneOf(rapid.SampledFrom([]float64{0, 1, 1, 2}), rapid.Float64Range(-1e100, 1e100))

func drawSparse(t *rapid.T, shape blocks.Shape) blocks.Sparse {
	var s blocks.Sparse
	for range rapid.IntRange(0, 8).Draw(t, "entries") {
		k := rapid.IntRange(0, len(shape)-1).Draw(t, "block")
		index := rapid.IntRange(0, shape.Size(k)-1)
		e := blocks.Entry{Block: k, Row: index.Draw(t, "row"), Col: index.Draw(t, "col"), Value: values.Draw(t, "value")}
		if shape.IsDiagonal(k) {
			e.Col = e.Row
		}
		s = append(s, e)
	}
	return s
}

func drawProblem(t *rapid.T) *sdp.Problem {
	sizes := rapid.IntRange(-5, 6).Filter(func(n int) bool { return n != 0 })
	p := &sdp.Problem{Shape: rapid.SliceOfN(sizes, 1, 4).Draw(t, "shape"), C: rapid.SliceOfN(values, 0, 7).Draw(t, "c")}
	p.F0 = drawSparse(t, p.Shape)
	for range p.C {
		p.F = append(p.F, drawSparse(t, p.Shape))
	}
	return p
}

// flatten lists every number of p, so that problems compare whatever the order of their entries.
func flatten(p *sdp.Problem) (all [][]float64) {
	all = append(all, append([]float64{}, p.C...))
	for _, f := range append(blocks.Map{p.F0}, p.F...) {
		a := blocks.NewMatrix(p.Shape)
		a.AddSparse(1, f.Canonical())
		for _, b := range a {
			all = append(all, b.Data())
		}
	}
	return all
}

func TestProblemsSurviveARoundTrip(t *testing.T) {
	for name, write := range map[string]func(io.Writer, *sdp.Problem) error{"sparse": sdpa.Write, "dense": sdpa.WriteDense} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			p := drawProblem(t)
			var text strings.Builder
			require.NoError(t, write(&text, p))
			back, err := sdpa.Read(t.Context(), strings.NewReader(text.String()), sdpa.Options{Warn: func(m string) { t.Error(m) }})
			require.NoError(t, err, text.String())
			require.Equal(t, p.Shape, back.Shape)
			require.Equal(t, flatten(p), flatten(back), text.String())
		}))
	}
}

func TestNumbersAreRoundedAsStrconvDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	spellings := []string{"9007199254740992", "9007199254740993", "1e22", "1e23", "4.9e-324", "1e-400", "-0", "18446744073709551616", "0e99999999999999999999"}
	for range 50_000 {
		v := rng.NormFloat64() * math.Pow(10, float64(rng.IntN(60)-30))
		spellings = append(spellings, strconv.FormatFloat(v, "efg"[rng.IntN(3)], rng.IntN(22)-1, 64))
	}
	p, _, err := read(t, strconv.Itoa(len(spellings))+"\n1\n1\n"+strings.Join(spellings, " "))
	require.NoError(t, err)
	for i, spelling := range spellings {
		want, err := strconv.ParseFloat(spelling, 64)
		require.NoError(t, err)
		require.Equal(t, math.Float64bits(want), math.Float64bits(p.C[i]), spelling)
	}
}

func TestWriteGivesTheCleanFile(t *testing.T) {
	var text strings.Builder
	require.NoError(t, sdpa.Write(&text, cleanProblem()))
	assert.Equal(t, clean, text.String())
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestWritersRefuseAndReport(t *testing.T) {
	bad := cleanProblem()
	bad.C[0] = math.NaN()
	require.ErrorIs(t, sdpa.Write(io.Discard, bad), sdp.ErrNotFinite)
	require.ErrorIs(t, sdpa.Write(io.Discard, nil), sdp.ErrDimension)
	require.ErrorIs(t, sdpa.Write(fullDisk{}, cleanProblem()), syscall.ENOSPC)
	require.ErrorIs(t, sdpa.WriteDense(io.Discard, &sdp.Problem{Shape: blocks.Shape{1e6}}), sdpa.ErrLimit)
	require.ErrorIs(t, sdpa.WriteSolution(fullDisk{}, cleanProblem(), &sdp.Solution{}, sdpa.CSDP), syscall.ENOSPC)
	require.ErrorIs(t, sdpa.WriteSolution(io.Discard, cleanProblem(), &sdp.Solution{X: []float64{1}}, sdpa.CSDP), sdp.ErrDimension)
	require.ErrorIs(t, sdpa.WriteSolution(io.Discard, cleanProblem(), &sdp.Solution{}, "xml"), sdp.ErrSettings)
}
