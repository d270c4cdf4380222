// Package psd decides whether a sparse symmetric matrix is positive definite.
package psd

import (
	"github.com/sdpsub/sdpsub/internal/linalg"
	"github.com/sdpsub/sdpsub/internal/sparse"
)

// Limits bound what a test may use.
type Limits struct {
	Threads   int
	MaxMemory int64
}

// Tester tests one matrix again and again as its values change.
type Tester struct {
	s      *sparse.Sym
	limits Limits
	dense  []float64
}

// NewTester returns a tester of s, whose pattern must stay as it is.
func NewTester(s *sparse.Sym, limits Limits) *Tester { return &Tester{s: s, limits: limits} }

// Probabilistic reports whether [Tester.Passes] rests on Lanczos in place of a factorisation.
func (t *Tester) Probabilistic() bool { return false }

// Passes reports whether S + shift·I is positive definite, leaving aside its rows that are exactly zero.
func (t *Tester) Passes(shift float64) bool {
	n := t.s.N
	t.dense = linalg.Grow(t.dense, n*n)
	t.s.Fill(t.dense)
	for i := range n {
		t.dense[i*n+i] += shift
	}
	return DensePasses(n, t.dense, t.limits.Threads)
}

// DensePasses is [Tester.Passes] for a dense matrix, both triangles filled, which it overwrites.
func DensePasses(n int, a []float64, threads int) bool {
	for i := range n {
		if a[i*n+i] != 0 {
			continue
		}
		for _, v := range a[i*n : (i+1)*n] {
			if v != 0 {
				return false
			}
		}
		a[i*n+i] = 1
	}
	return linalg.Cholesky(n, a, threads)
}
