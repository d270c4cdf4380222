package model

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sdpsub/sdpsub/sdp"
)

// Model is a semidefinite program under construction. Its zero value is empty and
// ready, and it must not be copied once it has variables. With no objective, any
// feasible point is optimal. A model may be extended and solved again.
type Model struct {
	variables   []variable
	unknowns    int
	constraints []*constraint
	objective   form // to minimise
	maximize    bool
	err         error
}

// variable names the entries of a matrix of unknowns.
type variable struct {
	name string
	Expr
}

type relation int

const (
	equalsZero relation = iota
	nonNegative
	semidefinite
)

// constraint says that g stands in a relation to zero.
type constraint struct {
	g        Expr
	relation relation
	// mirrored says that g is symmetric, so that its upper triangle says it all.
	mirrored bool
	// name is set if g is a PSD variable.
	name       string
	isVariable bool
}

// each visits the entries of g that count.
func (c *constraint) each(visit func(i, j int, f form)) {
	for k, f := range c.g.entries {
		if i, j := k/c.g.cols, k%c.g.cols; i <= j || !c.mirrored {
			visit(i, j, f)
		}
	}
}

func (c *constraint) size() int {
	if c.mirrored {
		return c.g.rows * (c.g.rows + 1) / 2
	}
	return len(c.g.entries)
}

// Constraint identifies a constraint, for [Solution.Multiplier].
type Constraint struct{ c *constraint }

// Constraint returns X ⪰ 0 for a variable X from [Model.PSD], and the zero Constraint for any other expression.
func (e Expr) Constraint() Constraint { return Constraint{e.declared} }

// accept records e's fault, or that it is of another model, and reports whether it has neither.
func (m *Model) accept(what string, e Expr) bool {
	err := e.Err()
	if err == nil && e.model != nil && e.model != m {
		err = fmt.Errorf("%w: the variables belong to another model", sdp.ErrDimension)
	}
	if err != nil {
		m.err = cmp.Or(m.err, fmt.Errorf("%s: %w", what, err))
	}
	return err == nil
}

func (m *Model) declare(name string, rows, cols int, unknown func(i, j int) int) Expr {
	first := m.unknowns
	e := Expr{model: m}.fill(rows, cols, func(i, j int) form {
		m.unknowns = max(m.unknowns, first+unknown(i, j)+1)
		return unknownForm(first + unknown(i, j))
	})
	if m.accept(fmt.Sprintf("variable %q", name), e) {
		m.variables = append(m.variables, variable{name, e})
	}
	return e
}

// Scalar returns a new free scalar variable. Names appear in errors and in exported files.
func (m *Model) Scalar(name string) Expr { return m.Matrix(name, 1, 1) }

// Matrix returns a new matrix of free variables. With one column it is a vector.
func (m *Model) Matrix(name string, rows, cols int) Expr {
	return m.declare(name, rows, cols, func(i, j int) int { return i*cols + j })
}

// Symmetric returns a new symmetric n × n matrix of free variables.
func (m *Model) Symmetric(name string, n int) Expr {
	return m.declare(name, n, n, func(i, j int) int { return max(i, j)*(max(i, j)+1)/2 + min(i, j) })
}

// PSD returns a new positive semidefinite n × n matrix variable.
func (m *Model) PSD(name string, n int) Expr {
	e := m.Symmetric(name, n)
	if e.err == nil {
		e.declared = &constraint{g: e, relation: semidefinite, mirrored: true, name: name, isVariable: true}
		m.constraints = append(m.constraints, e.declared)
	}
	return e
}

func (m *Model) constrain(method string, g Expr, r relation) Constraint {
	if !m.accept(fmt.Sprintf("constraint %d (%s)", len(m.constraints)+1, method), g) {
		return Constraint{}
	}
	c := &constraint{g: g, relation: r, mirrored: g.rows == g.cols}
	for k := 0; c.mirrored && k < len(g.entries); k++ {
		a, b := g.entries[k], g.entry(k%g.cols, k/g.cols)
		c.mirrored = a.constant == b.constant && slices.Equal(a.terms, b.terms)
	}
	m.constraints = append(m.constraints, c)
	return Constraint{c}
}

// LMI requires the symmetric matrix g to be positive semidefinite.
func (m *Model) LMI(g Expr) Constraint { return m.constrain("LMI", g.symmetrized(), semidefinite) }

// Equal requires a = b, entry by entry. A scalar stands for every entry.
func (m *Model) Equal(a, b Expr) Constraint {
	return m.constrain("Equal", a.spread(b).Sub(b.spread(a)), equalsZero)
}

// AtLeast requires a ≥ b, entry by entry. A scalar stands for every entry.
func (m *Model) AtLeast(a, b Expr) Constraint {
	return m.constrain("AtLeast", a.spread(b).Sub(b.spread(a)), nonNegative)
}

// AtMost requires a ≤ b, entry by entry. A scalar stands for every entry.
func (m *Model) AtMost(a, b Expr) Constraint {
	return m.constrain("AtMost", b.spread(a).Sub(a.spread(b)), nonNegative)
}

// Minimize makes the scalar f the objective, in place of any earlier one.
func (m *Model) Minimize(f Expr) { m.setObjective(f, false) }

// Maximize makes the scalar f the objective, in place of any earlier one.
func (m *Model) Maximize(f Expr) { m.setObjective(f.Scale(-1), true) }

func (m *Model) setObjective(f Expr, maximize bool) {
	if f.Err() == nil && !f.isScalar() {
		f = faulty(sdp.ErrDimension, "it is %d × %d, not a scalar", f.rows, f.cols)
	}
	if m.accept("objective", f) {
		m.objective, m.maximize = f.entries[0], maximize
	}
}
