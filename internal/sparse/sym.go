// Package sparse holds compressed symmetric matrices and their Cholesky factors.
package sparse

import "slices"

// Sym is a symmetric matrix in compressed rows. It stores both triangles and
// the whole diagonal, and columns ascend within a row.
type Sym struct {
	N int
	// Row i is at [Start[i], Start[i+1]) of Col and Val.
	Start []int
	Col   []int32
	Val   []float64
	// Diag[i] is where (i, i) is in Col and Val.
	Diag []int
}

// Dim returns the number of rows.
func (s *Sym) Dim() int { return s.N }

// row returns the columns of row i.
func (s *Sym) row(i int32) []int32 { return s.Col[s.Start[i]:s.Start[i+1]] }

// MulVec sets dst to S·x.
func (s *Sym) MulVec(dst, x []float64) { s.MulRows(dst, x, 0, s.N) }

// MulRows sets dst[from:to] to those rows of S·x.
func (s *Sym) MulRows(dst, x []float64, from, to int) {
	for i := from; i < to; i++ {
		lo, hi := s.Start[i], s.Start[i+1]
		val, sum := s.Val[lo:hi], 0.0
		for k, j := range s.Col[lo:hi] {
			sum += val[k] * x[j]
		}
		dst[i] = sum
	}
}

// Fill sets the N × N row-major matrix dst to S.
func (s *Sym) Fill(dst []float64) {
	clear(dst[:s.N*s.N])
	for i := range s.N {
		for k := s.Start[i]; k < s.Start[i+1]; k++ {
			dst[i*s.N+int(s.Col[k])] = s.Val[k]
		}
	}
}

// NewSym returns the n × n zero matrix whose pattern is the diagonal and the
// positions (rows[k], cols[k]) with their mirror images. Positions may repeat.
func NewSym(n int, rows, cols []int32) *Sym {
	// Bucket by one index, then by the other, which leaves every row sorted.
	start := make([]int, n+1)
	for k, i := range rows {
		if j := cols[k]; i != j {
			start[i+1]++
			start[j+1]++
		}
	}
	for i := range n {
		start[i+1] += start[i] + 1
	}
	next, unsorted := append([]int(nil), start...), make([]int32, start[n])
	put := func(dst []int32, i, j int32) {
		dst[next[i]] = j
		next[i]++
	}
	for i := range int32(n) {
		put(unsorted, i, i)
	}
	for k, i := range rows {
		if j := cols[k]; i != j {
			put(unsorted, i, j)
			put(unsorted, j, i)
		}
	}
	copy(next, start)
	sorted := make([]int32, start[n])
	for j := range int32(n) {
		for _, i := range unsorted[start[j]:start[j+1]] {
			if next[i] == start[i] || sorted[next[i]-1] != j {
				put(sorted, i, j)
			}
		}
	}
	s := &Sym{N: n, Start: make([]int, n+1), Col: unsorted[:0], Diag: make([]int, n)}
	for i := range n {
		s.Col = append(s.Col, sorted[start[i]:next[i]]...)
		s.Start[i+1] = len(s.Col)
		s.Diag[i] = s.Index(i, i)
	}
	s.Val = make([]float64, len(s.Col))
	return s
}

// Index returns where (i, j), which must be in the pattern, is in Col and Val.
func (s *Sym) Index(i, j int) int {
	k, _ := slices.BinarySearch(s.Col[s.Start[i]:s.Start[i+1]], int32(j))
	return s.Start[i] + k
}
