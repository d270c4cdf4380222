package radial

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// Bisection finds the boundary to this relative accuracy, and π stays that far inside, clear of rounding.
	boundaryTol = 1e-12
	// Past this factor, 1 − λ_min is lost in rounding: the ray never leaves the epigraph, or leaves it at once.
	farthest = 1e15
)

// Convex is the program of section 4,
//
//	min F(x)  subject to  A·x = B,  x ∈ Set,
//
// for a closed convex set and a lower-semicontinuous convex function, both given by
// oracles. F needs no Lipschitz constant. A step makes about 40 calls to each oracle,
// whose first argument arrives zeroed.
type Convex struct {
	// F returns f(x) and sets grad to a subgradient, which may have infinite
	// values. It is called only inside Set. Outside its domain it returns +Inf and
	// sets grad as Set does normal.
	F func(grad, x []float64) float64
	// Set reports whether x is in the set. If not, it sets normal to a vector
	// for which normal·x ≥ normal·y for every y in the set. Nil is the whole space.
	Set func(normal, x []float64) bool
	// A and B may be nil.
	A mat.Matrix
	B []float64
	// Interior is the paper's x̃: it meets the equations, and lies in the interiors of Set and of F's domain.
	Interior []float64
	// Ceiling is the paper's f̂, above F(Interior). The error is relative to Ceiling − f*.
	// The paper's bound holds if the unit ball about Interior is feasible, with F ≤ Ceiling there.
	Ceiling float64
	// Metric is as in [Program].
	Metric mat.Symmetric
}

// NewConvex returns the conic form of a convex program. Its points are (x, t),
// with F(x) ≤ t where they are feasible, and its objective is t: the minimiser
// is all but the last value of [Result.X].
func NewConvex(c Convex) (*Problem, error) {
	n := len(c.Interior)
	if n == 0 || c.F == nil {
		return nil, fmt.Errorf("%w: the program needs F and Interior", ErrDimension)
	}
	e := append(slices.Clone(c.Interior), c.Ceiling)
	space, err := newAffine(c.A, slices.Clone(c.B), c.Metric, n)
	if err = cmp.Or(err, checkVector("(Interior, Ceiling)", e, n+1)); err != nil {
		return nil, err
	}
	space.a.of = append(space.a.of, nil) // t is in no equation
	g := &epigraph{Convex: c, e: e, point: make([]float64, n+1), normal: make([]float64, n+1)}
	if !g.contains(0, e) || c.F(g.normal[:n], g.point[:n]) == c.Ceiling {
		return nil, cmp.Or(g.err, fmt.Errorf("%w: Interior must be in Set, with F below Ceiling", ErrNotInterior))
	}
	return space.problem(append(make([]float64, n), 1), e, guarded(n+1, g.lambdaMin))
}

// epigraph is {(x, t) : x ∈ Set, F(x) ≤ t}, the slice s = 1 of the paper's cone.
type epigraph struct {
	Convex
	e, point []float64
	normal   []float64 // outward, at the last point found to be outside
	err      error
}

// contains reports whether e + t(x − e) is in the epigraph.
func (g *epigraph) contains(t float64, x []float64) bool {
	for i, e := range g.e {
		g.point[i] = e + t*(x[i]-e)
	}
	n := len(x) - 1
	clear(g.normal)
	if g.Set != nil && !g.Set(g.normal[:n], g.point[:n]) {
		return false
	}
	clear(g.normal)
	value := g.F(g.normal[:n], g.point[:n])
	if math.IsNaN(value) || math.IsInf(value, -1) {
		g.err = fmt.Errorf("%w: F(%v) is %g", ErrNotFinite, g.point[:n], value)
	}
	if finite(value) {
		g.normal[n] = -1
	}
	return g.err == nil && value <= g.point[n]
}

// lambdaMin finds the t at which e + t(x − e) leaves the epigraph. Then λ_min is 1 − 1/t.
func (g *epigraph) lambdaMin(ctx context.Context, grad, x []float64) (float64, error) {
	g.err = nil
	inside, outside := 0.0, math.Inf(1)
	for t := 1.0; outside-inside > boundaryTol*inside; t = min(2*inside, (inside+outside)/2) {
		if inside == 0 {
			t = min(1, outside/2)
		}
		if g.contains(t, x) {
			inside = t
		} else {
			outside = t
			copy(grad, g.normal)
		}
		switch err := cmp.Or(g.err, ctx.Err()); {
		case err != nil:
			return 0, err
		case inside > farthest:
			clear(grad)
			return 1, nil
		case outside < 1/farthest:
			return 0, fmt.Errorf("%w: Interior is on the boundary", ErrNotInterior)
		}
	}
	return 1 - 1/(inside*(1-boundaryTol)), g.scaleNormal(grad, outside, x)
}

// scaleNormal turns the outward normal at e + t(x − e) into the supgradient.
func (g *epigraph) scaleNormal(normal []float64, t float64, x []float64) error {
	if slices.ContainsFunc(normal, func(v float64) bool { return math.IsInf(v, 0) }) {
		for i, v := range normal { // beside an infinite slope the finite ones are nothing
			if normal[i] = 0; math.IsInf(v, 0) {
				normal[i] = math.Copysign(1, v)
			}
		}
	}
	height := t * floats.Dot(normal, floats.SubTo(g.point, x, g.e))
	if !(height > 0) {
		return fmt.Errorf("%w: an oracle's vector does not separate a point from Interior", ErrNotInterior)
	}
	floats.Scale(-1/height, normal)
	return nil
}
