package sdpa

import (
	"fmt"
	"io"

	"github.com/sdpsub/sdpsub/blocks"
	"github.com/sdpsub/sdpsub/sdp"
)

// Write writes p in SDPA's sparse layout, with numbers that read back exactly.
// To add comments, first write lines that start with an asterisk.
func Write(w io.Writer, p *sdp.Problem) error {
	if err := p.Check(); err != nil {
		return err
	}
	out := &printer{w: w}
	out.header(p, "", "")
	out.entries(0, p.F0)
	for i, f := range p.F {
		out.entries(i+1, f)
	}
	return out.close()
}

// WriteDense writes p in SDPA's dense layout. It returns [ErrLimit], and writes
// nothing, if that would have more values than [Read] accepts.
func WriteDense(w io.Writer, p *sdp.Problem) error {
	if err := p.Check(); err != nil {
		return err
	}
	if total := denseValues(space{shape: p.Shape, last: len(p.F)}); total > maxDenseValues {
		return fmt.Errorf("%w: the dense layout would have %.3g values, and at most %d are read", ErrLimit, total, maxDenseValues)
	}
	out := &printer{w: w}
	out.header(p, "{ ", "}")
	out.denseMatrix(p.Shape, p.F0)
	for _, f := range p.F {
		out.denseMatrix(p.Shape, f)
	}
	return out.close()
}

// header prints all that comes before the matrices, with c between the given brackets.
func (p *printer) header(problem *sdp.Problem, before, after string) {
	for _, line := range [][]int{{len(problem.F)}, {len(problem.Shape)}, problem.Shape} {
		p.ints(line...)
		p.endLine()
	}
	p.buf = append(p.buf, before...)
	p.floats(problem.C...)
	p.buf = append(p.buf, after...)
	p.endLine()
}

func (p *printer) entries(matrix int, f blocks.Sparse) {
	for _, e := range f.Canonical() {
		p.entry(matrix, e.Block, e.Row, e.Col, e.Value)
	}
}

func (p *printer) denseMatrix(shape blocks.Shape, f blocks.Sparse) {
	f = f.Canonical()
	p.word("{")
	p.endLine()
	for k := range shape {
		var own blocks.Sparse
		own, f = cutBlock(f, k)
		p.denseBlock(shape[k], blocks.NewFactored(shape.Size(k), 0, nil, own))
	}
	p.word("}")
	p.endLine()
}

func (p *printer) denseBlock(size int, b *blocks.Block) {
	p.word("{")
	for i := range -size {
		p.floats(b.At(i, i))
	}
	for i := 0; i < size && p.err == nil; i++ {
		if i > 0 {
			p.endLine()
			p.word(" ")
		}
		p.word("{")
		for j := range size {
			p.floats(b.At(i, j))
		}
		p.word("}")
	}
	p.word("}")
	p.endLine()
}
