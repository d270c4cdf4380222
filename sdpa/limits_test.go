package sdpa_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpsub/sdpsub/blocks"
	"github.com/sdpsub/sdpsub/sdp"
	"github.com/sdpsub/sdpsub/sdpa"
)

// cycle repeats its text without end.
type cycle struct {
	text string
	at   int
}

func (c *cycle) Read(p []byte) (int, error) {
	n := copy(p, c.text[c.at:])
	c.at = (c.at + n) % len(c.text)
	return n, nil
}

func endless(start, unit string) io.Reader {
	return io.MultiReader(strings.NewReader(start), &cycle{text: strings.Repeat(unit, 1+(1<<16)/len(unit))})
}

// allocated returns the bytes that f allocates, whether or not it keeps them.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func diagonalEntries(n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "%d 1 %[1]d %[1]d 1.5\n", i+1)
	}
	return text.String()
}

func diagonalProblem(n int) string {
	return fmt.Sprintf("%d\n1\n%[1]d\n%s\n%s", n, strings.Repeat("1 ", n), diagonalEntries(n))
}

func TestHugeSizesAreRefusedBeforeAllocating(t *testing.T) {
	for text, cause := range map[string]string{
		"99999999999999999999\n1\n1\n1\n":            "limit",
		"1\n2000000000\n1\n1\n":                      "limit",
		"1\n1\n-2000000000\n1\n":                     "limit",
		"1\n2\n60000000 60000000\n1\n":               "limit",
		"1\n1\n50000000\n1\n1 1 1 1 1\n":             "no entry",
		"1\n1\n50000\n1\n{{1, 2, 3}}\n":              "dense",
		"90000000\n1\n1\n1 2 3\n":                    "c is too short",
		"1\n90000000\n1 2 3\n":                       "too few block sizes",
		head + "0 1 1 1 " + strings.Repeat("0", 1e4): "longer than",
	} {
		var err error
		assert.Less(t, allocated(func() { _, _, err = read(t, text) }), uint64(1<<20), cause)
		require.ErrorContains(t, err, cause)
	}
}

func TestEndlessInputIsRefused(t *testing.T) {
	wide := "2000\n1\n2000\n" + strings.Repeat("1 ", 2000) + "\n"
	for name, input := range map[string]io.Reader{
		"blanks":           endless(clean, " "),
		"empty lines":      endless("", "\n"),
		"one comment":      endless("*", "x"),
		"comments":         endless(head, "* a comment\n"),
		"one number":       endless(head+"0 1 1 1 ", "1"),
		"zero bytes":       endless("", "\x00"),
		"surplus":          endless("1\n1\n1\n", "1.00000000000 "),
		"one entry":        endless(head, "1 1 1 1 1\n"),
		"one padded entry": endless(head, "1 1 1 1 1"+strings.Repeat(" ", 300)+"\n"),
		"a run of entries": endless(wide, diagonalEntries(2000)),
		"gzip of an entry": io.MultiReader(strings.NewReader(gzipped(head)), &cycle{text: gzipped(strings.Repeat("1 1 1 1 1\n", 1e5))}),
		"dense values":     endless(head, "0 "),
	} {
		t.Run(name, func(t *testing.T) {
			var err error
			assert.Less(t, allocated(func() { _, err = sdpa.Read(t.Context(), input, sdpa.Options{}) }), uint64(64<<20))
			var fault *sdpa.Error
			require.ErrorAs(t, err, &fault)
		})
	}
}

func TestMemoryLimit(t *testing.T) {
	text := diagonalProblem(100_000)
	_, err := sdpa.Read(t.Context(), strings.NewReader(text), sdpa.Options{MaxMemory: 6 << 20})
	require.ErrorIs(t, err, sdp.ErrMemory)
	_, err = sdpa.Read(t.Context(), strings.NewReader(text), sdpa.Options{MaxMemory: 20 << 20})
	require.NoError(t, err)
}

func TestContextEndsReading(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := sdpa.Read(ctx, endless(head, " "), sdpa.Options{})
	require.ErrorIs(t, err, context.Canceled)
}

func TestLargeProblemIsReadLeanly(t *testing.T) {
	const n = 1_200_000
	text := diagonalProblem(n)
	var p *sdp.Problem
	var err error
	assert.Less(t, allocated(func() { p, _, err = read(t, text) }), uint64(150*n))
	require.NoError(t, err)
	assert.Equal(t, blocks.Sparse{{Row: n - 1, Col: n - 1, Value: 1.5}}, p.F[n-1])
}

func TestNothingIsAllocatedPerLine(t *testing.T) {
	for _, spelling := range []string{"1.5", "-1.234567890123456789e-01", "1.0D+00 * note"} {
		text := edit(diagonalProblem(20_000), "1.5", spelling)
		assert.Less(t, testing.AllocsPerRun(1, func() { _, _, _ = read(t, text) }), 200.0, spelling)
	}
}

func BenchmarkRead(b *testing.B) {
	for _, spelling := range []string{"1.5", "-1.234567890123456789e-01"} {
		text := []byte(edit(diagonalProblem(100_000), "1.5", spelling))
		b.Run(spelling, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				_, err := sdpa.Read(b.Context(), bytes.NewReader(text), sdpa.Options{})
				require.NoError(b, err)
			}
		})
	}
}
