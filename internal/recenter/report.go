package recenter

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sdpsub/sdpsub/internal/core"
)

const (
	// A run stalls after this many rounds without progress. A warm start gives way to a cold one sooner.
	coldPatience, warmPatience = 12, 4
	// Progress is bringing the gap or a residual down to this share of its best.
	progress = 0.8
	// maxRounds ends a run that creeps. Ordinary ones take 10 to 50.
	maxRounds = 250
	// Points are offered whenever the gap has shrunk by this factor, which keeps checking a small share of the time.
	offerEvery = 30
)

// reporter runs a solver and tells the monitor what it finds.
type reporter struct {
	*solver
	m   core.Monitor
	tol float64
	// offered is the gap at each side's last offer.
	offered [2]float64
	// estimate is the pair with the least error so far.
	estimate      core.Point
	estimateError float64
}

func newReporter(s *solver, m core.Monitor, tol float64) *reporter {
	inf := math.Inf(1)
	return &reporter{solver: s, m: m, tol: tol, offered: [2]float64{inf, inf}, estimateError: inf}
}

// watch tells whether a solver still makes progress.
type watch struct {
	best         [3]float64
	rounds, idle int
}

func (w *watch) stalled(s *solver, steps lengths, patience int) bool {
	w.rounds++
	w.idle++
	now := [3]float64{s.complementarity, s.r, s.relative(s.residual)}
	if now[2] < exact {
		now[2] = 0
	}
	for i, v := range now {
		if w.rounds == 1 || v < progress*w.best[i] {
			w.best[i], w.idle = v, 0
		}
	}
	return w.idle >= patience || w.rounds >= maxRounds || max(steps[0], steps[1]) < leastStep || !(s.complementarity > 0)
}

func (r *reporter) run(patience int) {
	var w watch
	for {
		steps := r.round()
		lower, upper := r.objectives()
		debugf("%3d lo %.9e up %.9e comp %.1e r %.1e res %.1e steps %.3f %.3f int %v |x| %.1e trY %.1e\n", w.rounds, lower, upper, r.complementarity, r.r, r.relative(r.residual), steps[0], steps[1], r.interiorY, floats.Norm(r.x, 2), r.y.Trace())
		gap := r.m.Gap(lower, upper)
		// S•Y is the gap that feasible points would have, on the objectives' scale.
		slackness := r.m.Gap(upper-r.complementarity, upper)
		stalled := w.stalled(r.solver, steps, patience)
		r.offer(max(math.Abs(gap), slackness), false)
		r.offerRays(lower, upper)
		r.keepEstimate(max(math.Abs(gap), slackness))
		if !r.m.Step() || stalled || r.hookError() != nil || slackness < r.tol*tune("E", 1e-3) {
			r.offer(0, true)
			return
		}
	}
}

// offer offers each side that is feasible and due, or on the last call whatever there is.
func (r *reporter) offer(gap float64, last bool) {
	due := func(s side) bool {
		if r.m.Gap(r.m.Bracket()) <= r.tol || gap > r.offered[s]/offerEvery && gap > offerEvery*r.tol {
			return false
		}
		r.offered[s] = gap
		return true
	}
	x := r.unsorted(r.x)
	if (r.r == 0 || last || gap <= r.tol) && due(lmiSide) {
		r.m.OfferX(x)
	}
	if r.interiorY && due(equalitySide) && !r.m.OfferY(r.y, x) {
		r.offered[equalitySide] = math.Inf(1)
	}
}

func (r *reporter) keepEstimate(gap float64) {
	size := max(gap, r.r/r.constantScale, r.relative(r.residual))
	if !(size < r.estimateError) {
		return
	}
	r.estimateError, r.estimate.X = size, r.unsorted(r.x)
	if r.estimate.Y == nil {
		r.estimate.Y = r.y.Clone()
	}
	for k, b := range r.y {
		copy(r.estimate.Y[k].Data(), b.Data())
	}
}

func (r *reporter) finish() { r.m.OfferEstimate(r.estimate) }
