package subgradient

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sdpsub/sdpsub/blocks"
	"github.com/sdpsub/sdpsub/internal/core"
	"github.com/sdpsub/sdpsub/internal/gram"
	"github.com/sdpsub/sdpsub/internal/pencil"
	"github.com/sdpsub/sdpsub/internal/psd"
	"github.com/sdpsub/sdpsub/internal/recenter"
)

const (
	// A least-squares point serves as e if no eigenvalue is below this share of their mean.
	centred = 0.01
	// F(e) = tD − F0 clears the boundary by this share of F0's spread, so its condition number is 3 against D.
	clearance = 0.5
	// With a well-conditioned e, sparse blocks of more rows than this are quicker matrix-free.
	centredDenseLimit = 200
	// With any other e the congruence is what makes Lanczos converge, so it is kept up to this order.
	// So is a dense Y that only serves the lower bound.
	denseLimit = 2000
	// Above this order the mean supgradient is held as a factor where it can be.
	factoredLimit = 500
)

// combination is the sparse matrix shift·I + Σ u[i]·Fᵢ.
type combination struct {
	u     []float64
	shift float64
}

// span does least squares with the Fᵢ.
type span struct {
	gram *gram.Factor
	// pencil holds one combination at a time.
	pencil pencil.Pencil
	// identity gives the combination of the Fᵢ that is nearest to I.
	identity []float64
}

func (s *solver) newSpan() (*span, error) {
	factor, err := gram.New(s.p.F, gram.Limits{Threads: s.Threads, MaxMemory: s.MaxMemory, Stop: s.stop})
	if err != nil {
		return nil, fmt.Errorf("projecting supgradients: %w", err)
	}
	minusI, traces := make(blocks.Sparse, 0, s.p.Shape.Order()), make([]float64, len(s.p.F))
	for k := range s.p.Shape {
		for i := range s.p.Shape.Size(k) {
			minusI = append(minusI, blocks.Entry{Block: k, Row: i, Col: i, Value: -1})
		}
	}
	for i, f := range s.p.F {
		for _, e := range f {
			if e.Row == e.Col {
				traces[i] += e.Value
			}
		}
	}
	factor.Solve(traces)
	return &span{factor, pencil.New(s.p.Shape, minusI, s.p.F), traces}, nil
}

// entries returns block k of the combination that the pencil holds.
func (s *span) entries(k int) blocks.Sparse {
	var entries blocks.Sparse
	b := s.pencil[k]
	for i := range b.N {
		for at := b.Diag[i]; at < b.Start[i+1]; at++ {
			entries = append(entries, blocks.Entry{Row: i, Col: int(b.Col[at]), Value: b.Val[at]})
		}
	}
	return entries
}

// matrix returns c plus RRᵀ in each full block, given the blocks of RRᵀ.
func (s *span) matrix(c combination, factored blocks.Matrix) blocks.Matrix {
	s.pencil.Set(c.u, c.shift)
	y := make(blocks.Matrix, len(factored))
	for k, b := range factored {
		if b.Kind() == blocks.Diagonal {
			y[k] = blocks.NewDiagonal(floats.AddTo(make([]float64, len(b.Data())), b.Data(), s.pencil[k].Val))
		} else {
			y[k] = blocks.NewFactored(b.SymmetricDim(), b.Rank(), b.Data(), s.entries(k))
		}
	}
	return y
}

func meanDiagonal(p pencil.Pencil) float64 {
	trace, order := 0.0, 0
	for _, b := range p {
		for _, at := range b.Diag {
			trace += b.Val[at]
		}
		order += b.N
	}
	return trace / float64(order)
}

// isCentred reports whether c is safely positive definite.
func (s *solver) isCentred(c combination) bool {
	s.span.pencil.Set(c.u, c.shift)
	margin := centred * meanDiagonal(s.span.pencil)
	limits := psd.Limits{Threads: s.Threads, MaxMemory: s.MaxMemory, Stop: s.stop, Seed: s.Seed}
	return margin > 0 && !slices.ContainsFunc(s.span.pencil, func(b pencil.Block) bool {
		if len(b.Val) == b.N {
			return floats.Min(b.Val) <= margin
		}
		return !psd.NewTester(b.Sym, limits).Passes(-margin)
	})
}

// leastSquaresX returns a multiple of the combination D nearest to I that makes F(x) well conditioned,
// or nil unless D is positive definite.
func (s *solver) leastSquaresX(ctx context.Context, slack pencil.Pencil) ([]float64, error) {
	d := s.span.identity
	if !s.isCentred(combination{u: d}) {
		return nil, nil
	}
	c, err := s.newCone(sparseOperators(s.span.pencil), centredDenseLimit)
	if err != nil {
		return nil, err
	}
	var ends [2]float64 // λ_min of F0 and of −F0, against D
	for i, w := range []float64{-1, 1} {
		slack.Set(make([]float64, len(d)), w)
		if ends[i], err = c.lambdaMin(ctx, sparseOperators(slack)); err != nil {
			return nil, err
		}
	}
	lowest, highest := ends[0], -ends[1]
	spread := max(highest-lowest, centred*math.Abs(highest))
	if spread == 0 {
		spread = 1
	}
	return floats.ScaleTo(make([]float64, len(d)), highest+clearance*spread, d), nil
}

// leastSquaresY returns the solution of the equalities that is nearest to some multiple of I, if it is positive definite.
func (s *solver) leastSquaresY() *combination {
	least := slices.Clone(s.p.C)
	s.span.gram.Solve(least)
	size := math.Sqrt(floats.Dot(least, s.p.C) / float64(s.p.Shape.Order()))
	for _, multiple := range []float64{1, 0, 10} {
		c := combination{floats.AddScaledTo(make([]float64, len(least)), least, -multiple*size, s.span.identity), multiple * size}
		if s.isCentred(c) {
			return &c
		}
	}
	return nil
}

// findInterior sets up each side that has a strictly feasible point, and offers those points.
// The user's come first, then least squares, then a search. needY says that Y will be climbed on.
func (s *solver) findInterior(ctx context.Context, needY bool) (err error) {
	if s.span, err = s.newSpan(); err != nil {
		return err
	}
	slack, e, limit := pencil.New(s.p.Shape, s.p.F0, s.p.F), s.Interior, denseLimit
	if e.X == nil {
		if e.X, err = s.leastSquaresX(ctx, slack); err != nil {
			return err
		}
		if e.X != nil {
			limit = centredDenseLimit
		}
	}
	largest := largestBlock(s.p.Shape)
	if e.Y == nil {
		if c := s.leastSquaresY(); c != nil {
			e.Y = s.span.matrix(*c, core.Zero(s.p.Shape))
			if !needY && largest > factoredLimit {
				s.sparseY = c
			}
		}
	}
	denseY := s.sparseY == nil && (needY || largest <= denseLimit)
	if e.X == nil || e.Y == nil && denseY {
		found := recenter.Interior(ctx, s.p, s.Options)
		if e.X == nil {
			e.X = found.X
		}
		if e.Y == nil {
			e.Y = found.Y
		}
	}
	return s.setUpSides(ctx, slack, e, limit, denseY)
}

func (s *solver) setUpSides(ctx context.Context, slack pencil.Pencil, e core.Point, limit int, denseY bool) (err error) {
	if e.X != nil {
		if s.lmi, err = s.newLMISide(ctx, slack, e.X, limit); err != nil {
			return err
		}
		s.lmi.submit(e.X)
	}
	if e.Y != nil {
		s.monitor.OfferY(e.Y, s.price)
	}
	if e.Y != nil && denseY {
		s.equality, err = s.newEqualitySide(ctx, e.Y)
	}
	return err
}
