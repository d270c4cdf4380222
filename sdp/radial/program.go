package radial

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Program is the conic program
//
//	min C·x  subject to  A·x = B,  G·x + H ∈ Cone,
//
// which is the paper's CP′, and without G and H its CP. Only the nonzeros of A and G
// are kept, and a [mat.NonZeroDoer] is read without visiting its zeros.
type Program struct {
	C []float64
	// A and B may be nil, and equations may be redundant.
	A mat.Matrix
	B []float64
	// G defaults to the identity, and H to zero.
	G mat.Matrix
	H []float64

	Cone Cone
	// E is the distinguished direction: A·E = B, and G·E + H is in the cone's interior.
	E []float64
	// Metric is the positive definite Q of the computational inner product
	// ⟨u, v⟩ = u·Qv, and defaults to the identity. Runs are shortest when the
	// feasible level sets are nearly balls in it.
	Metric mat.Symmetric
}

// New transforms a conic program into the equivalent problem of Theorem 2.3.
func New(p Program) (*Problem, error) {
	c, err := p.copied()
	if err != nil {
		return nil, err
	}
	return c.problem()
}

// conic is a checked copy of a Program, with the defaults filled in.
type conic struct {
	affine
	c, e, h []float64
	g       *columns
	cone    Cone
}

func (p Program) copied() (*conic, error) {
	n := len(p.C)
	if n == 0 || p.Cone == nil {
		return nil, fmt.Errorf("%w: the program needs C and Cone", ErrDimension)
	}
	space, errAffine := newAffine(p.A, slices.Clone(p.B), p.Metric, n)
	g, errG := columnsOf("G", p.G, n)
	if err := cmp.Or(checkVector("C", p.C, n), checkVector("E", p.E, n), errAffine, errG); err != nil {
		return nil, err
	}
	if g.rows == 0 {
		g = identityColumns(n)
	}
	if g.rows != p.Cone.Dim() {
		return nil, fmt.Errorf("%w: the cone's vectors have %d values, want %d", ErrDimension, p.Cone.Dim(), g.rows)
	}
	h := slices.Clone(p.H)
	if h == nil {
		h = make([]float64, g.rows)
	}
	return &conic{space, slices.Clone(p.C), slices.Clone(p.E), h, g, p.Cone}, checkVector("H", h, g.rows)
}

func (c *conic) problem() (*Problem, error) {
	direction := slices.Clone(c.h)
	c.g.addProduct(direction, c.e)
	inCone, err := c.cone.LambdaMin(direction)
	if err != nil {
		return nil, fmt.Errorf("direction E: %w", err)
	}
	image, normal := make([]float64, len(c.h)), make([]float64, len(c.h))
	return c.affine.problem(c.c, c.e, guarded(len(c.c), func(ctx context.Context, grad, x []float64) (float64, error) {
		copy(image, c.h)
		c.g.addProduct(image, x)
		lambda, err := inCone(ctx, normal, image)
		clear(grad)
		c.g.addTransposed(grad, 1, normal)
		return lambda, err
	}))
}

// Dual describes the dual of a [Program],
//
//	max B·y − H·s  subject to  Aᵀy + Gᵀs = C,  s ∈ Cone.
type Dual struct {
	// Cone is the dual of the program's cone.
	Cone Cone
	// Y and S are a strictly feasible point. Without G, S may be nil, for C − AᵀY.
	Y, S []float64
}

// NewPrimalDual returns the combined program of section 3, which minimises the
// duality gap. Its optimum is 0, so [Algorithm1] applies where the program's own
// optimum is unknown. Its points are x, y and s, end to end.
func NewPrimalDual(p Program, d Dual) (*Problem, error) {
	primal, err := p.copied()
	if err != nil {
		return nil, err
	}
	n, m, k := len(primal.c), len(primal.b), len(primal.h)
	if d.Cone == nil || d.Cone.Dim() != k {
		return nil, fmt.Errorf("%w: the dual cone needs vectors of %d values", ErrDimension, k)
	}
	if d.S == nil && p.G == nil && len(d.Y) == m {
		d.S = slices.Clone(primal.c)
		primal.a.addTransposed(d.S, -1, d.Y)
	}
	if err := cmp.Or(checkVector("Y", d.Y, m), checkVector("S", d.S, k)); err != nil {
		return nil, err
	}
	a, g := newColumns(m+n, n+m+k), newColumns(2*k, n+m+k)
	a.place(0, 0, primal.a)
	a.place(m, n, primal.a.transposed())
	a.place(m, n+m, primal.g.transposed())
	g.place(0, 0, primal.g)
	g.place(k, n+m, identityColumns(k))
	return (&conic{
		affine: affine{a, slices.Concat(primal.b, primal.c), primal.metric},
		c:      slices.Concat(primal.c, floats.ScaleTo(make([]float64, m), -1, primal.b), primal.h),
		e:      slices.Concat(primal.e, d.Y, d.S),
		g:      g,
		h:      slices.Concat(primal.h, make([]float64, k)),
		cone:   Product{primal.cone, d.Cone},
	}).problem()
}
