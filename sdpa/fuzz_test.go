package sdpa_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpsub/sdpsub/sdpa"
)

// maxSeed keeps out the long samples, which slow the fuzzer down.
const maxSeed = 1000

// FuzzRead checks that any input is refused with an [sdpa.Error], or gives a
// valid, canonical problem that survives being written and read again.
func FuzzRead(f *testing.F) {
	for _, text := range quirks {
		f.Add(text[:min(len(text), maxSeed)])
	}
	for _, c := range faults {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, _, err := read(t, text)
		if err != nil {
			require.ErrorAs(t, err, new(*sdpa.Error))
			return
		}
		for _, matrix := range append(p.F, p.F0) {
			require.Equal(t, matrix.Canonical(), matrix)
		}
		var first, second strings.Builder
		require.NoError(t, sdpa.Write(&first, p))
		back, warnings, err := read(t, first.String())
		require.NoError(t, err)
		require.Empty(t, warnings)
		require.NoError(t, sdpa.Write(&second, back))
		require.Equal(t, first.String(), second.String())
	})
}

// FuzzReadSolution checks the same for solutions.
func FuzzReadSolution(f *testing.F) {
	for _, text := range []string{csdpSolution, factoredSolution, sdpaResult} {
		f.Add(text)
	}
	for text := range solutionFaults {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p := cleanProblem()
		s, err := readSolution(t, p, text)
		if err != nil {
			require.ErrorAs(t, err, new(*sdpa.Error))
			return
		}
		first := written(t, p, s, sdpa.Factored)
		back, err := readSolution(t, p, first)
		require.NoError(t, err)
		require.Equal(t, first, written(t, p, back, sdpa.Factored))
	})
}
