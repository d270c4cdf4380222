package radial

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Cone is a closed convex cone with an interior. Implement it to use your own.
type Cone interface {
	// Dim returns the length of the cone's vectors.
	Dim() int
	// LambdaMin returns the function x → max{λ : x − λe is in the cone}, or an
	// error that wraps [ErrNotInterior] if e is not in the cone's interior.
	// The supgradient that the function gives is the inward normal to the cone at
	// x − λe, scaled so that grad·e = 1.
	LambdaMin(e []float64) (LambdaFunc, error)
}

func checkDirection(cone Cone, e []float64) error {
	if cone.Dim() < 1 {
		return fmt.Errorf("%w: the cone is empty", ErrDimension)
	}
	return checkVector("e", e, cone.Dim())
}

// guarded makes a cone's function refuse vectors of the wrong length.
func guarded(n int, f LambdaFunc) LambdaFunc {
	return func(ctx context.Context, grad, x []float64) (float64, error) {
		if len(x) != n || len(grad) != n {
			return 0, fmt.Errorf("%w: x and grad have %d and %d values, want %d", ErrDimension, len(x), len(grad), n)
		}
		return f(ctx, grad, x)
	}
}

// Orthant is the cone of non-negative vectors of this length. It is its own dual.
type Orthant int

// Dim implements [Cone].
func (o Orthant) Dim() int { return int(o) }

// LambdaMin implements [Cone]: λ_min(x) is the least x[j]/e[j].
func (o Orthant) LambdaMin(e []float64) (LambdaFunc, error) {
	if err := checkDirection(o, e); err != nil {
		return nil, err
	}
	if j := floats.MinIdx(e); e[j] <= 0 {
		return nil, fmt.Errorf("%w: coordinate %d is %g, not positive", ErrNotInterior, j, e[j])
	}
	e = slices.Clone(e)
	return guarded(len(e), func(_ context.Context, grad, x []float64) (float64, error) {
		j := floats.MinIdx(floats.DivTo(grad, x, e))
		clear(grad)
		grad[j] = 1 / e[j]
		return x[j] / e[j], nil
	}), nil
}

// SecondOrder is the cone x[0] ≥ ‖x[1:]‖₂ of vectors of this length. It is its own dual.
type SecondOrder int

// Dim implements [Cone].
func (s SecondOrder) Dim() int { return int(s) }

// LambdaMin implements [Cone].
func (s SecondOrder) LambdaMin(e []float64) (LambdaFunc, error) {
	if err := checkDirection(s, e); err != nil {
		return nil, err
	}
	radius := floats.Norm(e[1:], 2)
	if e[0] <= radius {
		return nil, fmt.Errorf("%w: its first coordinate, %g, does not exceed the length of the rest, %g", ErrNotInterior, e[0], radius)
	}
	size := math.Sqrt(e[0]-radius) * math.Sqrt(e[0]+radius)
	unit := floats.ScaleTo(make([]float64, len(e)), 1/size, e)
	// boost is the symmetric Lorentz map, over size, that keeps the cone and takes e to (1, 0, …).
	boost := func(v []float64) {
		head, dot := v[0], floats.Dot(unit[1:], v[1:])
		v[0] = unit[0]*head - dot
		floats.AddScaled(v[1:], dot/(1+unit[0])-head, unit[1:])
		floats.Scale(1/size, v)
	}
	return guarded(len(e), func(_ context.Context, grad, x []float64) (float64, error) {
		copy(grad, x)
		boost(grad)
		length := floats.Norm(grad[1:], 2)
		lambda := grad[0] - length
		if grad[0] = 1; length > 0 {
			floats.Scale(-1/length, grad[1:])
		}
		boost(grad)
		return lambda, nil
	}), nil
}

// Product is the Cartesian product of cones, whose vectors lie end to end.
type Product []Cone

// Dim implements [Cone].
func (p Product) Dim() int {
	n := 0
	for _, cone := range p {
		if cone != nil {
			n += max(0, cone.Dim())
		}
	}
	return n
}

// LambdaMin implements [Cone]: λ_min is the least of the factors'.
func (p Product) LambdaMin(e []float64) (LambdaFunc, error) {
	if err := checkDirection(p, e); err != nil {
		return nil, err
	}
	factors, edges := make([]LambdaFunc, len(p)), make([]int, len(p)+1)
	for k, cone := range p {
		if cone == nil || cone.Dim() < 1 {
			return nil, fmt.Errorf("%w: cone %d is empty", ErrDimension, k)
		}
		edges[k+1] = edges[k] + cone.Dim()
		var err error
		if factors[k], err = cone.LambdaMin(e[edges[k]:edges[k+1]]); err != nil {
			return nil, fmt.Errorf("cone %d: %w", k, err)
		}
	}
	return guarded(len(e), func(ctx context.Context, grad, x []float64) (float64, error) {
		least, at := math.Inf(1), 0
		for k, factor := range factors {
			lambda, err := factor(ctx, grad[edges[k]:edges[k+1]], x[edges[k]:edges[k+1]])
			if err != nil {
				return 0, fmt.Errorf("cone %d: %w", k, err)
			}
			if lambda < least || math.IsNaN(lambda) {
				least, at = lambda, k
			}
		}
		clear(grad[:edges[at]])
		clear(grad[edges[at+1]:])
		return least, nil
	}), nil
}
