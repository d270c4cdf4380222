package radial

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// A supgradient has vanished when projection leaves this share of its squared
	// length. Rounding alone leaves about 1e-16, and a step along that would go anywhere.
	vanished = 1e-14
	// A gain over e of this many times the problem's own scale is taken for a ray.
	// Not much further on, the steps are lost in the rounding of the iterates.
	unboundedGrowth = 1e12
	// Objective values that agree to this many digits are the same but for rounding.
	valueRounding = 1e-14
)

// run is the state that the two algorithms share. Once Status is set, its methods report false.
type run struct {
	Settings
	Result
	p   *Problem
	err error

	x      []float64
	lambda float64   // λ_min(x)
	grad   []float64 // a supgradient at x
	g      []float64 // its projection onto the level set

	ascent   []float64 // the gradient of c along Affine
	slope    float64   // its squared length
	valueOfE float64
	scale    float64 // the largest of c·(e − π₀), |c·e| and the gain from a unit step
}

func newRun(p *Problem, s Settings) (*run, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	if !(s.Epsilon >= 0 && s.Epsilon < 1) || s.MaxIter < 0 {
		return nil, fmt.Errorf("%w: Epsilon %g must lie in (0, 1), and MaxIter %d cannot be negative", ErrSettings, s.Epsilon, s.MaxIter)
	}
	s.Epsilon, s.MaxIter = cmp.Or(s.Epsilon, defaultEpsilon), cmp.Or(s.MaxIter, defaultMaxIter)
	n := len(p.C)
	r := &run{Settings: s, p: p, grad: make([]float64, n), g: make([]float64, n), ascent: make([]float64, n)}
	r.valueOfE = floats.Dot(p.C, p.E)
	r.X, r.Value = slices.Clone(p.E), r.valueOfE
	p.project(r.ascent, p.C)
	var err error
	switch r.slope = floats.Dot(p.C, r.ascent); {
	case !finite(r.slope + r.valueOfE):
		err = fmt.Errorf("%w: the objective overflows", ErrNotFinite)
	case r.slope <= 0: // every feasible point is optimal
		r.Status = Converged
	case s.Start != nil:
		r.x, err = p.checkStart(s.Start)
	default:
		r.x = floats.AddScaledTo(make([]float64, n), p.E, -1/math.Sqrt(r.slope), r.ascent)
	}
	return r, err
}

// evaluate finds λ_min and a supgradient at x, and keeps π(x) if it is the best so far.
func (r *run) evaluate(ctx context.Context) bool {
	if r.Status != "" {
		return false
	}
	err := ctx.Err()
	if err == nil {
		r.lambda, err = r.p.lambdaBelowOne(ctx, r.grad, r.x)
	}
	switch {
	case err != nil && ctx.Err() != nil:
		return r.end(Interrupted)
	case err != nil:
		return r.fail(err)
	}
	gain := r.p.gain(r.x) / (1 - r.lambda)
	if value := r.valueOfE - gain; value < r.Value {
		r.p.along(r.X, 1/(1-r.lambda), r.x)
		r.Value, r.Trace = value, append(r.Trace, Record{r.Iterations, value})
	}
	if r.Iterations == 0 {
		r.scale = max(gain, math.Abs(r.valueOfE), math.Sqrt(r.slope))
	}
	if gain > unboundedGrowth*r.scale {
		return r.fail(fmt.Errorf("%w: it has fallen to %g", ErrUnbounded, r.Value))
	}
	return true
}

// rescale moves x to e + t(x − e). By (2.1) that needs no new λ_min or supgradient.
func (r *run) rescale(t float64) {
	r.p.along(r.x, t, r.x)
	r.lambda = 1 + t*(r.lambda-1)
}

// step adds rise/‖g‖² g to x, which would raise λ_min by rise if it were linear.
func (r *run) step(rise float64) bool {
	if r.Status != "" {
		return false
	}
	if r.Iterations == r.MaxIter {
		return r.end(IterationLimit)
	}
	squared := r.projectOntoLevel()
	switch {
	case !finite(squared):
		return r.fail(fmt.Errorf("%w: in the supgradient", ErrNotFinite))
	case squared == 0:
		return r.end(Converged)
	}
	step := rise / squared
	if r.Callback != nil && !r.Callback(Progress{r.Iterations, r.x, r.lambda, step, r.X, r.Value}) {
		return r.end(Interrupted)
	}
	floats.AddScaled(r.x, step, r.g)
	r.Iterations++
	return true
}

// projectOntoLevel sets g and returns ‖g‖², or 0 if only rounding is left.
func (r *run) projectOntoLevel() float64 {
	r.p.project(r.g, r.grad)
	whole := floats.Dot(r.grad, r.g)
	for range 2 { // the second pass takes out what cancellation left
		floats.AddScaled(r.g, -floats.Dot(r.p.C, r.g)/r.slope, r.ascent)
	}
	squared := floats.Dot(r.grad, r.g)
	if finite(whole) && squared <= vanished*whole {
		return 0
	}
	return squared
}

// slack is how far from the optimum an objective value may be and still count as reaching it.
func (r *run) slack(optimum float64) float64 {
	return max(0, r.Epsilon*(r.valueOfE-optimum)) + valueRounding*math.Abs(optimum)
}

// reached is Algorithm 1's stopping test.
func (r *run) reached(optimum float64) bool {
	if r.Status == "" && r.Value-optimum <= r.slack(optimum) {
		r.end(Converged)
	}
	return r.Status != ""
}

// confirm fails a run that has converged somewhere else than at optimum.
func (r *run) confirm(optimum float64) {
	switch {
	case r.Status != Converged:
	case optimum-r.Value > r.slack(optimum):
		r.fail(fmt.Errorf("%w: a feasible point has the value %g, below %g", ErrOptimum, r.Value, optimum))
	case r.Value-optimum > r.slack(optimum):
		r.fail(fmt.Errorf("%w: an optimal point has the value %g, above %g", ErrOptimum, r.Value, optimum))
	}
}

func (r *run) end(status Status) bool {
	r.Status = status
	return false
}

func (r *run) fail(err error) bool {
	r.err = err
	return r.end(Failed)
}

func (r *run) finish() (*Result, error) {
	result := r.Result
	return &result, r.err
}
