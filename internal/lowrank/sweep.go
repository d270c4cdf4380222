package lowrank

import (
	"math"

	"github.com/sdpsub/sdpsub/internal/lowrank/kernel"
)

const (
	// The over-relaxation is ω = 2 − dampingScale/age, from an age of firstAge: as
	// in Nesterov's method, damping that falls as 1/age suits a spectrum with no gap.
	dampingScale, firstAge = 3, 8
	// Steps cannot shrink faster than ω − 1 a sweep. The age rises by up to
	// ageRate a sweep while they shrink at less than criticalShare of that rate,
	// which means too much damping, and falls otherwise.
	ageRate, criticalShare = 2.2, 0.85

	// The gap is about the square of the step, so the first survey comes at this multiple of √tol.
	firstSurveyStep = 0.7
	// Later the gap falls as about this power of the step.
	gapPower = 1.3
	// A survey costs some ten sweeps. One comes at least each time the count has grown by
	// surveyGrowth, from firstSurveyCount on.
	surveyGrowth, firstSurveyCount = 1.5, 250
	// Steps below singleNoise/√(2 − ω) are mostly the rounding of single precision.
	singleNoise = 1e-7
	// Sweeps widen the factor only for a deficit this many times that within its span.
	// Short of that, more sweeps usually find the direction.
	sweepEscapeRatio = 20
)

// pace adapts the over-relaxation to the steps that it sees.
type pace struct{ age, lastStep float64 }

func (p *pace) omega() float64 { return 2 - dampingScale/p.age }

func (p *pace) observe(step float64) {
	if p.lastStep > 0 && step > 0 {
		share := math.Log(step/p.lastStep) / math.Log(p.omega()-1)
		p.age = max(firstAge, p.age+ageRate*(criticalShare-max(share, -1)))
	}
	p.lastStep = step
}

// sweep runs over-relaxed sweeps on a problem with a fixed diagonal. It reports
// whether the run is over. If not, single precision or the kernel's width is
// exhausted, and l holds the factor to go on from.
func (s *solver) sweep(l *lagrangian) (over bool, err error) {
	w, p, watch := newSweeper(s.model), pace{age: firstAge}, newProgress(true)
	w.load(l.r)
	surveyAt, surveyBelow := firstSurveyCount, firstSurveyStep*math.Sqrt(s.options.Tol)
	for count := 1; ; count++ {
		step := w.relax(p.omega(), l.threads)
		p.observe(step)
		s.work += s.productWork(w.width) / 2
		going := s.monitor.Step()
		if going && count < surveyAt && step > surveyBelow {
			continue
		}
		w.store(l.r)
		l.retract(l.r)
		l.evaluate()
		if !going {
			return true, s.offerLast(l)
		}
		v, err := s.review(l)
		if err != nil || s.solved() {
			return true, err
		}
		if s.deficitMatters(v) && v.deficit > sweepEscapeRatio*v.inSpan {
			if s.escape(l, v, kernel.Lanes32); l.r.width > kernel.MaxRelaxWidth {
				return false, nil
			}
			w.load(l.r)
		} else if step < singleNoise/math.Sqrt(2-p.omega()) {
			return false, nil
		}
		if watch.stalled(v.gap, count) {
			return false, nil
		}
		surveyAt = int(surveyGrowth*float64(count)) + firstAge
		surveyBelow = step * aim * min(1, math.Pow(s.options.Tol/v.gap, 1/gapPower))
	}
}
