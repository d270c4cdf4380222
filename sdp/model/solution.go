package model

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sdpsub/sdpsub/blocks"
	"github.com/sdpsub/sdpsub/sdp"
)

// The statuses that stand for [sdp.LMIInfeasible] and [sdp.EqualityInfeasible], in a model's own terms.
const (
	// Infeasible means that no values meet the constraints.
	Infeasible sdp.Status = "infeasible"
	// Unbounded means that along some direction the objective improves without end,
	// so that the model is unbounded if it is feasible at all.
	Unbounded sdp.Status = "unbounded"
)

// Solution is a solver's result in a model's own terms.
type Solution struct {
	// Status is [Infeasible], [Unbounded] or one of package sdp's other statuses.
	Status sdp.Status
	// Bracket bounds the model's optimum.
	sdp.Bracket
	// Feasible reports whether the checker accepted the point behind the values. If it
	// did not, they are the best estimate, or NaN. Eliminated equations hold to rounding.
	Feasible bool
	// Result is that of the compiled problem.
	Result *sdp.Result

	owner       *Model
	values      []float64
	multipliers map[*constraint]*mat.Dense
}

// Solve compiles and solves the model. The settings apply to the compiled problem:
// its gap meets the tolerance, and its points and bounds are what the hooks see.
func (m *Model) Solve(ctx context.Context, settings sdp.Settings) (*Solution, error) {
	c, err := m.Compile()
	if err != nil {
		return nil, err
	}
	result, err := sdp.Solve(ctx, c.Problem, settings)
	if err != nil {
		return nil, err
	}
	return c.Solution(result)
}

// Solution translates a result for c.Problem, from [sdp.Solve] or [sdp.Repair].
func (c *Compiled) Solution(r *sdp.Result) (*Solution, error) {
	if err := c.checkResult(r); err != nil {
		return nil, err
	}
	lower, upper := c.Sign*r.Lower+c.Offset, c.Sign*r.Upper+c.Offset
	if c.Sign < 0 {
		lower, upper = upper, lower
	}
	s := &Solution{Status: r.Status, Bracket: sdp.Bracket{Lower: lower, Upper: upper}, Result: r, owner: c.owner}
	onX := c.Side == sdp.LMISide
	switch {
	case r.Status == sdp.LMIInfeasible || r.Status == sdp.EqualityInfeasible:
		if s.Status = Unbounded; onX == (r.Status == sdp.LMIInfeasible) {
			s.Status = Infeasible
		}
	case onX:
		s.Feasible, s.values, s.multipliers = finite(r.Upper), c.valuesOfX(r.X), c.multipliersOfY(r.Y)
	default:
		s.Feasible, s.values, s.multipliers = finite(r.Lower), c.valuesOfY(r.Y), c.multipliersOfX(r.X)
	}
	return s, nil
}

func (c *Compiled) checkResult(r *sdp.Result) error {
	if c.elimination == nil || r == nil || r.X != nil && len(r.X) != len(c.Problem.F) {
		return fmt.Errorf("%w: the result is not that of a compiled model", sdp.ErrDimension)
	}
	if r.Y == nil {
		return nil
	}
	return r.Y.Check(c.Problem.Shape)
}

func (c *Compiled) valuesOfX(x []float64) []float64 {
	if len(x) != len(c.kept) {
		return nil
	}
	values := make([]float64, c.model.unknowns)
	for i, unknown := range c.kept {
		values[unknown] = x[i]
	}
	c.complete(values)
	return values
}

func (c *Compiled) valuesOfY(y blocks.Matrix) []float64 {
	if y == nil {
		return nil
	}
	y, values := y.Expand(), make([]float64, len(c.cells))
	for unknown, cell := range c.cells {
		if cell.Value != 0 {
			values[unknown] = y[cell.Block].At(cell.Row, cell.Col)
		}
	}
	c.complete(values)
	return values[:c.model.unknowns]
}

func (c *Compiled) multipliersOfY(y blocks.Matrix) map[*constraint]*mat.Dense {
	if y == nil {
		return nil
	}
	y, gradient := y.Expand(), total{}
	gradient.add(1, c.model.objective)
	c.eachConeCell(func(_ *constraint, cell blocks.Entry, f form) {
		gradient.add(-copies(cell.Row, cell.Col)*y[cell.Block].At(cell.Row, cell.Col), f)
	})
	return c.byConstraint(y, c.multipliers(nil, gradient.form()))
}

func (c *Compiled) multipliersOfX(x []float64) map[*constraint]*mat.Dense {
	p := c.Problem
	if len(x) != len(p.F) {
		return nil
	}
	slack := blocks.NewMatrix(p.Shape)
	p.F.Apply(slack, x)
	slack.AddSparse(-1, p.F0)
	return c.byConstraint(slack, c.multipliers(floats.ScaleTo(make([]float64, len(x)), -1, x), c.model.objective))
}

// byConstraint shares out the multipliers of the cones and of the equations.
func (c *Compiled) byConstraint(ofCones blocks.Matrix, ofEquations []float64) map[*constraint]*mat.Dense {
	all := map[*constraint]*mat.Dense{}
	for _, k := range c.model.constraints {
		z, next := mat.NewDense(k.g.rows, k.g.cols, nil), c.places[k].offset
		c.eachCell(k, func(i, j int, cell blocks.Entry, _ form) {
			var value float64
			if k.relation == equalsZero {
				value, next = ofEquations[next], next+1
			} else {
				value = ofCones[cell.Block].At(cell.Row, cell.Col)
			}
			if k.mirrored && k.relation != semidefinite {
				value /= copies(i, j)
			}
			if z.Set(i, j, value); k.mirrored {
				z.Set(j, i, value)
			}
		})
		all[k] = z
	}
	return all
}

// Value returns the value of any expression in the model's variables. Its entries are
// NaN if the run found no point, or if e is faulty or has a variable that the solved model had not.
func (s *Solution) Value(e Expr) *mat.Dense {
	if e.Err() != nil {
		return unknownMatrix(1, 1)
	}
	value := unknownMatrix(e.rows, e.cols)
	if e.model != nil && e.model != s.owner {
		return value
	}
	for k, f := range e.entries {
		if last := len(f.terms) - 1; last < 0 || f.terms[last].unknown < len(s.values) {
			value.RawMatrix().Data[k] = f.at(s.values)
		}
	}
	return value
}

// Scalar is [Solution.Value] for a 1 × 1 expression, and NaN for any other.
func (s *Solution) Scalar(e Expr) float64 {
	if !e.isScalar() {
		return math.NaN()
	}
	return s.Value(e).At(0, 0)
}

// Symmetric is [Solution.Value] for a symmetric expression, in the type that gonum's
// factorisations take. It is NaN for any other.
func (s *Solution) Symmetric(e Expr) *mat.SymDense {
	value := s.Value(e.symmetrized()).RawMatrix()
	return mat.NewSymDense(value.Rows, value.Data)
}

// Multiplier returns a constraint's Lagrange multiplier Z, of the constraint's size.
// It is NaN if the run found none, or if the solved model did not have the constraint.
//
// Let G be the matrix of an LMI, a − b for Equal and AtLeast, and b − a for AtMost.
// Adding a small D to G improves the optimum by Z•D, whether it is a minimum or a
// maximum. So Z ⪰ 0 for an LMI, and Z ≥ 0 for an inequality.
func (s *Solution) Multiplier(c Constraint) *mat.Dense {
	if z, ok := s.multipliers[c.c]; ok {
		return mat.DenseCopyOf(z)
	}
	if c.c == nil {
		return unknownMatrix(1, 1)
	}
	return unknownMatrix(c.c.g.Dims())
}

func unknownMatrix(rows, cols int) *mat.Dense {
	a := mat.NewDense(rows, cols, nil)
	floats.AddConst(math.NaN(), a.RawMatrix().Data)
	return a
}
