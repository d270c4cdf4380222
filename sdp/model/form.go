package model

import (
	"cmp"
	"math"
	"slices"
)

// term is a coefficient times one of a model's scalar unknowns.
type term struct {
	unknown     int
	coefficient float64
}

// form is an affine function of the unknowns. Its terms ascend, none is zero, and they are never modified.
type form struct {
	constant float64
	terms    []term
}

func unknownForm(unknown int) form { return form{terms: []term{{unknown, 1}}} }

func (f form) at(values []float64) float64 {
	sum := f.constant
	for _, t := range f.terms {
		sum += t.coefficient * values[t.unknown]
	}
	return sum
}

func (f form) isFinite() bool {
	return finite(f.constant) && !slices.ContainsFunc(f.terms, func(t term) bool { return !finite(t.coefficient) })
}

// largest returns the largest magnitude of a coefficient.
func (f form) largest() float64 {
	largest := 0.0
	for _, t := range f.terms {
		largest = max(largest, math.Abs(t.coefficient))
	}
	return largest
}

// total adds up multiples of forms.
type total form

func (s *total) add(weight float64, f form) {
	if weight == 0 {
		return
	}
	s.constant += weight * f.constant
	for _, t := range f.terms {
		s.terms = append(s.terms, term{t.unknown, weight * t.coefficient})
	}
}

// addProduct adds a·b, of which one is constant.
func (s *total) addProduct(a, b form) {
	if len(a.terms) > 0 {
		a, b = b, a
	}
	s.add(a.constant, b)
}

func (s *total) form() form {
	slices.SortStableFunc(s.terms, func(a, b term) int { return cmp.Compare(a.unknown, b.unknown) })
	merged := s.terms[:0]
	for _, t := range s.terms {
		if last := len(merged) - 1; last >= 0 && merged[last].unknown == t.unknown {
			merged[last].coefficient += t.coefficient
		} else {
			merged = append(merged, t)
		}
	}
	return form{s.constant, slices.DeleteFunc(merged, func(t term) bool { return t.coefficient == 0 })}
}

// combine returns alpha·a + beta·b.
func combine(alpha float64, a form, beta float64, b form) form {
	var s total
	s.add(alpha, a)
	s.add(beta, b)
	return s.form()
}
