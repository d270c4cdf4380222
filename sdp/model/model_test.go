package model_test

import (
	"bytes"
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/sdpsub/sdpsub/blocks"
	"github.com/sdpsub/sdpsub/sdp"
	"github.com/sdpsub/sdpsub/sdp/model"
	"github.com/sdpsub/sdpsub/sdpa"
)

func solve(t require.TestingT, m *model.Model) *model.Solution {
	s, err := m.Solve(context.Background(), sdp.Settings{Tol: 1e-7, Threads: 1})
	require.NoError(t, err)
	return s
}

func requireOptimum(t require.TestingT, m *model.Model, want float64) *model.Solution {
	s := solve(t, m)
	require.Equal(t, sdp.Optimal, s.Status)
	require.True(t, s.Feasible)
	require.True(t, s.Lower <= want+1e-9 && want-1e-9 <= s.Upper, "%g is outside %v", want, s.Bracket)
	return s
}

func requireMatrix(t require.TestingT, want, got mat.Matrix, tol float64) {
	require.True(t, mat.EqualApprox(want, got, tol), "want\n%v\ngot\n%v", mat.Formatted(want), mat.Formatted(got))
}

func randomMatrix(random *rand.Rand, rows, cols int) *mat.Dense {
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(_, _ int, _ float64) float64 { return random.NormFloat64() }, a)
	return a
}

func TestLargestEigenvalueInBothForms(t *testing.T) {
	a := model.Const(mat.NewSymDense(2, []float64{2, 1, 1, 2}))
	projector, slack := mat.NewDense(2, 2, []float64{0.5, 0.5, 0.5, 0.5}), mat.NewDense(2, 2, []float64{1, -1, -1, 1})

	var lmi model.Model
	top := lmi.Scalar("t")
	above := lmi.LMI(top.Mul(model.Identity(2)).Sub(a))
	lmi.Minimize(top.Add(model.Number(10)))
	s := requireOptimum(t, &lmi, 13)
	assert.InDelta(t, 3, s.Scalar(top), 1e-5)
	requireMatrix(t, projector, s.Multiplier(above), 1e-3)

	var equality model.Model
	x := equality.PSD("X", 2)
	unit := equality.Equal(model.Number(1), x.Trace())
	equality.Maximize(x.Dot(a).Add(model.Number(10)))
	s = requireOptimum(t, &equality, 13)
	requireMatrix(t, projector, s.Symmetric(x), 1e-3)
	requireMatrix(t, slack, s.Multiplier(x.Constraint()), 1e-5)
	assert.InDelta(t, 3, s.Multiplier(unit).At(0, 0), 1e-5)

	for m, side := range map[*model.Model]sdp.Side{&lmi: sdp.LMISide, &equality: sdp.EqualitySide} {
		c, err := m.Compile()
		require.NoError(t, err)
		assert.Equal(t, side, c.Side)
		assert.Equal(t, blocks.Shape{2}, c.Problem.Shape)
		assert.Len(t, c.Problem.F, 1)
	}
}

// mixed is a random model with every kind of constraint, strictly feasible at X = I, v = 0.
type mixed struct {
	model.Model
	seed      uint64
	objective model.Expr
	sense     float64 // 1 to minimise and −1 to maximise
	handles   []model.Constraint
	g         []model.Expr // as Multiplier defines it
	equations int          // the first of the handles
}

// matrixKind says how a mixed model comes by its X.
type matrixKind int

const (
	declaredPSD matrixKind = iota
	constrainedPSD
	constant // and v too
)

func newMixed(seed uint64, kind matrixKind, sense float64) *mixed {
	const n, k = 5, 3
	m, random := &mixed{seed: seed, sense: sense}, rand.New(rand.NewPCG(seed, 0))
	note := func(c model.Constraint, g model.Expr) { m.handles, m.g = append(m.handles, c), append(m.g, g) }
	data := func(rows, cols int) model.Expr { return model.Const(randomMatrix(random, rows, cols)) }
	v := m.Matrix("v", k, 1)
	var x model.Expr
	var cone model.Constraint
	switch kind {
	case declaredPSD:
		x = m.PSD("X", n)
		cone = x.Constraint()
	case constrainedPSD:
		x = m.Symmetric("X", n)
		cone = m.LMI(x)
	case constant:
		x = model.Const(randomMatrix(rand.New(rand.NewPCG(seed, 1)), n, n))
		x, v = x.Add(x.T()), model.Vector(2, -3, 0.5)
	}
	moved, zero := x.Sub(model.Identity(n)), model.Number(0)
	first, second := moved.Dot(data(n, n)).Add(v.Dot(data(k, 1))), moved.Dot(data(n, n)).Add(v.Dot(data(k, 1)))
	pair := model.Block([]model.Expr{moved.Dot(data(n, n)), moved.Trace()})
	for _, g := range []model.Expr{first, second, first.Sub(second.Scale(3)), pair} {
		note(m.Equal(g, zero), g)
	}
	m.equations = len(m.handles)
	note(cone, x)
	ones := model.Vector(1, 1, 1)
	note(m.AtMost(v, model.Number(1)), ones.Sub(v))
	note(m.AtLeast(v, ones.Scale(-1)), v.Add(ones))
	arrow := model.Block([]model.Expr{x.At(0, 0), v.At(1, 0)}, []model.Expr{v.At(1, 0), model.Number(0.3)})
	note(m.LMI(arrow), arrow)
	if m.objective = model.Sum(x.Dot(data(n, n)), v.Dot(data(k, 1)), model.Number(5)); sense > 0 {
		m.Minimize(m.objective)
	} else {
		m.Maximize(m.objective)
	}
	return m
}

// requireKKT checks feasibility, and that the Lagrangian is the constant that the bracket says.
func (m *mixed) requireKKT(t require.TestingT, s *model.Solution) {
	require.Equal(t, sdp.Optimal, s.Status)
	for i, g := range m.g {
		value, z := s.Value(g), s.Multiplier(m.handles[i])
		if i < m.equations {
			require.Less(t, mat.Norm(value, 1), 1e-8)
			continue
		}
		for _, a := range []*mat.Dense{value, z} {
			least := mat.Min(a)
			if rows, cols := a.Dims(); rows == cols {
				var eigen mat.EigenSym
				require.True(t, eigen.Factorize(mat.NewSymDense(rows, a.RawMatrix().Data), false))
				least = eigen.Values(nil)[0]
			}
			require.Greater(t, least, -1e-8)
		}
	}
	require.InDelta(t, max(m.sense*s.Lower, m.sense*s.Upper), m.sense*s.Scalar(m.objective), 1e-7)
	// A twin with constants for its variables gives the Lagrangian at an infeasible point.
	twin := newMixed(m.seed, constant, m.sense)
	lagrangian := twin.objective.Scale(m.sense)
	for i, g := range twin.g {
		lagrangian = lagrangian.Sub(g.Dot(model.Const(s.Multiplier(m.handles[i]))))
	}
	require.InDelta(t, min(m.sense*s.Lower, m.sense*s.Upper), s.Scalar(lagrangian), 1e-6)
}

func TestBothFormsAgreeAndMeetKKT(t *testing.T) {
	for seed := range uint64(20) {
		var values []*mat.Dense
		for kind, side := range map[matrixKind]sdp.Side{constrainedPSD: sdp.LMISide, declaredPSD: sdp.EqualitySide} {
			m := newMixed(seed, kind, float64(seed%2)*2-1)
			c, err := m.Compile()
			require.NoError(t, err)
			require.Equal(t, side, c.Side)
			s := solve(t, &m.Model)
			m.requireKKT(t, s)
			values = append(values, s.Value(m.objective))
		}
		requireMatrix(t, values[0], values[1], 1e-5)
	}
}

func TestExpressionsEvaluateAsGonumDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		rows, cols := rapid.IntRange(1, 4).Draw(t, "rows"), rapid.IntRange(1, 4).Draw(t, "cols")
		want, a := randomMatrix(random, rows, cols), randomMatrix(random, rows, rows)
		for i := range rows {
			a.Set(i, i, a.At(i, i)+10)
		}
		var image, gram mat.Dense
		image.Mul(a, want)
		gram.Mul(want.T(), &image)

		var m model.Model
		x := m.Matrix("X", rows, cols)
		m.Equal(model.Const(a).Mul(x), model.Const(&image))
		s := requireOptimum(t, &m, 0)
		requireMatrix(t, want, s.Value(x), 1e-10)
		square := x.T().Mul(model.Const(&image))
		requireMatrix(t, &gram, s.Value(square), 1e-9)
		require.InDelta(t, mat.Trace(&gram), s.Scalar(square.Trace()), 1e-9)
		require.InDelta(t, mat.Trace(&gram), s.Scalar(x.Dot(model.Const(&image))), 1e-9)
		require.InDelta(t, -2*mat.Sum(want), s.Scalar(x.Scale(-2).Total()), 1e-9)

		requireMatrix(t, want.Slice(rows/2, rows, 0, (cols+1)/2), s.Value(x.Slice(rows/2, rows, 0, (cols+1)/2)), 1e-10)
		joined := mat.NewDense(rows+1, cols+1, nil)
		joined.Copy(want)
		joined.Set(rows, cols, 7)
		requireMatrix(t, joined, s.Value(model.Block([]model.Expr{x, {}}, []model.Expr{{}, model.Number(7)})), 1e-10)
	})
}

func TestSymmetricEntrywiseConstraints(t *testing.T) {
	var m model.Model
	x := m.PSD("X", 2)
	m.Equal(x.Diag(), model.Number(1))
	floor := m.AtLeast(x, model.Number(-0.5))
	m.Minimize(x.At(0, 1))
	s := requireOptimum(t, &m, -0.5)
	requireMatrix(t, mat.NewDense(2, 2, []float64{0, 0.5, 0.5, 0}), s.Multiplier(floor), 1e-5)
}

func TestInfeasibleAndUnbounded(t *testing.T) {
	one := model.Number(1)
	for name, c := range map[string]struct {
		build func(m *model.Model, x, v model.Expr)
		want  sdp.Status
	}{
		"cone":         {func(m *model.Model, x, _ model.Expr) { m.Equal(x.Trace(), one.Scale(-1)) }, model.Infeasible},
		"equations":    {func(m *model.Model, _, v model.Expr) { m.Equal(v, one); m.Equal(v.Scale(2), one) }, model.Infeasible},
		"ray in cone":  {func(m *model.Model, x, _ model.Expr) { m.Equal(x.At(0, 1), one); m.Maximize(x.Trace()) }, model.Unbounded},
		"free to fall": {func(m *model.Model, x, v model.Expr) { m.Equal(x.Trace(), one); m.Minimize(v) }, model.Unbounded},
	} {
		var equality, lmi model.Model
		c.build(&equality, equality.PSD("X", 2), equality.Scalar("v"))
		x := lmi.Symmetric("X", 2)
		lmi.LMI(x)
		c.build(&lmi, x, lmi.Scalar("v"))
		for _, m := range []*model.Model{&equality, &lmi} {
			s := solve(t, m)
			assert.Equal(t, c.want, s.Status, name)
			assert.False(t, s.Feasible, name)
			assert.True(t, math.IsNaN(s.Scalar(x.At(0, 0))), name)
		}
	}
}

func TestMistakesGetTypedErrors(t *testing.T) {
	var other model.Model
	foreign := other.Scalar("y")
	type expr = model.Expr
	for name, c := range map[string]struct {
		build func(x expr) expr
		want  error
	}{
		"sum":          {func(x expr) expr { return x.Add(model.Identity(3)) }, sdp.ErrDimension},
		"product":      {func(x expr) expr { return model.Identity(3).Mul(x).T().Scale(2) }, sdp.ErrDimension},
		"index":        {func(x expr) expr { return x.At(2, 0) }, sdp.ErrDimension},
		"not square":   {func(x expr) expr { return x.Diag() }, sdp.ErrDimension},
		"empty":        {func(expr) expr { return expr{} }, sdp.ErrDimension},
		"nil":          {func(expr) expr { return model.Const(nil) }, sdp.ErrDimension},
		"huge":         {func(expr) expr { return model.Identity(math.MaxInt) }, sdp.ErrDimension},
		"ragged":       {func(x expr) expr { return model.Block([]expr{x, x}, []expr{x}) }, sdp.ErrDimension},
		"unsized":      {func(x expr) expr { return model.Block([]expr{x, {}}) }, sdp.ErrDimension},
		"misfit":       {func(x expr) expr { return model.Block([]expr{x, x.Trace()}) }, sdp.ErrDimension},
		"other model":  {func(expr) expr { return foreign }, sdp.ErrDimension},
		"two models":   {func(x expr) expr { return x.Trace().Add(foreign) }, sdp.ErrDimension},
		"NaN":          {func(x expr) expr { return x.Scale(math.NaN()) }, sdp.ErrNotFinite},
		"overflow":     {func(x expr) expr { return x.Scale(1e200).Scale(1e200) }, sdp.ErrNotFinite},
		"bilinear":     {func(x expr) expr { return x.T().Mul(x) }, model.ErrNotAffine},
		"asymmetrical": {func(x expr) expr { return model.Const(mat.NewDense(2, 2, []float64{1, 2, 3, 4})).Mul(x) }, sdp.ErrNotSymmetric},
	} {
		var m model.Model
		m.LMI(c.build(m.Symmetric("X", 2)))
		_, err := m.Solve(t.Context(), sdp.Settings{})
		require.ErrorIs(t, err, c.want, name)
		require.ErrorContains(t, err, "constraint 1 (LMI)", name)
	}
	var m model.Model
	m.Minimize(m.Matrix("v", 2, 1))
	require.ErrorIs(t, m.WriteSDPA(&bytes.Buffer{}), sdp.ErrDimension)
}

func TestSolutionKnowsOnlyWhatWasSolved(t *testing.T) {
	var m model.Model
	x := m.Scalar("x")
	m.AtLeast(x, model.Number(2))
	m.Minimize(x)
	before := requireOptimum(t, &m, 2)
	y := m.Scalar("y")
	later := m.AtLeast(x, y)
	m.Equal(y, model.Number(3))
	assert.InDelta(t, 1, requireOptimum(t, &m, 3).Multiplier(later).At(0, 0), 1e-5)
	assert.InDelta(t, 2, before.Scalar(x), 1e-5)
	assert.True(t, math.IsNaN(before.Scalar(y)))
	assert.True(t, math.IsNaN(before.Multiplier(later).At(0, 0)))
}

func TestExportReadsBack(t *testing.T) {
	for _, kind := range []matrixKind{declaredPSD, constrainedPSD} {
		m := newMixed(1, kind, -1)
		m.LMI(m.PSD("two\nlines", 1))
		var file bytes.Buffer
		require.NoError(t, m.WriteSDPA(&file))
		assert.Contains(t, file.String(), `is "two\nlines"`)
		read, err := sdpa.Read(t.Context(), &file, sdpa.Options{})
		require.NoError(t, err)
		c, err := m.Compile()
		require.NoError(t, err)
		assert.Equal(t, c.Problem, read)
	}
}
