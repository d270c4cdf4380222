package model

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A sum this much smaller than its terms has cancelled, allowing for errors grown over many eliminations.
	cancelled = 1e-12
	// A pivot is at least this share of the largest coefficient that could be one, the usual price of sparsity.
	pivotThreshold = 0.1
)

// multiple is a factor times an equation.
type multiple struct {
	equation int
	factor   float64
}

type pivot struct {
	equation int
	term
}

// elimination solves equations for free unknowns by sparse Gaussian elimination. The usual
// devices, two inequalities for an equation or a difference for a free variable,
// would each leave one side of the program without an interior.
type elimination struct {
	// equations are zero at a solution. Each is its original less the multiples in taken.
	equations []form
	taken     [][]multiple
	order     []int   // of the equations as they were reduced
	pivots    []pivot // in that order
	pivotOf   map[int]int
	// rest lists the equations that have no free unknown left.
	rest []int
}

// eliminate takes over equations. uses counts each free unknown's appearances in the
// model, so that rare ones are chosen and little fills in. It is negative for the others.
func eliminate(equations []form, uses []int) *elimination {
	e := &elimination{equations: equations, taken: make([][]multiple, len(equations)), pivotOf: map[int]int{}}
	free := make([]int, len(equations))
	for k, f := range equations {
		e.order = append(e.order, k)
		for _, t := range f.terms {
			if uses[t.unknown] >= 0 {
				free[k]++
			}
		}
	}
	slices.SortStableFunc(e.order, func(a, b int) int { return cmp.Compare(free[a], free[b]) })
	for _, k := range e.order {
		equations[k], e.taken[k] = e.reduce(equations[k])
		if t, ok := choosePivot(equations[k], uses); ok {
			e.pivotOf[t.unknown] = len(e.pivots)
			e.pivots = append(e.pivots, pivot{k, t})
		} else {
			e.rest = append(e.rest, k)
		}
	}
	slices.Sort(e.rest)
	return e
}

func choosePivot(f form, uses []int) (best term, ok bool) {
	largest := 0.0
	for _, t := range f.terms {
		if uses[t.unknown] >= 0 {
			largest = max(largest, math.Abs(t.coefficient))
		}
	}
	for _, t := range f.terms {
		if uses[t.unknown] >= 0 && math.Abs(t.coefficient) >= pivotThreshold*largest && (!ok || uses[t.unknown] <= uses[best.unknown]) {
			best, ok = t, true
		}
	}
	return best, ok
}

func (e *elimination) isPivot(unknown int) bool {
	_, ok := e.pivotOf[unknown]
	return ok
}

// running is a sum with the magnitude of its terms.
type running struct{ sum, size float64 }

func (r running) plus(v float64) running { return running{r.sum + v, r.size + math.Abs(v)} }

func (r running) value() float64 {
	if finite(r.size) && math.Abs(r.sum) <= cancelled*r.size {
		return 0
	}
	return r.sum
}

// reduce returns f less the multiples of the equations that rid it of every pivot.
func (e *elimination) reduce(f form) (form, []multiple) {
	if !slices.ContainsFunc(f.terms, func(t term) bool { return e.isPivot(t.unknown) }) {
		return f, nil
	}
	var constant running
	var pending []int // pivots, ascending: an equation holds only later ones than its own
	var taken []multiple
	sums := map[int]running{}
	add := func(weight float64, g form) {
		constant = constant.plus(weight * g.constant)
		for _, t := range g.terms {
			sum, seen := sums[t.unknown]
			if p, ok := e.pivotOf[t.unknown]; ok && !seen {
				at, _ := slices.BinarySearch(pending, p)
				pending = slices.Insert(pending, at, p)
			}
			sums[t.unknown] = sum.plus(weight * t.coefficient)
		}
	}
	for add(1, f); len(pending) > 0; {
		p := e.pivots[pending[0]]
		pending = pending[1:]
		if factor := sums[p.unknown].value() / p.coefficient; factor != 0 {
			add(-factor, e.equations[p.equation])
			taken = append(taken, multiple{p.equation, factor})
		}
		delete(sums, p.unknown)
	}
	reduced := total{constant: constant.value()}
	for unknown, sum := range sums {
		reduced.terms = append(reduced.terms, term{unknown, sum.value()})
	}
	return reduced.form(), taken
}

// complete fills in the pivots' values, which must be 0, from the other unknowns'.
func (e *elimination) complete(values []float64) {
	for _, p := range slices.Backward(e.pivots) {
		values[p.unknown] = -e.equations[p.equation].at(values) / p.coefficient
	}
}

// multipliers returns those of the original equations, given those of rest, if any,
// and the gradient that the equations must balance along the pivots.
func (e *elimination) multipliers(ofRest []float64, gradient form) []float64 {
	multipliers := make([]float64, len(e.equations))
	for k, value := range ofRest {
		multipliers[e.rest[k]] = value
	}
	_, taken := e.reduce(gradient)
	for _, m := range taken {
		multipliers[m.equation] = m.factor
	}
	for _, k := range slices.Backward(e.order) {
		for _, m := range e.taken[k] {
			multipliers[m.equation] -= m.factor * multipliers[k]
		}
	}
	return multipliers
}
