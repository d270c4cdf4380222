package radial

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// LambdaFunc returns λ_min(x) and sets all of grad to a supgradient at x in the
// dot product: λ_min(y) ≤ λ_min(x) + grad·(y − x) for every y. It may keep state
// between calls, such as a warm start.
type LambdaFunc func(ctx context.Context, grad, x []float64) (float64, error)

// Problem is all that the algorithms know of a program. The constructors fill it
// in. Wrap or replace a field to change that part of the method, or fill it in
// yourself for a program too large for matrices.
//
// Its functions hold buffers, so a Problem serves one run at a time.
type Problem struct {
	// C is the objective, to be minimised.
	C []float64
	// E is the distinguished direction e, a strictly feasible point.
	E []float64
	// LambdaMin is λ_min with respect to E.
	LambdaMin LambdaFunc
	// Project sets dst to the gradient of x → grad·x along Affine in the
	// computational inner product: the direction of Affine for which
	// ⟨dst, v⟩ = grad·v for every direction v. In the dot product that is the
	// orthogonal projection of grad. Nil means no equations, and the dot product.
	Project func(dst, grad []float64)

	// checkAffine, which the constructors set, refuses a point that misses the equations.
	checkAffine func(x []float64) error
}

func (p *Problem) check() error {
	if p == nil || p.LambdaMin == nil || len(p.C) == 0 {
		return fmt.Errorf("%w: the problem needs C, E and LambdaMin", ErrDimension)
	}
	return cmp.Or(checkVector("C", p.C, len(p.C)), checkVector("E", p.E, len(p.C)))
}

// Pi returns π(x), where the half-line from E through x leaves the cone. It is
// feasible if x meets the equations. If the half-line never leaves, the error is [ErrUnbounded].
func (p *Problem) Pi(ctx context.Context, x []float64) ([]float64, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	if err := checkVector("x", x, len(p.E)); err != nil {
		return nil, err
	}
	pi := make([]float64, len(x))
	lambda, err := p.lambdaBelowOne(ctx, pi, x)
	if err != nil {
		return nil, err
	}
	p.along(pi, 1/(1-lambda), x)
	return pi, nil
}

// lambdaBelowOne is LambdaMin for a point that is to have a projection.
func (p *Problem) lambdaBelowOne(ctx context.Context, grad, x []float64) (float64, error) {
	lambda, err := p.LambdaMin(ctx, grad, x)
	switch {
	case err != nil:
		return 0, err
	case !finite(lambda):
		return 0, fmt.Errorf("%w: λ_min is %g", ErrNotFinite, lambda)
	case lambda >= 1:
		return 0, fmt.Errorf("%w: a half-line from e stays in the cone", ErrUnbounded)
	}
	return lambda, nil
}

// along sets dst, which may be x, to e + t(x − e).
func (p *Problem) along(dst []float64, t float64, x []float64) {
	for i, e := range p.E {
		dst[i] = e + t*(x[i]-e)
	}
}

// gain returns c·(e − x).
func (p *Problem) gain(x []float64) float64 {
	sum := 0.0
	for i, c := range p.C {
		sum += c * (p.E[i] - x[i])
	}
	return sum
}

func (p *Problem) project(dst, grad []float64) {
	if p.Project == nil {
		copy(dst, grad)
		return
	}
	p.Project(dst, grad)
}

// checkStart returns a copy of start if it can be the paper's x̄.
func (p *Problem) checkStart(start []float64) ([]float64, error) {
	if err := checkVector("Start", start, len(p.C)); err != nil {
		return nil, err
	}
	if p.checkAffine != nil {
		if err := p.checkAffine(start); err != nil {
			return nil, fmt.Errorf("%w: Start %w", ErrSettings, err)
		}
	}
	if p.gain(start) <= 0 {
		return nil, fmt.Errorf("%w: Start needs a lower objective value than E", ErrSettings)
	}
	return slices.Clone(start), nil
}
