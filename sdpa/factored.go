package sdpa

import (
	"io"
	"slices"

	"github.com/sdpsub/sdpsub/blocks"
	"github.com/sdpsub/sdpsub/sdp"
)

// The first line of the factored layout, which docs/formats.md describes.
const (
	factoredMagic   = "sdpsub-factored"
	factoredVersion = 1
)

func writeFactored(w io.Writer, s *sdp.Solution) error {
	out := &printer{w: w}
	out.heading(factoredMagic, factoredVersion)
	if s.X != nil {
		out.heading("x", len(s.X))
		out.rows(s.X, 1)
	}
	if s.Y != nil {
		out.heading("y", len(s.Y))
	}
	for _, b := range s.Y {
		out.factoredBlock(b)
	}
	out.heading("end")
	return out.close()
}

func (p *printer) heading(word string, sizes ...int) {
	p.word(word)
	p.ints(sizes...)
	p.endLine()
}

func (p *printer) rows(values []float64, width int) {
	for row := range slices.Chunk(values, max(width, 1)) {
		p.floats(row...)
		p.endLine()
	}
}

func (p *printer) factoredBlock(b *blocks.Block) {
	switch n := b.SymmetricDim(); b.Kind() {
	case blocks.Diagonal:
		p.heading("diagonal", n)
		p.rows(b.Data(), 1)
	case blocks.Dense:
		p.heading("dense", n)
		for i := range n {
			p.rows(b.Data()[i*n+i:(i+1)*n], n)
		}
	case blocks.Factored:
		p.heading("factor", n, b.Rank(), len(b.Sparse()))
		p.rows(b.Data(), b.Rank())
		for _, e := range b.Sparse() {
			p.ints(e.Row+1, e.Col+1)
			p.floats(e.Value)
			p.endLine()
		}
	}
}

// factoredReader keeps its first error, after which its methods do nothing.
type factoredReader struct {
	s   *scanner
	err error
}

func readFactored(s *scanner, p *sdp.Problem) (*sdp.Solution, error) {
	r, solution := &factoredReader{s: s}, &sdp.Solution{}
	r.word()
	if version := r.whole("the version", maxRows); version != factoredVersion {
		r.failf("the factored layout has version %d, and this release reads version %d", version, factoredVersion)
	}
	word := r.word()
	if word == "x" {
		r.expect("the length of x", len(p.F))
		solution.X, word = r.values(int64(len(p.F))), r.word()
	}
	if word == "y" {
		r.expect("the number of blocks", len(p.Shape))
		for k := 0; k < len(p.Shape) && r.err == nil; k++ {
			solution.Y = append(solution.Y, r.block(p.Shape, k))
		}
		word = r.word()
	}
	if word != "end" {
		r.failf(`found %s where "end" is due`, quote([]byte(word)))
	} else if s.seek() {
		r.failf(`%s follows "end"`, quote(s.field()))
	}
	if r.err != nil {
		return nil, r.err
	}
	return solution, nil
}

func (r *factoredReader) failf(format string, args ...any) {
	if r.err == nil {
		r.err = r.s.errorf(format, args...)
	}
}

func (r *factoredReader) word() string {
	if r.err == nil && r.s.seek() {
		return string(r.s.field())
	}
	r.failf(`the file is cut off: it has no "end"`)
	return ""
}

func (r *factoredReader) value() (value float64) {
	ok := false
	if r.err == nil {
		value, ok, r.err = r.s.nextNumber()
	}
	if !ok {
		r.failf("the file is cut off: a number is due")
	}
	return value
}

func (r *factoredReader) whole(what string, most int) int {
	value := r.value()
	if !isWhole(value) || value < 0 || value > float64(most) {
		r.failf("%s must be a whole number up to %d, not %v", what, most, value)
		return 0
	}
	return int(value)
}

func (r *factoredReader) expect(what string, want int) {
	if got := r.value(); got != float64(want) {
		r.failf("%w: %s is %.15g, but the problem's is %d", sdp.ErrDimension, what, got, want)
	}
}

// reserve reports whether count items of the given size may be read.
func (r *factoredReader) reserve(count int64, bytesEach int) bool {
	if count > maxDenseValues {
		r.failf("%w: the block has %d values, and at most %d are read", ErrLimit, count, maxDenseValues)
	}
	if r.err == nil {
		r.err = r.s.reserve(int(count), bytesEach)
	}
	return r.err == nil
}

// values grows its result as numbers arrive, since a short file may declare a huge count.
func (r *factoredReader) values(count int64) []float64 {
	values := []float64{}
	for ok := r.reserve(count, bytesPerValue); ok && len(values) < int(count); ok = r.err == nil {
		if len(values) == cap(values) {
			values = append(make([]float64, 0, min(int(count), 4*len(values)+maxChunk)), values...)
		}
		values = append(values, r.value())
	}
	return values
}

func (r *factoredReader) block(shape blocks.Shape, k int) *blocks.Block {
	n, kind := shape.Size(k), r.word()
	if diagonal := shape.IsDiagonal(k); diagonal && kind != "diagonal" || !diagonal && kind != "dense" && kind != "factor" {
		r.failf("%w: block %d has size %d in the problem, and cannot be %s", sdp.ErrDimension, k+1, shape[k], quote([]byte(kind)))
	}
	r.expect("the block's size", n)
	switch kind {
	case "diagonal":
		return blocks.NewDiagonal(r.values(int64(n)))
	case "dense":
		return r.denseBlock(n)
	default:
		return r.factorBlock(n)
	}
}

func (r *factoredReader) denseBlock(n int) *blocks.Block {
	upper := r.values(int64(n) * int64(n+1) / 2)
	if !r.reserve(int64(n)*int64(n), bytesPerValue) {
		return nil
	}
	data := make([]float64, n*n)
	for i := range n {
		for j := i; j < n; j++ {
			data[i*n+j], data[j*n+i], upper = upper[0], upper[0], upper[1:]
		}
	}
	return blocks.NewDense(n, data)
}

func (r *factoredReader) factorBlock(n int) *blocks.Block {
	rank, count := r.whole("the rank", maxRows), r.whole("the number of entries", maxDenseValues)
	factor := r.values(int64(n) * int64(rank))
	var entries blocks.Sparse
	for ok := r.reserve(int64(count), bytesPerEntry); ok && len(entries) < count; ok = r.err == nil {
		e := blocks.Entry{Row: r.whole("a row", n) - 1, Col: r.whole("a column", n) - 1, Value: r.value()}
		if e.Row < 0 || e.Row > e.Col || len(entries) > 0 && byPosition(entries[len(entries)-1], e) >= 0 {
			r.failf("position (%d, %d) is out of order: entries go through the upper triangle by rows, counting from 1", e.Row+1, e.Col+1)
		}
		entries = append(entries, e)
	}
	return blocks.NewFactored(n, rank, factor, entries)
}
