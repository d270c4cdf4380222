package model

import (
	"fmt"
	"slices"

	"github.com/sdpsub/sdpsub/blocks"
	"github.com/sdpsub/sdpsub/sdp"
)

// Compiled is a model in the solver's standard form.
type Compiled struct {
	Problem *sdp.Problem
	// Side is the side of Problem that holds the model's variables.
	Side sdp.Side
	// The model's objective is Sign times Problem's, plus Offset.
	Sign, Offset float64

	owner *Model
	model Model // as it was when compiled
	*elimination
	// places has each cone constraint's block and first row, and each Equal's first equation as its offset.
	places map[*constraint]place
	// kept lists the unknowns that make up x, on the LMI side.
	kept []int
	// cells says where each unknown is in Y, with Value 1, on the equality side. It is 0 for a free one.
	cells []blocks.Entry
}

// Compile puts the model in standard form, to solve by other means than [Model.Solve].
//
// A model with PSD variables becomes the equality side, with a block of Y for each,
// unless its LMIs would make that the larger problem. Any other becomes the LMI
// side. Inequalities share a last, diagonal block. Equations on the LMI side, and free
// variables on the equality side, are eliminated, so that both sides keep their interiors.
func (m *Model) Compile() (*Compiled, error) {
	if m.err != nil {
		return nil, m.err
	}
	c := &Compiled{Problem: &sdp.Problem{}, Side: m.side(), owner: m, model: *m, places: map[*constraint]place{}}
	equations := c.layOut()
	if c.Side == sdp.LMISide {
		c.toLMISide(equations)
	} else {
		c.toEqualitySide(equations)
	}
	if m.maximize {
		c.Sign, c.Offset = -c.Sign, 0-c.Offset
	}
	c.Problem.F0 = c.Problem.F0.Canonical()
	for i, f := range c.Problem.F {
		c.Problem.F[i] = f.Canonical()
	}
	if err := c.Problem.Check(); err != nil {
		return nil, fmt.Errorf("eliminating variables: %w", err)
	}
	return c, nil
}

func (m *Model) side() sdp.Side {
	var equations, slacks, inCones int
	hasLMI := false
	for _, c := range m.constraints {
		switch {
		case c.isVariable:
			inCones += c.size()
		case c.relation == equalsZero:
			equations += c.size()
		default:
			slacks, hasLMI = slacks+c.size(), hasLMI || c.relation == semidefinite
		}
	}
	if inCones > 0 && (!hasLMI || equations+slacks-(m.unknowns-inCones) <= m.unknowns-equations) {
		return sdp.EqualitySide
	}
	return sdp.LMISide
}

// layOut gives every constraint its place, and returns the equations.
func (c *Compiled) layOut() (equations []form) {
	for _, k := range c.model.constraints {
		switch k.relation {
		case semidefinite:
			c.places[k] = place{block: len(c.Problem.Shape)}
			c.Problem.Shape = append(c.Problem.Shape, k.g.rows)
		case equalsZero:
			c.places[k] = place{offset: len(equations)}
			k.each(func(_, _ int, f form) { equations = append(equations, f) })
		case nonNegative:
		}
	}
	for _, k := range c.model.constraints {
		if k.relation == nonNegative {
			c.places[k] = c.diagonalRows(k.size())
		}
	}
	return equations
}

// diagonalRows adds rows to the last, diagonal block and returns the first.
func (c *Compiled) diagonalRows(count int) place {
	p := c.Problem
	if len(p.Shape) == 0 || !p.Shape.IsDiagonal(len(p.Shape)-1) {
		p.Shape = append(p.Shape, 0)
	}
	last := len(p.Shape) - 1
	p.Shape[last] -= count
	return place{last, p.Shape.Size(last) - count}
}

// eachCell visits the entries of a cone constraint, each with its position in the problem's matrices.
func (c *Compiled) eachCell(k *constraint, visit func(i, j int, cell blocks.Entry, f form)) {
	at := c.places[k]
	k.each(func(i, j int, f form) {
		cell := blocks.Entry{Block: at.block, Row: i, Col: j, Value: 1}
		if k.relation == nonNegative {
			cell.Row, cell.Col = at.offset, at.offset
			at.offset++
		}
		visit(i, j, cell, f)
	})
}

// eachConeCell is eachCell over all the cone constraints.
func (c *Compiled) eachConeCell(visit func(k *constraint, cell blocks.Entry, f form)) {
	for _, k := range c.model.constraints {
		if k.relation != equalsZero {
			c.eachCell(k, func(_, _ int, cell blocks.Entry, f form) { visit(k, cell, f) })
		}
	}
}

// uses counts the appearances of each unknown in the constraints.
func (c *Compiled) uses() []int {
	uses := make([]int, c.model.unknowns)
	for _, k := range c.model.constraints {
		k.each(func(_, _ int, f form) {
			for _, t := range f.terms {
				uses[t.unknown]++
			}
		})
	}
	return uses
}

func scaled(cell blocks.Entry, value float64) blocks.Entry {
	cell.Value = value
	return cell
}

// extraCell adds a row to the diagonal block.
func (c *Compiled) extraCell() blocks.Entry {
	at := c.diagonalRows(1)
	return blocks.Entry{Block: at.block, Row: at.offset, Col: at.offset, Value: 1}
}

func (c *Compiled) toLMISide(equations []form) {
	p := c.Problem
	c.elimination = eliminate(equations, c.uses())
	index := make([]int, c.model.unknowns)
	for unknown := range index {
		if !c.isPivot(unknown) {
			index[unknown], c.kept = len(c.kept), append(c.kept, unknown)
		}
	}
	p.C, p.F = make([]float64, len(c.kept)), make(blocks.Map, len(c.kept))
	objective, _ := c.reduce(c.model.objective)
	c.Sign, c.Offset = 1, objective.constant
	for _, t := range objective.terms {
		p.C[index[t.unknown]] = t.coefficient
	}
	c.eachConeCell(func(_ *constraint, cell blocks.Entry, f form) {
		f, _ = c.reduce(f)
		p.F0 = append(p.F0, scaled(cell, -f.constant))
		for _, t := range f.terms {
			p.F[index[t.unknown]] = append(p.F[index[t.unknown]], scaled(cell, t.coefficient))
		}
	})
	if slices.ContainsFunc(c.rest, func(k int) bool { return equations[k].constant != 0 }) {
		p.F0 = append(p.F0, c.extraCell()) // the equations contradict each other: −1 ≥ 0
	}
	if len(p.Shape) == 0 {
		p.F0 = append(p.F0, scaled(c.extraCell(), -1)) // a problem needs a block: 1 ≥ 0
	}
}

func (c *Compiled) toEqualitySide(equations []form) {
	p, uses := c.Problem, c.uses()
	c.cells = make([]blocks.Entry, len(uses))
	c.eachConeCell(func(k *constraint, cell blocks.Entry, f form) {
		if k.isVariable {
			c.cells[f.terms[0].unknown], uses[f.terms[0].unknown] = cell, -1
			return
		}
		equations = append(equations, combine(1, f, -1, unknownForm(len(uses)))) // a slack
		c.cells, uses = append(c.cells, cell), append(uses, -1)
	})
	c.elimination = eliminate(equations, uses)
	for _, k := range c.rest {
		p.C, p.F = append(p.C, -equations[k].constant), append(p.F, c.matrix(1, equations[k]))
	}
	objective, _ := c.reduce(c.model.objective)
	c.Sign, c.Offset, p.F0 = -1, objective.constant, c.matrix(-1, objective)
	if slices.ContainsFunc(objective.terms, func(t term) bool { return uses[t.unknown] >= 0 }) {
		p.F0 = append(p.F0, c.extraCell()) // a free variable that nothing holds back: a ray
	}
}

// matrix returns the A for which A•Y is weight times f's terms in Y.
func (c *Compiled) matrix(weight float64, f form) blocks.Sparse {
	var a blocks.Sparse
	for _, t := range f.terms {
		if cell := c.cells[t.unknown]; cell.Value != 0 {
			a = append(a, scaled(cell, weight*t.coefficient/copies(cell.Row, cell.Col)))
		}
	}
	return a
}

// copies returns how many entries of a symmetric matrix (i, j) stands for.
func copies(i, j int) float64 {
	if i == j {
		return 1
	}
	return 2
}
