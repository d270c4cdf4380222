package lowrank

import (
	"gonum.org/v1/gonum/floats"

	"github.com/sdpsub/sdpsub/blocks"
)

// toModel returns the model's multipliers for the problem's x.
func (m *model) toModel(x []float64) []float64 {
	scaled := make([]float64, len(x))
	for k, from := range m.source {
		scaled[k] = x[from] / (m.weight[k] * m.unit)
	}
	return scaled
}

// toProblem returns the problem's x for the model's multipliers.
func (m *model) toProblem(scaled []float64) []float64 {
	x := make([]float64, len(scaled))
	for k, to := range m.source {
		x[to] = scaled[k] * m.weight[k] * m.unit
	}
	return x
}

// mixture is a Y in the model's terms: the sum of root² · RRᵀ over its parts, and a sparse matrix.
type mixture struct {
	parts []part
	// sparse holds values on the slack's pattern, and may be nil.
	sparse []float64
}

type part struct {
	root float64
	r    tall
}

// matrix returns y in the problem's terms.
func (m *model) matrix(y mixture) blocks.Matrix {
	out := make(blocks.Matrix, len(m.shape))
	for k := range out {
		out[k] = m.factoredBlock(y, k)
		if m.shape.IsDiagonal(k) {
			diagonal := make([]float64, m.shape.Size(k))
			for i := range diagonal {
				diagonal[i] = out[k].At(i, i)
			}
			out[k] = blocks.NewDiagonal(diagonal)
		}
	}
	return out
}

func (m *model) factoredBlock(y mixture, k int) *blocks.Block {
	first, n, rank := m.layout.offset[k], m.shape.Size(k), 0
	for _, p := range y.parts {
		rank += p.r.width
	}
	factor, scale := make([]float64, n*rank), m.layout.scale[first:]
	var entries blocks.Sparse
	for i, at := range m.position[first : first+n] {
		if at == none {
			continue
		}
		row := factor[i*rank:]
		for _, p := range y.parts {
			floats.ScaleTo(row[:p.r.width], p.root*scale[i], p.r.row(int(at)))
			row = row[p.r.width:]
		}
		for q := m.slack.Diag[at]; y.sparse != nil && q < m.slack.Start[at+1]; q++ {
			if j := int(m.origin[m.slack.Col[q]]) - first; y.sparse[q] != 0 {
				entries = append(entries, blocks.Entry{Row: i, Col: j, Value: y.sparse[q] * scale[i] * scale[j]})
			}
		}
	}
	return blocks.NewFactored(n, rank, factor, entries)
}
