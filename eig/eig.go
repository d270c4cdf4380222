// Package eig finds the smallest eigenvalue of a symmetric operator and its
// eigenvector v, which give λ_min and its supgradient vvᵀ.
package eig

import "context"

// Operator is a symmetric linear map.
type Operator interface {
	// Dim returns the length of the vectors it acts on.
	Dim() int
	// MulVec sets dst to A·x. The two do not overlap.
	MulVec(dst, x []float64)
}

// Pair is an approximate eigenpair.
type Pair struct {
	// Value is the Rayleigh quotient of Vector. It is never below λ_min by more than rounding.
	Value float64
	// Vector has length 1. The caller owns it.
	Vector []float64
	// Residual is ‖A·Vector − Value·Vector‖₂.
	Residual float64
	// Products counts the calls to MulVec.
	Products int
}

// Solver finds smallest eigenpairs. Implement it to plug in your own method.
type Solver interface {
	// Smallest returns the smallest eigenpair of a. start, which it must not
	// modify, is a guess at the eigenvector, or nil.
	Smallest(ctx context.Context, a Operator, start []float64) (Pair, error)
}
