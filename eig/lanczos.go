package eig

import (
	"context"
	"math"
	"math/bits"
	"sync"
)

const (
	// defaultTol leaves the value of a well-separated eigenpair right to rounding.
	defaultTol = 1e-8
	// leastTol is the smallest relative residual that rounding lets every operator reach.
	leastTol = 1e-14
	// defaultProducts resolves relative gaps down to about 1e-7, and keeps a hopeless run finite.
	defaultProducts = 20000
	// The residual costs a small eigenproblem, so before the first restart it is found
	// only after this many steps, and each time that they have doubled.
	firstCheck = 8

	// A start gets a random part of at least this length, which gives it a component along
	// every eigenvector. Most of that part lies far up the spectrum and dies in a few steps.
	leastNoise = 0.05
	// A lower eigenvalue keeps the residual above its gap times its component, noise/√n.
	// The noise is raised until that component is this many times the tolerance.
	noiseMargin = 30
)

// Lanczos is the thick-restart Lanczos method with full reorthogonalisation. It
// only multiplies by the operator, and holds 34 vectors, or n + 2 if n ≤ 64.
//
// A start saves products. It is mixed with a fixed pseudo-random vector, so one that
// is another eigenvector, or lies in an invariant subspace, does not mislead it.
//
// The value is a Ritz value. It lies above λ_min, and a small residual shows only
// that some eigenvalue is near: steer by it, but do not take it for a bound.
type Lanczos struct {
	// Tol is the residual at which to stop, relative to an estimate of ‖A‖₂ from
	// below. It defaults to 1e-8.
	Tol float64
	// MaxProducts caps the calls to MulVec, and defaults to 20,000. Reaching it is
	// not an error: the best pair so far is returned, with its residual.
	MaxProducts int
}

var krylovSpaces = sync.Pool{New: func() any { return new(krylov) }}

// Smallest implements [Solver].
func (l Lanczos) Smallest(ctx context.Context, a Operator, start []float64) (Pair, error) {
	if err := checkArguments(ctx, a, start); err != nil {
		return Pair{}, err
	}
	tol, budget := defaultTol, defaultProducts
	if l.Tol > 0 {
		tol = max(l.Tol, leastTol)
	}
	if l.MaxProducts > 0 {
		budget = l.MaxProducts
	}
	n := a.Dim()
	k := krylovSpaces.Get().(*krylov)
	defer krylovSpaces.Put(k)
	k.reset(n, start, min(1, max(leastNoise, noiseMargin*tol*math.Sqrt(float64(n)))))
	products, err := k.iterate(ctx, a, tol, budget-1)
	if err != nil {
		return Pair{}, err
	}
	return measure(a, k.ritzVector(), k.vector(1), products)
}

// iterate grows and restarts the space until its lowest Ritz pair meets tol or
// the budget is spent, and returns the number of products.
func (k *krylov) iterate(ctx context.Context, a Operator, tol float64, budget int) (int, error) {
	for products := 1; products <= budget; products++ {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if !k.extend(a) {
			return 0, errOperatorNotFinite
		}
		last := products == budget || k.size == k.n || k.beta <= leastTol*k.scale
		full := k.size == k.limit && !last
		if !last && !full && (k.kept > 0 || k.size < firstCheck || bits.OnesCount(uint(k.size)) != 1) {
			continue
		}
		residual, ok := k.rayleighRitz(full)
		switch {
		case !ok:
			return 0, errOperatorNotFinite
		case last || residual <= tol*k.scale:
			return products, nil
		case full:
			k.restart()
		}
	}
	return 0, nil
}
