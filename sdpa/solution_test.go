package sdpa_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/sdpsub/sdpsub/blocks"
	"github.com/sdpsub/sdpsub/sdp"
	"github.com/sdpsub/sdpsub/sdpa"
)

// One solution of the clean problem, in each layout.
const (
	csdpSolution = "1.000000000000000000e+00 -2.500000000000000000e-01 \n" +
		"1 1 1 1 1.000000000000000000e+00 \n1 1 1 2 5.000000000000000000e-01 \n1 1 2 2 -2.500000000000000000e-01 \n" +
		"1 2 1 1 3.900000000000000000e+01 \n1 2 2 2 -1.750000000000000000e+00 \n" +
		"2 1 1 1 4.000000000000000000e+00 \n2 1 1 2 2.000000000000000000e+00 \n2 1 2 2 1.500000000000000000e+00 \n" +
		"2 2 2 2 3.000000000000000000e+00 \n"
	factoredSolution = "sdpsub-factored 1\nx 2\n1\n-0.25\ny 2\nfactor 2 1 1\n2\n1\n2 2 0.5\ndiagonal 2\n0\n3\nend\n"
	sdpaResult       = "SDPA start at [noon]\n 0 1.0e+04 1.0e+00\nphase.value  = pdOPT\n** Parameters **\n xMatTime = 0.1, 1.0\n" +
		"xVec = \n{+1.000e+00,-2.500e-01}\n" +
		"xMat = \n{\n{ {+1.000e+00,+5.000e-01 },\n  {+5.000e-01,-2.500e-01 }   }\n{+3.900e+01,-1.750e+00}\n}\n" +
		"yMat = \n{\n{ {+4.000e+00,+2.000e+00 },\n  {+2.001e+00,+1.500e+00 }   }\n{+0.000e+00,+3.000e+00}\n}\n    main loop time = 0.1\n"
)

func cleanSolution() *sdp.Solution {
	return &sdp.Solution{X: []float64{1, -0.25}, Y: blocks.Matrix{
		blocks.NewFactored(2, 1, []float64{2, 1}, blocks.Sparse{{Row: 1, Col: 1, Value: 0.5}}), blocks.NewDiagonal([]float64{0, 3}),
	}}
}

func written(t require.TestingT, p *sdp.Problem, s *sdp.Solution, format sdpa.Format) string {
	var text strings.Builder
	require.NoError(t, sdpa.WriteSolution(&text, p, s, format))
	return text.String()
}

func readSolution(t *testing.T, p *sdp.Problem, text string) (*sdp.Solution, error) {
	t.Helper()
	return sdpa.ReadSolution(t.Context(), strings.NewReader(text), p, sdpa.Options{Name: "s"})
}

func TestSolutionLayoutsAreExact(t *testing.T) {
	assert.Equal(t, csdpSolution, written(t, cleanProblem(), cleanSolution(), sdpa.Auto))
	assert.Equal(t, factoredSolution, written(t, cleanProblem(), cleanSolution(), sdpa.Factored))
}

func TestSolutionLayoutsAreToldApartByContent(t *testing.T) {
	for _, text := range []string{csdpSolution, factoredSolution, sdpaResult} {
		for _, variant := range []string{text, gzipped(text), "\ufeff" + edit(text, "\n", "\r\n")} {
			s, err := readSolution(t, cleanProblem(), variant)
			require.NoError(t, err, text)
			assert.Equal(t, cleanSolution().X, s.X)
			assert.Equal(t, cleanSolution().Y.Expand(), s.Y.Expand())
			assert.Equal(t, csdpSolution, written(t, cleanProblem(), s, sdpa.CSDP))
			assert.Equal(t, text == factoredSolution, s.Slack == nil)
		}
	}
}

func TestFactoredVersion1Opens(t *testing.T) {
	p, err := sdpa.ReadFile(t.Context(), "../testdata/hyperbola.dat-s", sdpa.Options{})
	require.NoError(t, err)
	s, err := sdpa.ReadSolutionFile(t.Context(), "../testdata/hyperbola.factored-v1.sol", p, sdpa.Options{})
	require.NoError(t, err)
	assert.Equal(t, []float64{4, 4}, s.X)
	assert.InDelta(t, p.C[0], p.F[0].Dot(s.Y), 1e-12)
	assert.InDelta(t, 19.996, p.F0.Dot(s.Y), 1e-12)
}

func TestAMissingPointStaysMissing(t *testing.T) {
	for _, format := range []sdpa.Format{sdpa.CSDP, sdpa.Factored} {
		for _, want := range []*sdp.Solution{{}, {X: []float64{0, 0}}, {X: []float64{1, 2}}, {Y: cleanSolution().Y}} {
			s, err := readSolution(t, cleanProblem(), written(t, cleanProblem(), want, format))
			require.NoError(t, err)
			assert.Equal(t, want.X, s.X)
			assert.Equal(t, want.Y == nil, s.Y == nil)
		}
	}
	s, err := readSolution(t, cleanProblem(), "SDPA\nxVec = \n{1,2}\nxMat = \nNOPRINT\nyMat = \nNOPRINT\n")
	require.NoError(t, err)
	assert.Equal(t, &sdp.Solution{X: []float64{1, 2}}, s)
}

func TestZerosArePointsWhereTheyCanBeMeant(t *testing.T) {
	p := cleanProblem()
	p.C, p.F0 = []float64{0, 0}, nil
	s, err := readSolution(t, p, "0 0\n")
	require.NoError(t, err)
	assert.Equal(t, &sdp.Solution{X: []float64{0, 0}, Y: blocks.NewMatrix(p.Shape)}, s)
}

func TestLargeBlocksAreNeverExpanded(t *testing.T) {
	const n = 50_000
	p, _, err := read(t, diagonalProblem(n))
	require.NoError(t, err)
	sparse := blocks.Matrix{blocks.NewFactored(n, 0, nil, blocks.Sparse{{Row: 7, Col: n - 1, Value: 2}})}
	assert.True(t, strings.HasPrefix(written(t, p, &sdp.Solution{Y: sparse}, sdpa.Auto), "sdpsub-factored 1\n"))

	var s *sdp.Solution
	assert.Less(t, allocated(func() {
		s, err = readSolution(t, p, written(t, p, &sdp.Solution{X: p.C, Y: sparse}, sdpa.CSDP))
	}), uint64(100<<20))
	require.NoError(t, err)
	assert.Equal(t, sparse, s.Y)
	assert.Len(t, s.Slack, n)
}

func TestSolutionsSurviveARoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		want := &sdp.Solution{X: rapid.SliceOfN(values, len(p.C), len(p.C)).Draw(t, "x"), Y: blocks.Identity(p.Shape)}
		want.Y.AddSparse(1, drawSparse(t, p.Shape))
		format := rapid.SampledFrom([]sdpa.Format{sdpa.CSDP, sdpa.Factored}).Draw(t, "format")
		s, err := sdpa.ReadSolution(t.Context(), strings.NewReader(written(t, p, want, format)), p, sdpa.Options{})
		require.NoError(t, err)
		require.Equal(t, append([]float64{}, want.X...), s.X)
		if s.Y == nil {
			s.Y = blocks.NewMatrix(p.Shape)
		}
		require.Equal(t, want.Y, s.Y)
	})
}

var solutionFaults = map[string]string{
	"":                                          "empty",
	"hello\n":                                   "s:1: this is not a solution",
	"1 2 3\n":                                   "s:1: wrong dimensions: x has 3 values",
	"1\n2 1 1 1 1\n":                            "s:1: wrong dimensions: x has 1 value",
	"nan 2\n":                                   "s:1: \"nan\" is not a finite number",
	"1 2\n0 1 1 1 1\n":                          "s:2: matrix number 0 is outside 1..2",
	"1 2\n2 1 3 3 1\n":                          "s:2: position (3, 3)",
	"1 2\n2 1 1 2 1\n2 1 2 1 5\n":               "s:3: position (1, 2) in block 1 of matrix 2 has two values",
	csdpSolution + "2 2 1":                      "s:11: the entry is cut off",
	sdpaResult[:len(sdpaResult)-40]:             "the file ends before",
	sdpaResult + sdpaResult:                     "a second time",
	edit(sdpaResult, "+3.000e+00}", "3,4}"):     "past the problem's block sizes",
	edit(factoredSolution, "red 1", "red 2"):    "s:1: the factored layout has version 2",
	edit(factoredSolution, "x 2", "x 3"):        "s:2: wrong dimensions",
	edit(factoredSolution, "end\n", ""):         "cut off",
	edit(factoredSolution, "diagonal", "dense"): "s:10: wrong dimensions: block 2",
	edit(factoredSolution, "2 2 0.5", "2 1 1"):  "s:9: position (2, 1) is out of order",
	edit(factoredSolution, "2 1 1", "2 9e7 0"):  "is not a number",
	edit(factoredSolution, "2 1 1", "2 1 4e8"):  "is not a number",
	factoredSolution + "1\n":                    "s:14: \"1\" follows",
}

func TestFaultySolutionsAreRefused(t *testing.T) {
	for text, cause := range solutionFaults {
		var err error
		assert.Less(t, allocated(func() { _, err = readSolution(t, cleanProblem(), text) }), uint64(2<<20))
		require.ErrorContains(t, err, cause, text)
	}
}
