package radial

import (
	"fmt"

	"gonum.org/v1/gonum/mat"
)

type cell struct {
	row   int
	value float64
}

// columns is a sparse matrix, held by column so that a product skips the vector's zeros.
type columns struct {
	rows int
	of   [][]cell
}

func newColumns(rows, cols int) *columns { return &columns{rows, make([][]cell, cols)} }

// columnsOf copies a, which must have the given number of columns. Nil has no rows.
func columnsOf(name string, a mat.Matrix, want int) (*columns, error) {
	if dense, ok := a.(*mat.Dense); a == nil || ok && dense == nil {
		return newColumns(0, want), nil
	}
	rows, cols := a.Dims()
	if cols != want {
		return nil, fmt.Errorf("%w: %s has %d columns, want %d", ErrDimension, name, cols, want)
	}
	c := newColumns(rows, cols)
	var err error
	visit := func(i, j int, value float64) {
		if !finite(value) {
			err = fmt.Errorf("%w: %s[%d, %d] is %g", ErrNotFinite, name, i, j, value)
		}
		c.add(i, j, value)
	}
	if sparse, ok := a.(mat.NonZeroDoer); ok {
		sparse.DoNonZero(visit)
		return c, err
	}
	for i := range rows {
		for j := range cols {
			visit(i, j, a.At(i, j))
		}
	}
	return c, err
}

func identityColumns(n int) *columns {
	c := newColumns(n, n)
	for i := range n {
		c.add(i, i, 1)
	}
	return c
}

func (c *columns) add(i, j int, value float64) {
	if value != 0 {
		c.of[j] = append(c.of[j], cell{i, value})
	}
}

func (c *columns) each(visit func(i, j int, value float64)) {
	for j, column := range c.of {
		for _, e := range column {
			visit(e.row, j, e.value)
		}
	}
}

// place adds a, with its corner at (top, left).
func (c *columns) place(top, left int, a *columns) {
	a.each(func(i, j int, value float64) { c.add(top+i, left+j, value) })
}

func (c *columns) transposed() *columns {
	t := newColumns(len(c.of), c.rows)
	c.each(func(i, j int, value float64) { t.add(j, i, value) })
	return t
}

// addProduct adds A·x to dst.
func (c *columns) addProduct(dst, x []float64) {
	for j, weight := range x {
		if weight == 0 {
			continue
		}
		for _, e := range c.of[j] {
			dst[e.row] += weight * e.value
		}
	}
}

// addTransposed adds alpha·Aᵀy to dst.
func (c *columns) addTransposed(dst []float64, alpha float64, y []float64) {
	for j, column := range c.of {
		sum := 0.0
		for _, e := range column {
			sum += y[e.row] * e.value
		}
		dst[j] += alpha * sum
	}
}
